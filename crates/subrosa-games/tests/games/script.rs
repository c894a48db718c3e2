//! Games played by the labels of their moves.

use subrosa_core::{Game, Observed, Roles, Turn, View, moves};
use subrosa_games::secret_hitler::Rules;
use subrosa_games::{SecretHitler, VotingGame};

#[derive(Clone)]
pub(crate) struct Script<G: Game> {
    pub(crate) game: G,
    pub(crate) state: G::State,
    pub(crate) moves: Vec<G::Action>,
}

impl<G: Observed + Roles> Script<G> {
    pub(crate) fn new(game: G) -> Self {
        Self {
            state: game.root(),
            game,
            moves: Vec::new(),
        }
    }

    /// Plays labels joined by `; `.
    #[track_caller]
    pub(crate) fn play(mut self, labels: &str) -> Self {
        for label in labels.split("; ") {
            let found = moves(&self.game, &self.state)
                .into_iter()
                .find(|&(action, _)| self.game.action_label(action) == label);
            let Some((action, _)) = found else {
                panic!("{label:?} is not among {:?}", self.offered())
            };
            self.game.apply(&mut self.state, action);
            self.moves.push(action);
        }
        self
    }

    pub(crate) fn offered(&self) -> String {
        moves(&self.game, &self.state)
            .into_iter()
            .map(|(action, _)| self.game.action_label(action))
            .collect::<Vec<_>>()
            .join("; ")
    }

    pub(crate) fn odds(&self) -> Vec<String> {
        moves(&self.game, &self.state)
            .into_iter()
            .map(|(_, odds)| odds.to_string())
            .collect()
    }

    /// The seat to move, from 1.
    pub(crate) fn mover(&self) -> usize {
        let Turn::Player(seat) = self.game.turn(&self.state) else {
            panic!("no seat is to move")
        };
        seat + 1
    }

    /// The view of a seat, from 1.
    pub(crate) fn view(&self, seat: usize) -> View<G> {
        View::after(&self.game, seat - 1, &self.moves).unwrap()
    }

    /// The ending and the winning seats, from 1.
    pub(crate) fn result(&self) -> (String, Vec<usize>) {
        assert_eq!(self.game.turn(&self.state), Turn::Terminal);
        (
            self.game.ending(&self.state),
            self.game
                .winners(&self.state)
                .into_iter()
                .map(|seat| seat + 1)
                .collect(),
        )
    }

    /// The seats, from 1, that can tell this history from `other`.
    pub(crate) fn told_apart_by(&self, other: &Self) -> Vec<usize> {
        (1..=self.game.num_players())
            .filter(|&seat| self.view(seat).observations() != other.view(seat).observations())
            .collect()
    }
}

impl Script<VotingGame> {
    pub(crate) fn dealt(game: VotingGame, roles: &str) -> Self {
        roles.split(' ').fold(Self::new(game), |script, role| {
            script.play(&format!("deal {role}"))
        })
    }

    /// Proposes a team, which the first `approvals` seats approve.
    pub(crate) fn vote(self, team: &str, approvals: usize) -> Self {
        let seats = 0..self.game.num_players();
        seats.fold(self.play(&format!("propose {team}")), |script, seat| {
            script.play(if seat < approvals {
                "approve"
            } else {
                "reject"
            })
        })
    }

    /// Sends a team, whose cards are `s` and `f`.
    pub(crate) fn mission(self, team: &str, cards: &str) -> Self {
        cards.chars().fold(self.vote(team, 10), |script, card| {
            script.play(if card == 'f' { "fail" } else { "succeed" })
        })
    }
}

impl Script<SecretHitler> {
    /// Deals `L`, `F` and `H`.
    pub(crate) fn seated(roles: &str, rules: Rules) -> Self {
        let deal = |script: Self, role| {
            script.play(match role {
                'L' => "deal liberal",
                'F' => "deal fascist",
                _ => "deal hitler",
            })
        };
        roles.chars().fold(
            Self::new(SecretHitler::new(roles.len()).unwrap().rules(rules)),
            deal,
        )
    }

    /// The first `ja` of the living vote for the nominee.
    pub(crate) fn election(self, nominee: usize, ja: usize) -> Self {
        (0..self.state.alive().len()).fold(
            self.play(&format!("nominate {nominee}")),
            |script, voter| script.play(if voter < ja { "ja" } else { "nein" }),
        )
    }

    /// The first legal nominee who is not Hitler.
    fn safe_nominee(&self) -> usize {
        let nominees = self
            .offered()
            .split("; ")
            .map(|label| label["nominate ".len()..].parse().unwrap())
            .collect::<Vec<usize>>();
        nominees
            .iter()
            .copied()
            .find(|seat| self.game.role(&self.state, seat - 1) != "hitler")
            .unwrap_or(nominees[0])
    }

    pub(crate) fn elect(self) -> Self {
        let nominee = self.safe_nominee();
        self.election(nominee, 10)
    }

    pub(crate) fn reject(self, times: usize) -> Self {
        (0..times).fold(self, |script, _| {
            let nominee = script.safe_nominee();
            script.election(nominee, 0)
        })
    }

    /// Enacts `L` and `F` by chaos, which grants no power.
    pub(crate) fn chaos(self, cards: &str) -> Self {
        cards.chars().fold(self, |script, card| {
            script.reject(3).play(if card == 'L' {
                "chaos liberal"
            } else {
                "chaos fascist"
            })
        })
    }

    /// A government enacts a fascist policy from `LFF`.
    pub(crate) fn fascist_law(self) -> Self {
        self.elect()
            .play("draw LFF; discard liberal; enact fascist")
    }
}
