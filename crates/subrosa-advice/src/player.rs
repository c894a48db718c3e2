//! The player whom advice is for.

use subrosa_core::text::counted;
use subrosa_games::Seats;

/// One player at a table, and what the deal showed them. Seats count from 0.
///
/// ```
/// use subrosa_advice::Player;
///
/// let merlin = Player::new(0, "merlin").sees([1, 4].into_iter().collect());
/// let fascist = Player::new(2, "fascist").sees([3, 5].into_iter().collect()).hitler(5);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Player {
    pub(crate) seat: usize,
    pub(crate) role: String,
    sees: Option<Seats>,
    pub(crate) hitler: Option<usize>,
}

impl Player {
    /// The player in `seat`, with a role of the game such as `servant`, `spy` or `hitler`.
    pub fn new(seat: usize, role: impl Into<String>) -> Self {
        Self {
            seat,
            role: role.into(),
            sees: None,
            hitler: None,
        }
    }

    /// Sets the seats that the role was shown. If this is left out, the advice does not know them.
    pub fn sees(self, seats: Seats) -> Self {
        Self {
            sees: Some(seats),
            ..self
        }
    }

    /// Sets which seat a fascist knows to be Hitler.
    pub fn hitler(self, seat: usize) -> Self {
        Self {
            hitler: Some(seat),
            ..self
        }
    }

    /// The other seats that it was shown, Hitler among them.
    pub(crate) fn seen(&self) -> Option<Seats> {
        let seen = self.sees?.union(self.hitler.into_iter().collect());
        Some(seen.difference(Seats::default().with(self.seat)))
    }

    pub(crate) fn check(&self, players: usize) -> Result<(), String> {
        let seen = self.sees.unwrap_or_default().iter();
        let mut seats = seen.chain(self.hitler).chain([self.seat]);
        match seats.find(|&seat| seat >= players) {
            Some(seat) => Err(format!(
                "there is no seat {}; the seats are 1 to {players}",
                seat.saturating_add(1)
            )),
            None => Ok(()),
        }
    }

    /// Refuses a sight of another size than the `shown` seats of the role.
    pub(crate) fn check_sight(&self, seen: Seats, shown: usize) -> Result<(), String> {
        if seen.len() == shown {
            return Ok(());
        }
        Err(format!(
            "in this game the role {} sees {}, and not {}",
            self.role.trim().to_lowercase(),
            counted(shown as u64, "other seat"),
            seen.len()
        ))
    }
}
