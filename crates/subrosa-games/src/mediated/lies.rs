//! The reports among which the adversary chooses.
//!
//! Link two plays of the reports when the mediator cannot tell them apart, or the adversary cannot.
//! A seat that is evil in every play that a chain of links reaches is *commonly known* to be evil.
//! The mediator can treat its report as a servant's on all of those plays, which makes the lie
//! worth just what the lie without that report is worth. So the adversary needs no lie in which
//! such a seat claims a role.
//!
//! Lies are listed for one seating, in which the evil seats come first, in order of role.

use super::deals::{Deal, Deals};
use super::reports::{Report, Reports};
use crate::Seats;

/// The number of ways in which the evil seats can report.
pub(super) fn count(deals: &Deals) -> usize {
    let each = 1 + claims(deals, 0, Seats::all(deals.players)).len();
    each.saturating_pow(deals.all[0].evil().len() as u32)
}

/// What `seat` can claim beside being a servant, if it claims to see only seats of `visible`.
fn claims(deals: &Deals, seat: usize, visible: Seats) -> Vec<Report> {
    let mut claims = Vec::new();
    for genuine in deals.all[0].truth().iter() {
        let sets = visible.subsets(genuine.sees().len());
        claims.extend(sets.map(|sees| Report::new(seat, genuine.role(), sees)));
    }
    claims
}

/// Every lie, in order. Without `self_accusing`, no seat claims to see itself, which gives it away.
pub(super) fn all(deals: &Deals, self_accusing: bool) -> Vec<Reports> {
    let mut lies = vec![Reports::NONE];
    for seat in 0..deals.all[0].evil().len() {
        let everyone = 0..deals.players;
        let visible = everyone.filter(|&other| self_accusing || other != seat);
        let quiet = lies.clone();
        for claim in claims(deals, seat, visible.collect()) {
            lies.extend(quiet.iter().map(|lie| lie.with(claim)));
        }
    }
    lies.sort_unstable();
    lies
}

/// The deals in which the evil seats come first, in order of role.
pub(super) fn placements(deals: &Deals) -> Vec<Deal> {
    let is_in_order = |deal: &Deal| deal.seating(deals.players).is_sorted();
    deals.all.iter().copied().filter(is_in_order).collect()
}

/// For each of `lies`, which are [`all`] of them, the seats that claim a role in it though they are
/// commonly known to be evil.
pub(super) fn exposed(deals: &Deals, lies: &[Reports]) -> Vec<Seats> {
    let truths: Vec<Reports> = placements(deals).into_iter().map(Deal::truth).collect();
    // A seat is cleared when a linked play has it good, or has it cleared.
    let mut exposed: Vec<Seats> = lies.iter().map(|lie| lie.seats()).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, &lie) in lies.iter().enumerate() {
            let mut seats = exposed[index];
            for &truth in &truths {
                if seats.is_empty() {
                    break;
                }
                let reports = lie.and(truth);
                for deal in deals.fitting(reports) {
                    let seating = deal.seating(deals.players);
                    let place = |seat| seating.iter().take_while(|&&other| other != seat).count();
                    let linked = reports.of(deal.evil()).relabelled(place);
                    let there = exposed[lies.partition_point(|&other| other < linked)];
                    seats = seats.intersection(there.relabelled(|place| seating[place]));
                }
            }
            has_changed |= seats != exposed[index];
            exposed[index] = seats;
        }
    }
    exposed
}
