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

const UNSTATED: &str = "The report does not say how it counted, and its code is not public. We \
    read each pair of figures, which sum to 1, as shares of all wins.";
const EXPERT: &str = "The report gives three expert rules as examples, with no order among them. \
    Ours has just those, with the winning vote first, and they help a little.";

pub(super) fn run(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    worked_examples(findings)?;
    win_rates(lab, findings)
}

fn worked_examples(findings: &mut Findings) -> Result<(), Failure> {
    /// In both examples the agent is E.
    const SEAT: usize = 4;
    let table = Table::official(5)?;
    let first = [(seats("BC"), 2), (seats("AB"), 1)];
    let first = Candidates::new(&table, SEAT, &first);
    let second = [(seats("BC"), 1), (seats("AE"), 0), (seats("AB"), 1)];
    let second = Candidates::new(&table, SEAT, &second);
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

    Ok(())
}

fn win_rates(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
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
        let own = found.agents["jigglypuff"].overall;
        let others = found.agents[other].overall;
        let share = |own: f64, others: f64| own / (own + others);
        let ours = share(own.wins() as f64, others.wins() as f64);
        let [own_low, own_high] = interval_of_wins(own);
        let [others_low, others_high] = interval_of_wins(others);
        let low = share(own_low, others_high);
        let high = share(own_high, others_low);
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

/// The 95% interval of a rate, as numbers of wins.
fn interval_of_wins(rate: Rate) -> [f64; 2] {
    rate.interval().map(|end| end * rate.seats() as f64)
}
