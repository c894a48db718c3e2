//! Who sits at the table, and the missions that they play.

use crate::seats::MAX_PLAYERS;
use crate::setup::{SetupError, within};

pub(super) const MAX_MISSIONS: usize = 31;

/// The numbers of players and spies, and the missions.
///
/// ```
/// use subrosa_games::resistance::Table;
///
/// let table = Table::custom(7, &[2, 3, 3, 4, 4])?.with_two_fails(&[4])?;
/// assert_eq!(table, Table::official(7)?);
/// assert_eq!(table.spies(), 3);
/// # Ok::<(), subrosa_games::SetupError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    players: u8,
    spies: u8,
    missions: Vec<Mission>,
}

/// One mission of a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mission {
    size: u8,
    fails: u8,
}

impl Mission {
    /// The number of players who go.
    #[inline]
    pub fn size(self) -> usize {
        self.size.into()
    }

    /// The fail cards that it takes to fail it: 1 or 2.
    #[inline]
    pub fn fails_needed(self) -> usize {
        self.fails.into()
    }
}

impl Table {
    /// The published table for 5 to 10 players.
    ///
    /// # Errors
    ///
    /// For any other number of players.
    pub fn official(players: usize) -> Result<Self, SetupError> {
        let sizes = match players {
            5 => [2, 3, 2, 3, 3],
            6 => [2, 3, 4, 3, 4],
            7 => [2, 3, 3, 4, 4],
            8..=10 => [3, 4, 4, 5, 5],
            _ => return Err(SetupError::NoOfficialTable(players)),
        };
        // From seven players on, it takes two cards to fail the fourth mission.
        let two_fails: &[usize] = if players >= 7 { &[4] } else { &[] };
        Self::custom(players, &sizes)?.with_two_fails(two_fails)
    }

    /// A table of 3 to 12 players with an odd number of missions, at most 31, of these sizes.
    ///
    /// One card fails any mission. A third of the players, rounded up, are spies, as at every
    /// official table.
    ///
    /// # Errors
    ///
    /// If a number is out of those ranges, or a mission is empty or larger than the table.
    pub fn custom(players: usize, sizes: &[usize]) -> Result<Self, SetupError> {
        let seats = within("players", players, 3..=MAX_PLAYERS)?;
        check_length(sizes.len())?;
        let mut missions = Vec::new();
        for (index, &size) in sizes.iter().enumerate() {
            let setting = format!("the size of mission {}", index + 1);
            let size = within(&setting, size, 1..=players)?;
            missions.push(Mission { size, fails: 1 });
        }
        Ok(Self {
            players: seats,
            spies: seats.div_ceil(3),
            missions,
        })
    }

    /// Sets the number of spies: at least one, and not everybody.
    ///
    /// # Errors
    ///
    /// For any other number.
    pub fn with_spies(self, spies: usize) -> Result<Self, SetupError> {
        Ok(Self {
            spies: within("spies", spies, 1..=self.players() - 1)?,
            ..self
        })
    }

    /// Makes these missions, numbered from 1, and no others, need two fail cards.
    ///
    /// # Errors
    ///
    /// If the table has no mission of one of the numbers.
    pub fn with_two_fails(mut self, numbers: &[usize]) -> Result<Self, SetupError> {
        for mission in &mut self.missions {
            mission.fails = 1;
        }
        for &number in numbers {
            within(
                "the number of a two-fail mission",
                number,
                1..=self.missions.len(),
            )?;
            self.missions[number - 1].fails = 2;
        }
        Ok(self)
    }

    /// Keeps the first `rounds` missions, an odd number.
    ///
    /// # Errors
    ///
    /// If `rounds` is even, or more than the table has.
    pub fn first_missions(mut self, rounds: usize) -> Result<Self, SetupError> {
        check_length(rounds)?;
        if rounds > self.missions.len() {
            return Err(SetupError::TooFewMissions {
                asked: rounds,
                listed: self.missions.len(),
            });
        }
        self.missions.truncate(rounds);
        Ok(self)
    }

    /// The number of players, spies included.
    #[inline]
    pub fn players(&self) -> usize {
        self.players.into()
    }

    /// The number of spies.
    #[inline]
    pub fn spies(&self) -> usize {
        self.spies.into()
    }

    /// The missions, in order.
    #[inline]
    pub fn missions(&self) -> &[Mission] {
        &self.missions
    }

    /// The missions that a side needs to win.
    #[inline]
    pub fn majority(&self) -> usize {
        self.missions.len() / 2 + 1
    }
}

fn check_length(missions: usize) -> Result<(), SetupError> {
    within("the number of missions", missions, 1..=MAX_MISSIONS)?;
    if missions % 2 == 1 {
        Ok(())
    } else {
        Err(SetupError::EvenMissions(missions))
    }
}
