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
mod teams;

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
///
/// ```
/// use subrosa_core::compile;
/// use subrosa_games::resistance::{Resistance, Table};
///
/// let game = Resistance::new(Table::official(5)?.first_missions(3)?);
/// let merged = compile(&game)?.summary().nodes;
/// let whole = compile(&game.symmetry(false))?.summary().nodes;
/// assert!(10 * merged < whole);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    /// Chance says how many spies of each divided class are on the team.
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
    #[inline(always)]
    fn arrive(&self, state: &mut State) {
        let needed = self.table.missions()[state.record.len()].fails_needed();
        let can_fail = state.team.intersection(state.spies).len() >= needed;
        let forced = state.record.leading_score() + 1 == self.table.majority();
        if !forced && can_fail {
            state.phase = Phase::Sabotage;
        } else {
            self.finish(state, can_fail);
        }
    }

    #[inline(always)]
    fn finish(&self, state: &mut State, failed: bool) {
        state.record.push(state.team, failed);
        if state.record.leading_score() == self.table.majority() {
            state.phase = Phase::Over;
        } else {
            state.classes = state.classes.refine(state.team);
            state.mixed = state.classes.mixed(state.spies);
            state.phase = Phase::Send;
        }
    }
}

/// Pushes each way to divide the spies of the classes at `cuts` between the team and the rest.
///
/// The classes that are already divided came out as `spies` in `ways` out of `total` cases.
fn divide(
    classes: Classes,
    cuts: u16,
    spies: u16,
    ways: i64,
    total: i64,
    outcomes: &mut Vec<(Action, Rational)>,
) {
    let split = classes.split(cuts);
    let class = run(split.start, split.size);
    let class_spies = Seats(spies & class).len();
    let left_behind = split.size - split.sent;
    let later_cuts = cuts & (cuts - 1);
    let total = total * binomial(split.size, class_spies);
    for going in class_spies.saturating_sub(left_behind)..class_spies.min(split.sent) + 1 {
        let staying = class_spies - going;
        let placed = run(split.start, going) | run(split.start + split.sent, staying);
        let spies = (spies & !class) | placed;
        let ways = ways * binomial(split.sent, going) * binomial(left_behind, staying);
        if later_cuts == 0 {
            outcomes.push((Action::Place(Seats(spies)), Rational::new(ways, total)));
        } else {
            divide(classes, later_cuts, spies, ways, total, outcomes);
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
        let (phase, classes) = if self.symmetry {
            (Phase::Send, Classes::whole(players))
        } else {
            (Phase::Deal, Classes::singletons(players))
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
        let sendings = teams::sendings(state.classes, size);
        if self.prune {
            actions.extend(sendings.iter().filter(|action| {
                !matches!(action, Action::Send(team) if state.record.holds_failed_team(*team))
            }));
        }
        if actions.is_empty() {
            actions.extend_from_slice(sendings);
        }
    }

    #[inline]
    fn outcomes(&self, state: &State, outcomes: &mut Vec<(Action, Rational)>) {
        if state.phase == Phase::Deal {
            let probability = Rational::new(1, binomial(self.table.players(), self.table.spies()));
            state.classes.teams(self.table.spies(), &mut |spies| {
                outcomes.push((Action::Place(spies), probability.clone()))
            });
        } else {
            let cuts = state.classes.open_cuts(state.team, state.mixed);
            divide(state.classes, cuts, state.spies.0, 1, 1, outcomes);
        }
    }

    #[inline(always)]
    fn apply(&self, state: &mut State, action: Action) {
        match action {
            Action::Place(spies) if state.phase == Phase::Deal => {
                state.spies = spies;
                state.phase = Phase::Send;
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
        let resistance_won = state.record.passes > state.record.fails;
        u8::from(resistance_won == (player == RESISTANCE)).into()
    }

    fn player_name(&self, player: usize) -> String {
        match player {
            RESISTANCE => "Resistance".to_owned(),
            _ => "Spies".to_owned(),
        }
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
        if let Some((team, spies)) = infoset.secret {
            parts.push(format!("{team} with spies {spies}"));
        }
        if parts.is_empty() {
            "start".to_owned()
        } else {
            parts.join("; ")
        }
    }

    fn infoset_name(&self, _: usize, infoset: &Infoset) -> Option<String> {
        if infoset.record.len() == 0 && infoset.secret.is_none() {
            // Its label, `start`, says it all.
            return None;
        }
        let mut name = format!("Mission {}", infoset.record.len() + 1);
        for (index, (team, failed)) in infoset.missions().enumerate() {
            let link = if index == 0 { "after" } else { "and" };
            let result = if failed { "failed" } else { "passed" };
            name += &format!(" {link} {team} {result}");
        }
        if let Some((team, spies)) = infoset.secret {
            name += &format!(": team {team}, spies {spies}");
        }
        Some(name)
    }
}
