//! A user's game keeps its roles through the adapters, and its abilities through a wrapper.

use subrosa_arena::{Arena, Statistics};
use subrosa_core::adapters::{Enumerated, InfosetViews};
use subrosa_core::conformance::Conformance;
use subrosa_core::{Drawable, Game, Maker, Observed, RandomAgent, Rational, Roles, Turn, forward};
use subrosa_games::SecretHitler;

/// One of two seats is dealt the spy, and the first seat names a number below 5. The spy wins on 0
/// or 1. The first seat is paid more whoever wins, so payoffs do not show the winner.
struct Spy;

impl Game for Spy {
    type State = Vec<usize>;
    type Action = usize;
    type Infoset = ();

    fn num_players(&self) -> usize {
        2
    }
    fn root(&self) -> Vec<usize> {
        Vec::new()
    }
    fn turn(&self, moves: &Vec<usize>) -> Turn {
        [Turn::Chance, Turn::Player(0), Turn::Terminal][moves.len()]
    }
    fn actions(&self, _: &Vec<usize>, actions: &mut Vec<usize>) {
        actions.extend(0..5);
    }
    fn outcomes(&self, _: &Vec<usize>, outcomes: &mut Vec<(usize, Rational)>) {
        outcomes.extend([0, 1].map(|seat| (seat, Rational::new(1, 2))));
    }
    fn apply(&self, moves: &mut Vec<usize>, action: usize) {
        moves.push(action);
    }
    fn infoset(&self, _: &Vec<usize>) {}
    fn payoff(&self, _: &Vec<usize>, seat: usize) -> Rational {
        Rational::from(1 - seat)
    }
}

impl Roles for Spy {
    fn sides(&self) -> Vec<String> {
        vec!["spy".to_owned(), "loyal".to_owned()]
    }
    fn side(&self, moves: &Vec<usize>, seat: usize) -> String {
        self.sides().remove(usize::from(moves[0] != seat))
    }
    fn role(&self, moves: &Vec<usize>, seat: usize) -> String {
        self.side(moves, seat)
    }
    fn ending(&self, moves: &Vec<usize>) -> String {
        self.side(moves, self.winners(moves)[0])
    }
    fn winners(&self, moves: &Vec<usize>) -> Vec<usize> {
        vec![if moves[1] < 2 { moves[0] } else { 1 - moves[0] }]
    }
}

fn play<G: Observed + Roles + Sync>(game: G, games: u64) -> Statistics {
    let agents = [("random", Maker::cloning(RandomAgent))];
    Arena::of("own", game, agents).unwrap().run(games).unwrap()
}

#[test]
fn the_adapters_keep_a_games_roles_and_winners_when_asked() {
    let kept = play(InfosetViews::new(Spy).keep_roles(), 20_000);
    let spy = kept.agents["random"].roles["spy"];
    assert!((spy.win_rate() - 0.4).abs() < 0.015 && spy.wins() == kept.endings["spy"]);
    let listed = Enumerated::new(Spy).unwrap().keep_roles();
    Conformance::new()
        .plays(20)
        .check_views(&listed, &[])
        .unwrap();
    assert_eq!(play(listed, 20_000), kept);
    assert_eq!(
        play(InfosetViews::new(Spy), 10).endings["player-1-wins"],
        10
    );
}

struct Tripled {
    game: Box<SecretHitler>,
}

impl Game for Tripled {
    forward!(Game to self.game: SecretHitler, except player_name, payoff);

    fn payoff(&self, state: &Self::State, player: usize) -> Rational {
        self.game.payoff(state, player) * Rational::from(3)
    }
}
impl Observed for Tripled {
    forward!(Observed to self.game: SecretHitler);
}
impl Drawable for Tripled {
    forward!(Drawable to self.game: SecretHitler);
}
impl Roles for Tripled {
    forward!(Roles to self.game: SecretHitler);
}

#[test]
fn a_wrapper_differs_only_in_what_it_does_not_forward() {
    let plain = SecretHitler::new(5).unwrap();
    let tripled = Tripled {
        game: Box::new(SecretHitler::new(5).unwrap()),
    };
    assert_eq!(
        [plain.player_name(0), tripled.player_name(0)],
        ["Seat 1", "Player 1"]
    );
    Conformance::new()
        .plays(5)
        .check_views(&tripled, &[])
        .unwrap();

    let plain = play(plain, 50).agents.remove("random").unwrap();
    let tripled = play(tripled, 50).agents.remove("random").unwrap();
    assert_eq!(tripled.roles, plain.roles);
    let mean = tripled.payoffs.unwrap().overall.value();
    assert!((mean - 3.0 * plain.overall.win_rate()).abs() < 1e-12);
}
