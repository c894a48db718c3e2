//! The Jigglypuff report: its two worked examples, and its two matches.

use indicatif::HumanCount;
use subrosa::agents::Candidates;
use subrosa::arena::{Experiment, Rate};
use subrosa::games::Seats;
use subrosa::games::resistance::Table;

use super::findings::shown;
use super::two_teams::seats;
use super::{Findings, Lab};
use crate::failure::Failure;

const UNSTATED: &str = "The report does not say how it counted, and its code is not public. We read each pair of figures, which sum to 1, as shares of all wins.";
const EXPERT: &str = "The report gives three expert rules as examples, with no order among them. Ours has just those, with the winning vote first, and they help a little.";

pub(super) fn run(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    let table = Table::official(5)?;
    // In both examples the agent is E.
    let after = |missions: &[(&str, usize)]| {
        Candidates::new(
            &table,
            4,
            &missions
                .iter()
                .map(|&(team, fails)| (seats(team), fails))
                .collect::<Vec<_>>(),
        )
    };
    let (first, second) = (
        after(&[("BC", 2), ("AB", 1)]),
        after(&[("BC", 1), ("AE", 0), ("AB", 1)]),
    );
    let examples = [
        (
            "First example: the optimistic sets of spies",
            "BC",
            first.optimistic,
        ),
        ("  the pessimistic ones", "BC", first.pessimistic),
        (
            "Second example: the optimistic sets of spies",
            "BD",
            second.optimistic,
        ),
        ("  the pessimistic ones", "AB AC BC BD", second.pessimistic),
    ];
    for (result, published, sets) in examples {
        let letters = |set: Seats| {
            set.iter()
                .map(|seat| char::from(b'A' + seat as u8))
                .collect::<String>()
        };
        let ours = sets.into_iter().map(letters).collect::<Vec<_>>().join(" ");
        findings.check(result, published, &ours, ours == published);
    }

    let games = lab.size(10_000, 100_000);
    findings.method(format!(
        "Each match is {} five-player games, in which each seat draws its agent.",
        HumanCount(games)
    ));
    for (other, published, reason) in [
        ("random", 0.59255, UNSTATED),
        ("expert-jigglypuff", 0.5465, EXPERT),
    ] {
        let found = lab.play(
            &Experiment::new("resistance-table", ["jigglypuff", other]),
            games,
        )?;
        let rates @ [own, others] = ["jigglypuff", other].map(|agent| found.agents[agent].overall);
        let share = |wins: [f64; 2]| wins[0] / (wins[0] + wins[1]);
        let ours = share(rates.map(|rate| rate.wins() as f64));
        let [low, high] = [0, 1].map(|end| share([wins_at(own, end), wins_at(others, 1 - end)]));
        findings.compare(
            format!("Its share of the wins against {other}"),
            published,
            format!("{ours:.3}"),
            (low..=high).contains(&published),
            reason,
        );
        findings.add("  its win rate", shown(own));
        findings.add("  the other's", shown(others));
        if other == "random" {
            findings.check(
                "  it is the better agent",
                "yes",
                if own.win_rate() > others.win_rate() {
                    "yes"
                } else {
                    "no"
                },
                own.interval()[0] > others.interval()[1],
            );
        }
    }
    Ok(())
}

/// The wins at the low or the high end of the interval.
fn wins_at(rate: Rate, end: usize) -> f64 {
    rate.interval()[end] * rate.seats() as f64
}
