//! Choosing among equilibria, in a game of bargaining and in the other two.

use subrosa::{Game, Method, Rational, Refinement, Solution, Solver, Turn, conformance};

use crate::Outcome;
use crate::hidden_roles::Mole;
use crate::poker::Poker;

/// Each partner in turn offers the next one a part of a pie, and keeps the rest if that is accepted.
/// The pie is 12, and shrinks by 4 with each refusal.
///
/// By hand, with two partners and ties to accepting: the last offer keeps all 4. So the second
/// offers 4 of 8 and keeps 4, and the first offers 4 of 12 and keeps 8.
struct Bargain {
    partners: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Move {
    Offer(i64),
    Accept,
    Refuse,
}

fn refusals(moves: &[Move]) -> usize {
    moves.iter().filter(|&&step| step == Move::Refuse).count()
}

fn pie(moves: &[Move]) -> i64 {
    12 - 4 * refusals(moves) as i64
}

impl Game for Bargain {
    type State = Vec<Move>;
    type Action = Move;
    type Infoset = Vec<Move>;

    fn num_players(&self) -> usize {
        self.partners
    }

    fn root(&self) -> Vec<Move> {
        Vec::new()
    }

    fn turn(&self, moves: &Vec<Move>) -> Turn {
        match moves.last() {
            Some(Move::Accept) => Turn::Terminal,
            Some(Move::Offer(_)) => Turn::Player((refusals(moves) + 1) % self.partners),
            _ if pie(moves) == 0 => Turn::Terminal,
            _ => Turn::Player(refusals(moves) % self.partners),
        }
    }

    fn actions(&self, moves: &Vec<Move>, actions: &mut Vec<Move>) {
        match moves.last() {
            Some(Move::Offer(_)) => actions.extend([Move::Accept, Move::Refuse]),
            _ => actions.extend((0..=pie(moves)).step_by(2).map(Move::Offer)),
        }
    }

    fn apply(&self, moves: &mut Vec<Move>, action: Move) {
        moves.push(action);
    }

    fn infoset(&self, moves: &Vec<Move>) -> Vec<Move> {
        moves.clone()
    }

    fn payoff(&self, moves: &Vec<Move>, partner: usize) -> Rational {
        let round = refusals(moves);
        Rational::from(match moves[..] {
            [.., Move::Offer(part), Move::Accept] if partner == round % self.partners => {
                pie(moves) - part
            }
            [.., Move::Offer(part), Move::Accept] if partner == (round + 1) % self.partners => part,
            _ => 0,
        })
    }
}

#[test]
fn bargaining_is_solved_from_the_last_offer_back() -> Outcome {
    let game = Bargain { partners: 2 };
    conformance::assert_conforms(&game);
    let solver = Solver::new().refine(Refinement::SubgamePerfect);
    assert_eq!(solver.solve(&game)?.values().unwrap(), [8.0, 4.0]);

    let three = Bargain { partners: 3 };
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("bargain.json");
    solver.solve(&three)?.save(&path)?;
    let stored = Solution::open(&path)?;
    assert_eq!(stored.refinement(), Some(Refinement::SubgamePerfect));
    assert_eq!(stored.values().unwrap(), [8.0, 4.0, 0.0]);
    assert_eq!(stored.verify_on(&three)?.subgame_perfect(), Some(true));

    // To refuse 10 of 12 is a bluff that is never called.
    let proud = stored.with_infoset(1, "[Offer(10)]", [("Refuse", 1.0)]);
    let found = proud.verify_on(&three)?;
    assert!(found.equilibrium);
    let deviation = found.deviation().unwrap();
    assert!(deviation.history.to_string().contains("Offer(10)"));
    assert_eq!((deviation.player, &deviation.gain), (1, &Rational::from(6)));
    Ok(())
}

#[test]
fn a_quasi_perfect_equilibrium_holds_in_every_subgame() -> Outcome {
    let game = Bargain { partners: 2 };
    let solution = Solver::new()
        .refine(Refinement::QuasiPerfect)
        .solve(&game)?;
    assert_eq!(solution.verify_on(&game)?.subgame_perfect(), Some(true));
    Ok(())
}

/// The optimal strategies are unique here. A guest who always folds loses the ante to the high
/// card and to each bluff, and wins it otherwise: 9/20 - 11/20.
#[test]
fn optimal_play_is_scored_against_a_given_opponent() -> Outcome {
    let game = Poker::new();
    let timid = Solution::empty().with_infoset(1, "facing a bet", [("Fold", 1.0)]);
    let solution = Solver::new().against(timid).solve(&game)?;
    assert_eq!(
        solution.exact_values_against().unwrap()[0],
        Rational::new(-1, 10)
    );

    // From a dealer who picks uniformly, the guest wins 1/5 at checks and 3/10 by calls, and loses
    // 1/4 by folds.
    let solution = Solver::new().against_uniform().solve(&game)?;
    assert_eq!(
        solution.exact_values_against().unwrap()[1],
        Rational::new(1, 4)
    );
    Ok(())
}

#[test]
fn the_logit_path_ends_at_an_equilibrium_or_stops_on_the_way() -> Outcome {
    let end = Solver::new().method(Method::Logit).solve(&Mole)?;
    assert!(end.nash_conv().unwrap() <= 1e-9);
    let start = Solver::new().lambda(0.0).solve(&Mole)?;
    assert!((start.values().unwrap()[0] - 0.5).abs() < 1e-12);
    Ok(())
}
