//! The Resistance as a game of two teams, after Ambrose, Gila and Laprade, and Johansson.
//!
//! The Resistance picks each team from the public record. The Spies decide whether a team that
//! holds enough of them fails. Only pass or fail is public. A majority of the missions wins 1.
//! Once either side is one mission from winning, the Spies fail whenever they can, with no node.
//!
//! Under symmetry, players who have been on the same missions form a class, and a team is a count
//! from each class, shown as that class's first seats. The Spies learn only how many of them each
//! class holds, and chance divides those counts hypergeometrically when a team divides a class.

mod classes;
mod record;
mod table;

use subrosa_core::{Game, Rational, Turn};

use crate::Seats;
pub(crate) use classes::binomial;
use classes::{Classes, run};
pub use record::Infoset;
use record::Record;
pub use table::{Mission, Table};

/// The player index of the Resistance.
pub const RESISTANCE: usize = 0;
/// The player index of the Spies.
pub const SPIES: usize = 1;

/// The rules of the two-team game at one [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Resistance {
    table: Table,
    symmetry: bool,
    prune: bool,
}

/// A move in the two-team game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Chance puts the spies in these seats.
    Place(Seats),
    /// The Resistance sends this team.
    Send(Seats),
    /// The Spies let the mission pass.
    Pass,
    /// The Spies fail the mission.
    Fail,
}

/// A position in the two-team game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    record: Record,
    phase: Phase,
    /// The classes before `team` divides them.
    classes: Classes,
    /// The seats of the classes that hold both spies and others.
    mixed: u16,
    spies: Seats,
    team: Seats,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Deal,
    Send,
    Divide,
    Sabotage,
    Over,
}

impl Resistance {
    /// The game at `table`, with symmetry and without pruning.
    pub fn new(table: Table) -> Self {
        Self {
            table,
            symmetry: true,
            prune: false,
        }
    }

    /// Without symmetry, chance deals the spies at the start and every subset is a team. The
    /// value is the same, and the tree far larger.
    pub fn symmetry(self, symmetry: bool) -> Self {
        Self { symmetry, ..self }
    }

    /// Drops teams that contain a whole failed team, unless that drops them all. This gives
    /// Johansson's trees; nothing proves that it keeps the value.
    pub fn prune(self, prune: bool) -> Self {
        Self { prune, ..self }
    }

    /// Whether players who have been on the same missions are merged.
    pub fn has_symmetry(&self) -> bool {
        self.symmetry
    }

    /// The table.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// Plays on from the moment that the team's spies are known.
    #[inline]
    fn arrive(&self, state: &mut State) {
        let needed = self.table.missions()[state.record.len()].fails_needed();
        let can_fail = state.team.intersection(state.spies).len() >= needed;
        let forced =
            usize::from(state.record.passes.max(state.record.fails)) + 1 == self.table.majority();
        if !forced && can_fail {
            state.phase = Phase::Sabotage;
        } else {
            self.finish(state, can_fail);
        }
    }

    #[inline]
    fn finish(&self, state: &mut State, failed: bool) {
        state.record.push(state.team, failed);
        if usize::from(state.record.passes.max(state.record.fails)) == self.table.majority() {
            state.phase = Phase::Over;
        } else {
            state.classes = state.classes.refine(state.team);
            state.mixed = state.classes.mixed(state.spies);
            state.phase = Phase::Send;
        }
    }
}

/// Pushes each way to divide the spies of the classes at `cuts` between the team and the rest.
fn divide(
    classes: Classes,
    cuts: u16,
    spies: u16,
    odds: (i64, i64),
    outcomes: &mut Vec<(Action, Rational)>,
) {
    let split = classes.split(cuts);
    let class = run(split.start, split.size);
    let (inside, stay) = (Seats(spies & class).len(), split.size - split.sent);
    let rest = cuts & (cuts - 1);
    for going in inside.saturating_sub(stay)..inside.min(split.sent) + 1 {
        let spies = spies & !class
            | run(split.start, going)
            | run(split.start + split.sent, inside - going);
        let ways = binomial(split.sent, going) * binomial(stay, inside - going);
        let odds = (odds.0 * ways, odds.1 * binomial(split.size, inside));
        if rest == 0 {
            outcomes.push((Action::Place(Seats(spies)), Rational::new(odds.0, odds.1)));
        } else {
            divide(classes, rest, spies, odds, outcomes);
        }
    }
}

impl Game for Resistance {
    type State = State;
    type Action = Action;
    type Infoset = Infoset;

    #[inline]
    fn num_players(&self) -> usize {
        2
    }

    fn root(&self) -> State {
        let players = self.table.players();
        let (phase, classes) = match self.symmetry {
            true => (Phase::Send, Classes::whole(players)),
            false => (Phase::Deal, Classes::singletons(players)),
        };
        let spies = Seats(run(0, self.table.spies()));
        State {
            record: Record::EMPTY,
            phase,
            classes,
            mixed: classes.mixed(spies),
            spies,
            team: Seats::default(),
        }
    }

    #[inline]
    fn turn(&self, state: &State) -> Turn {
        match state.phase {
            Phase::Deal | Phase::Divide => Turn::Chance,
            Phase::Send => Turn::Player(RESISTANCE),
            Phase::Sabotage => Turn::Player(SPIES),
            Phase::Over => Turn::Terminal,
        }
    }

    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        if state.phase == Phase::Sabotage {
            return actions.extend([Action::Pass, Action::Fail]);
        }
        let size = self.table.missions()[state.record.len()].size();
        if self.prune {
            state.classes.teams(size, &mut |team| {
                if !state
                    .record
                    .missions()
                    .any(|(old, failed)| failed && old.intersection(team) == old)
                {
                    actions.push(Action::Send(team));
                }
            });
        }
        if actions.is_empty() {
            state
                .classes
                .teams(size, &mut |team| actions.push(Action::Send(team)));
        }
    }

    #[inline]
    fn outcomes(&self, state: &State, outcomes: &mut Vec<(Action, Rational)>) {
        if state.phase == Phase::Deal {
            let odds = Rational::new(1, binomial(self.table.players(), self.table.spies()));
            state.classes.teams(self.table.spies(), &mut |spies| {
                outcomes.push((Action::Place(spies), odds.clone()))
            });
        } else {
            divide(
                state.classes,
                state.classes.open_cuts(state.team, state.mixed),
                state.spies.0,
                (1, 1),
                outcomes,
            );
        }
    }

    #[inline]
    fn apply(&self, state: &mut State, action: Action) {
        match action {
            Action::Place(spies) if state.phase == Phase::Deal => {
                (state.spies, state.phase) = (spies, Phase::Send)
            }
            Action::Place(spies) => {
                state.spies = spies;
                self.arrive(state);
            }
            Action::Send(team) => {
                state.team = team;
                match state.classes.open_cuts(team, state.mixed) {
                    0 => self.arrive(state),
                    _ => state.phase = Phase::Divide,
                }
            }
            Action::Pass | Action::Fail => self.finish(state, action == Action::Fail),
        }
    }

    #[inline]
    fn infoset(&self, state: &State) -> Infoset {
        Infoset {
            record: state.record,
            secret: (state.phase == Phase::Sabotage).then_some((state.team, state.spies)),
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        u8::from((state.record.passes > state.record.fails) == (player == RESISTANCE)).into()
    }

    fn player_name(&self, player: usize) -> String {
        if player == RESISTANCE {
            "Resistance"
        } else {
            "Spies"
        }
        .to_owned()
    }

    fn action_label(&self, action: Action) -> String {
        match action {
            Action::Place(spies) => format!("spies {spies}"),
            Action::Send(team) => team.to_string(),
            Action::Pass => "pass".to_owned(),
            Action::Fail => "fail".to_owned(),
        }
    }

    fn infoset_label(&self, infoset: &Infoset) -> String {
        let result = |(team, failed)| format!("{team} {}", if failed { "fail" } else { "pass" });
        let mut parts: Vec<String> = infoset.missions().map(result).collect();
        parts.extend(
            infoset
                .secret
                .map(|(team, spies)| format!("{team} with spies {spies}")),
        );
        if parts.is_empty() {
            "start".to_owned()
        } else {
            parts.join("; ")
        }
    }
}
