//! Johansson: his theorem for five players, his Table 2, and his rule for the Spies.

use indicatif::HumanCount;
use subrosa::Rational;
use subrosa::exact::Lemke;
use subrosa::games::Resistance;
use subrosa::games::resistance::{RESISTANCE, SPIES, Table};

use super::two_teams::{failing_past, plan_guarantees, solve, vanilla_cfr};
use super::{Findings, Lab};
use crate::failure::Failure;

/// Table 2: the players, his bound on the error, the Resistance's win rate, the iterations and the tree's size.
const TABLE: [(usize, f64, f64, u64, u64); 4] = [
    (5, 0.002, 0.030, 11_080, 12_162),
    (6, 0.002, 0.332, 11_920, 42_438),
    (7, 0.002, 0.257, 1_950, 369_869),
    (8, 0.003, 0.160, 500, 4_110_657),
];
const MISPRINT: &str = "0.030 is a misprint for the 0.300 of his own Theorem 2.1.";
const OTHER_TREE: &str =
    "The construction that gives his other three sizes exactly does not give this one.";
const GUESS: &str = "From his results for 5 to 7 players he thought that failing just the missions of more than two would carry over. From 8 players on, that means always failing.";

pub(super) fn run(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    findings.method(
        "Fractions are exact, on the unpruned game. CFR is vanilla, with prune=true and his iterations."
            .to_owned(),
    );
    let form = lab.context.compile(&Resistance::new(Table::official(5)?))?;
    let plan = plan_guarantees(&form, |infoset| {
        ["AB", "ABC", "AB", "ABD", "ABE"][infoset.missions().len()]
    })?;
    findings.check_tenths("Theorem 2.1: its plan guarantees the Resistance", 3, &plan);
    findings.check_tenths(
        "  its rule guarantees the Spies",
        7,
        &failing_past(&form, 2)?,
    );
    findings.check_tenths(
        "  the LCP that he could not solve gives the Resistance",
        3,
        &Lemke::new().solve(&form)?.values()[RESISTANCE],
    );
    for players in 5..=lab.size(8, 10) {
        table(lab, findings, players)?;
    }
    Ok(())
}

fn table(lab: &Lab<'_>, findings: &mut Findings, players: usize) -> Result<(), Failure> {
    let game = Resistance::new(Table::official(players)?);
    let smallest = game
        .table()
        .missions()
        .iter()
        .map(|mission| mission.size())
        .min()
        .unwrap_or(0);
    let form = lab.context.compile(&game)?;
    let values = solve(lab, &form)?.values().to_vec();
    let (result, value) = (
        format!("{players} players: the Resistance wins"),
        values[RESISTANCE].to_f64(),
    );
    let ours = format!("{} = {value:.4}", values[RESISTANCE]);
    let optimal = |found: &Rational| {
        format!(
            "{found}, {}",
            if *found == values[SPIES] {
                "optimal"
            } else {
                "not optimal"
            }
        )
    };
    let (rule, guarantee) = ("  his rule guarantees the Spies", failing_past(&form, 2)?);
    let Some(&(_, error, published, iterations, nodes)) = TABLE.iter().find(|row| row.0 == players)
    else {
        findings.add(result, ours);
        findings.add(rule, optimal(&guarantee));
        findings.add(
            "  passing just the smallest missions does",
            optimal(&failing_past(&form, smallest)?),
        );
        return Ok(());
    };

    let pruned = lab.context.compile(&game.prune(true))?;
    let by_cfr = pruned.values(&vanilla_cfr(lab, &pruned, iterations)?)?[RESISTANCE];
    for (result, ours, found) in [
        (result, ours, value),
        (
            format!("  after {} iterations of CFR", HumanCount(iterations)),
            format!("{by_cfr:.4}"),
            by_cfr,
        ),
    ] {
        let (agrees, published) = (
            (found - published).abs() <= error,
            format!("{published:.3} ± {error}"),
        );
        match players {
            5 => findings.compare(result, published, ours, agrees, MISPRINT),
            _ => findings.check(result, published, ours, agrees),
        }
    }
    let (size, found, holds) = (
        "  nodes in the pruned tree",
        pruned.summary().nodes,
        guarantee == values[SPIES],
    );
    if players < 8 {
        findings.check(size, HumanCount(nodes), HumanCount(found), found == nodes);
        findings.check(rule, "seems optimal", optimal(&guarantee), holds);
    } else {
        findings.compare(
            size,
            HumanCount(nodes),
            HumanCount(found),
            found == nodes,
            OTHER_TREE,
        );
        findings.compare(rule, "seems optimal", optimal(&guarantee), holds, GUESS);
        findings.add(
            "  passing just the smallest missions does",
            optimal(&failing_past(&form, smallest)?),
        );
    }
    Ok(())
}
