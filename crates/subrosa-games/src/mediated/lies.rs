//! The reports among which the adversary chooses.
//!
//! Link two plays of the reports when the mediator cannot tell them apart, or the adversary cannot.
//! A seat that is evil in every play that a chain of links reaches is *commonly known* to be evil.
//! The mediator can treat its report as a servant's on all of those plays, which makes the lie
//! worth just what the lie without that report is worth. So the adversary needs no lie in which
//! such a seat claims a role.
//!
//! The lies that chains of links join are a *part* of the game. Both sides know which part they are
//! in, so each is a game of its own.
//!
//! Lies are listed for one seating, in which the evil seats come first, in order of role.

use super::deals::{Deal, Deals, EVIL_ROLES};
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
                    let linked = lie_in(deals, deal, reports);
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

/// The parts into which `lies` fall, each in order. Lies that differ by a relabelling are in one.
pub(super) fn parts(deals: &Deals, lies: &[Reports]) -> Vec<Vec<Reports>> {
    let placements = placements(deals);
    let mut is_taken = vec![false; lies.len()];
    let mut parts = Vec::new();
    for first in 0..lies.len() {
        let mut part = Vec::new();
        let mut pending = vec![lies[first]];
        while let Some(lie) = pending.pop() {
            if let Ok(index) = lies.binary_search(&lie)
                && !std::mem::replace(&mut is_taken[index], true)
            {
                part.push(lie);
                pending.extend(relabellings(deals.players, placements[0], lie));
                for placement in &placements {
                    let reports = lie.and(placement.truth());
                    let fitting = deals.fitting(reports).into_iter();
                    pending.extend(fitting.map(|deal| lie_in(deals, deal, reports)));
                }
            }
        }
        part.sort_unstable();
        parts.extend((!part.is_empty()).then_some(part));
    }
    parts
}

/// What `lie` becomes when two neighbours whom the adversary cannot tell apart change places.
fn relabellings(players: usize, placement: Deal, lie: Reports) -> impl Iterator<Item = Reports> {
    let evil_role = move |seat| {
        let mut roles = placement.0[..EVIL_ROLES].iter();
        roles.position(|holders| holders.contains(seat))
    };
    let alike = (1..players).filter(move |&seat| evil_role(seat - 1) == evil_role(seat));
    alike.map(move |second| {
        lie.relabelled(|seat| match seat {
            _ if seat == second => second - 1,
            _ if seat == second - 1 => second,
            _ => seat,
        })
    })
}

/// The lie, as it is listed, that leads to `reports` in `deal`.
fn lie_in(deals: &Deals, deal: Deal, reports: Reports) -> Reports {
    let seating = deal.seating(deals.players);
    let place = |seat| seating.iter().take_while(|&&other| other != seat).count();
    reports.of(deal.evil()).relabelled(place)
}
