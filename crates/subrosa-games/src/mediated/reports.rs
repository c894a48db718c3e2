//! What the seats tell the mediator.

use std::fmt;

use crate::Seats;
use crate::voting::Role;

/// Four evil seats, Merlin and Percival.
const MOST_REPORTS: usize = 6;

/// One seat's claim to be Merlin or Percival, with the seats that it claims to see.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Report(u16);

/// The reports of some seats, in order of seat. A seat without one says that it is a servant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reports([Report; MOST_REPORTS]);

impl Report {
    // The seat is in the top four bits, and the seats that it sees are in the low ten.
    const SEAT_SHIFT: u32 = 12;
    const PERCIVAL: u16 = 1 << 10;
    const SEES: u16 = Self::PERCIVAL - 1;
    /// Fills the end of a list, and sorts after every report.
    const NONE: Self = Self(u16::MAX);

    #[inline]
    pub(super) fn new(seat: usize, role: Role, sees: Seats) -> Self {
        let role = if role == Role::Percival {
            Self::PERCIVAL
        } else {
            0
        };
        Self((seat as u16) << Self::SEAT_SHIFT | role | sees.0)
    }

    /// The seat that makes the report.
    #[inline]
    pub fn seat(self) -> usize {
        (self.0 >> Self::SEAT_SHIFT).into()
    }

    /// The role that it claims.
    #[inline]
    pub fn role(self) -> Role {
        if self.0 & Self::PERCIVAL == 0 {
            Role::Merlin
        } else {
            Role::Percival
        }
    }

    /// The seats that it claims to see.
    #[inline]
    pub fn sees(self) -> Seats {
        Seats(self.0 & Self::SEES)
    }
}

impl Reports {
    /// Every seat says that it is a servant.
    pub(super) const NONE: Self = Self([Report::NONE; MOST_REPORTS]);

    /// The reports, in order of seat.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Report> {
        let reports = self.0.into_iter();
        reports.take_while(|&report| report != Report::NONE)
    }

    /// The seats that do not say that they are servants.
    pub(super) fn seats(self) -> Seats {
        self.iter().map(Report::seat).collect()
    }

    /// These reports and `report`, whose seat has none among them.
    #[inline]
    pub(super) fn with(mut self, report: Report) -> Self {
        let mut index = MOST_REPORTS - 1;
        while index > 0 && self.0[index - 1] > report {
            self.0[index] = self.0[index - 1];
            index -= 1;
        }
        self.0[index] = report;
        self
    }

    /// These reports and those of `others`, which come from other seats.
    pub(super) fn and(self, others: Self) -> Self {
        others.iter().fold(self, Self::with)
    }

    /// The reports that `seats` make.
    pub(super) fn of(self, seats: Seats) -> Self {
        let kept = self.iter().filter(|report| seats.contains(report.seat()));
        kept.fold(Self::NONE, Self::with)
    }

    /// These reports, with every seat in them replaced by its `image`.
    #[inline]
    pub(super) fn relabelled(self, image: impl Fn(usize) -> usize) -> Self {
        self.iter().fold(Self::NONE, |reports, report| {
            let sees = report.sees().relabelled(&image);
            reports.with(Report::new(image(report.seat()), report.role(), sees))
        })
    }
}

/// Writes `3 merlin 1,2`, or `3 merlin` for a claim to see nobody.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.seat() + 1, self.role())?;
        if !self.sees().is_empty() {
            write!(f, " {}", self.sees())?;
        }
        Ok(())
    }
}

/// Writes `1 merlin 2,3 + 3 merlin 1,2`, or `servants` for no report.
impl fmt::Display for Reports {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::NONE {
            return f.write_str("servants");
        }
        for (index, report) in self.iter().enumerate() {
            let separator = if index == 0 { "" } else { " + " };
            write!(f, "{separator}{report}")?;
        }
        Ok(())
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Reports {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
