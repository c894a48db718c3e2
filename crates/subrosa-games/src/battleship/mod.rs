//! Battleship, with the same trees as OpenSpiel's game without repeated shots.
//!
//! The two players in turn place their ships in secret, each on a board of their own. Ships may
//! touch but not overlap. The players then in turn shoot at a cell that they have not shot at
//! before. Both see where, and whether the shot missed, hit or sank a ship, though not which ship.
//! The game ends when one fleet is sunk, or the shots are spent. A player gets the values of the
//! ships that they sank, less those of the ships that they lost.

mod fleet;

use subrosa_core::{Game, Rational, Turn};

use crate::labels::situation;
use crate::setup::{SetupError, within};
use fleet::{Cells, Fleet, MOST_SHIPS};

const MOST_SHOTS: usize = u16::BITS as usize;
const USUAL_SHOTS: u8 = 3;

/// The rules of Battleship. The default has a board of 2 by 2, one ship of size 2 and value 1, and
/// three shots each.
///
/// ```
/// use subrosa_games::Battleship;
///
/// let game = Battleship::new(2, 2, &[2, 1])?.with_values(&[4, 1])?.with_shots(2)?;
/// assert_eq!(subrosa_core::compile(&game)?.summary().nodes, 13_685);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Battleship {
    fleet: Fleet,
    values: Vec<u32>,
    shots: u8,
}

/// A move in Battleship. Cells are numbered from 0 along each row, from the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Lay the next ship between two cells, which are its ends.
    Place {
        /// Its top or left end.
        first: u8,
        /// Its bottom or right end.
        last: u8,
    },
    /// Shoot at this cell of the other player's board.
    Shoot(u8),
}

/// What one player has done, and learnt by it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Log {
    /// For each ship that is placed, its berth's index.
    berths: [u8; MOST_SHIPS],
    placed: u8,
    targets: [u8; MOST_SHOTS],
    fired: u8,
    /// A bit for each shot that hit a ship.
    hits: u16,
    /// A bit for each shot that sank one.
    sinkings: u16,
}

impl Log {
    #[inline]
    fn targets(&self) -> &[u8] {
        &self.targets[..self.fired.into()]
    }

    fn result(&self, shot: usize) -> &'static str {
        if self.sinkings >> shot & 1 == 1 {
            "sunk"
        } else if self.hits >> shot & 1 == 1 {
            "hit"
        } else {
            "miss"
        }
    }
}

/// A position in Battleship.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct State {
    logs: [Log; 2],
    /// The cells of each player's ships that are not hit yet.
    afloat: [Cells; 2],
    /// The first player's payoff so far.
    lead: i64,
    mover: u8,
    is_over: bool,
}

/// A player's ships, their shots and what those did, and the other player's shots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Infoset {
    own: Log,
    incoming: [u8; MOST_SHOTS],
    received: u8,
}

impl Battleship {
    /// The game on a board of `width` columns and `height` rows, with ships of these `sizes`, which
    /// are placed in this order. Each ship is worth 1, and each player has three shots, or one for
    /// each cell if that is fewer.
    ///
    /// ```
    /// use subrosa_games::Battleship;
    ///
    /// assert!(Battleship::new(3, 2, &[3, 2]).is_ok());
    /// assert!(Battleship::new(3, 2, &[3, 2, 2]).is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// Unless each side is from 1 to 10, and there are 1 to 6 ships that fit on the board together.
    pub fn new(width: usize, height: usize, sizes: &[usize]) -> Result<Self, SetupError> {
        Ok(Self::of_fleet(Fleet::new(width, height, sizes)?))
    }

    /// The same with these `values` for the ships.
    ///
    /// # Errors
    ///
    /// Unless there is one for each ship.
    pub fn with_values(self, values: &[u32]) -> Result<Self, SetupError> {
        if values.len() != self.values.len() {
            return Err(SetupError::ShipValues {
                ships: self.values.len(),
                values: values.len(),
            });
        }
        let values = values.to_vec();
        Ok(Self { values, ..self })
    }

    /// The same with so many `shots` for each player.
    ///
    /// # Errors
    ///
    /// For none, for more than 16, and for more than the board has cells.
    pub fn with_shots(self, shots: usize) -> Result<Self, SetupError> {
        let most = MOST_SHOTS.min(self.fleet.num_cells().into());
        let shots = within("shots", shots, 1..=most)?;
        Ok(Self { shots, ..self })
    }

    fn of_fleet(fleet: Fleet) -> Self {
        Self {
            values: vec![1; fleet.num_ships()],
            shots: USUAL_SHOTS.min(fleet.num_cells()),
            fleet,
        }
    }

    fn place(&self, state: &mut State, first: u8, last: u8) {
        let mover = usize::from(state.mover);
        let log = &mut state.logs[mover];
        let ship = usize::from(log.placed);
        log.berths[ship] = self.fleet.find_berth(ship, first, last);
        log.placed += 1;
        state.afloat[mover] |= self.fleet.berth(ship, log.berths[ship]).cells;
    }

    #[inline]
    fn shoot(&self, state: &mut State, cell: u8) {
        let mover = usize::from(state.mover);
        let other = 1 - mover;
        let shot = state.logs[mover].fired;
        state.logs[mover].targets[usize::from(shot)] = cell;
        state.logs[mover].fired += 1;
        let target: Cells = 1 << cell;
        if state.afloat[other] & target != 0 {
            state.afloat[other] &= !target;
            state.logs[mover].hits |= 1 << shot;
            for (ship, &value) in self.values.iter().enumerate() {
                let berth = self.fleet.berth(ship, state.logs[other].berths[ship]);
                if berth.cells & (target | state.afloat[other]) == target {
                    state.logs[mover].sinkings |= 1 << shot;
                    state.lead += sign(mover) * i64::from(value);
                }
            }
        }
        state.is_over = state.afloat[other] == 0 || state.logs[1].fired == self.shots;
    }

    /// The player's ships as text, in the order of their placing.
    fn ships(&self, own: &Log) -> Vec<String> {
        let label = |ship| {
            let berth = self.fleet.berth(ship, own.berths[ship]);
            self.fleet.berth_label(berth.first, berth.last)
        };
        (0..own.placed.into()).map(label).collect()
    }

    /// Both players' shots as text, in the order of their firing. The other's follow `prefix`.
    fn shots(&self, infoset: &Infoset, prefix: &str) -> Vec<String> {
        let own = &infoset.own;
        let incoming = &infoset.incoming[..infoset.received.into()];
        let label = |&cell| format!("{prefix}{}", self.fleet.cell_label(cell));
        let mut incoming = incoming.iter().map(label);
        let mut shots = Vec::new();
        if infoset.received > own.fired {
            shots.extend(incoming.next());
        }
        for (shot, &cell) in own.targets().iter().enumerate() {
            let cell = self.fleet.cell_label(cell);
            shots.push(format!("{cell} {}", own.result(shot)));
            shots.extend(incoming.next());
        }
        shots
    }
}

/// Turns the first player's payoff into `player`'s.
#[inline]
fn sign(player: usize) -> i64 {
    if player == 0 { 1 } else { -1 }
}

impl Default for Battleship {
    fn default() -> Self {
        Self::of_fleet(Fleet::unchecked(2, 2, &[2]))
    }
}

impl Game for Battleship {
    type State = State;
    type Action = Action;
    type Infoset = Infoset;

    #[inline]
    fn num_players(&self) -> usize {
        2
    }

    fn root(&self) -> State {
        State::default()
    }

    #[inline]
    fn turn(&self, state: &State) -> Turn {
        if state.is_over {
            Turn::Terminal
        } else {
            Turn::Player(state.mover.into())
        }
    }

    #[inline]
    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        let mover = usize::from(state.mover);
        let log = &state.logs[mover];
        if usize::from(log.placed) < self.fleet.num_ships() {
            let berths = self
                .fleet
                .open_berths(log.placed.into(), state.afloat[mover]);
            actions.extend(berths.map(|berth| Action::Place {
                first: berth.first,
                last: berth.last,
            }));
        } else {
            let tried: Cells = log.targets().iter().map(|cell| 1 << cell).sum();
            let untried = (0..self.fleet.num_cells()).filter(|cell| tried >> cell & 1 == 0);
            actions.extend(untried.map(Action::Shoot));
        }
    }

    #[inline]
    fn apply(&self, state: &mut State, action: Action) {
        match action {
            Action::Place { first, last } => self.place(state, first, last),
            Action::Shoot(cell) => self.shoot(state, cell),
        }
        state.mover ^= 1;
    }

    #[inline]
    fn infoset(&self, state: &State) -> Infoset {
        let mover = usize::from(state.mover);
        let other = &state.logs[1 - mover];
        Infoset {
            own: state.logs[mover],
            incoming: other.targets,
            received: other.fired,
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        Rational::from(sign(player) * state.lead)
    }

    fn action_label(&self, action: Action) -> String {
        match action {
            Action::Place { first, last } => {
                format!("place {}", self.fleet.berth_label(first, last))
            }
            Action::Shoot(cell) => format!("shoot {}", self.fleet.cell_label(cell)),
        }
    }

    fn infoset_label(&self, infoset: &Infoset) -> String {
        if infoset.own.placed == 0 {
            return "start".to_owned();
        }
        let mut parts = vec![self.ships(&infoset.own).join(" ")];
        parts.extend(self.shots(infoset, ""));
        parts.join("; ")
    }

    fn infoset_name(&self, _: usize, infoset: &Infoset) -> Option<String> {
        if infoset.own.placed == 0 {
            return Some("No ship placed".to_owned());
        }
        let ships = format!("Holding {}", self.ships(&infoset.own).join(" and "));
        Some(situation(&ships, &self.shots(infoset, "their ")))
    }
}
