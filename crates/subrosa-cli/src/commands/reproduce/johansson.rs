//! Johansson: his theorem for five players, his Table 2, and his rule for the Spies.

use indicatif::HumanCount;
use subrosa::Rational;
use subrosa::exact::Lemke;
use subrosa::games::Resistance;
use subrosa::games::resistance::{RESISTANCE, SPIES, Table};

use super::two_teams::{failing_teams_over, plan_guarantees, solve, vanilla_cfr};
use super::{Findings, Lab};
use crate::failure::Failure;

/// One row of his Table 2.
struct Row {
    players: usize,
    /// The Resistance's win rate.
    value: f64,
    /// His bound on its error.
    error: f64,
    iterations: u64,
    nodes: u64,
}

const TABLE_2: [Row; 4] = [
    Row {
        players: 5,
        value: 0.030,
        error: 0.002,
        iterations: 11_080,
        nodes: 12_162,
    },
    Row {
        players: 6,
        value: 0.332,
        error: 0.002,
        iterations: 11_920,
        nodes: 42_438,
    },
    Row {
        players: 7,
        value: 0.257,
        error: 0.002,
        iterations: 1_950,
        nodes: 369_869,
    },
    Row {
        players: 8,
        value: 0.160,
        error: 0.003,
        iterations: 500,
        nodes: 4_110_657,
    },
];
/// His rule for the Spies: fail just the teams of more than this many.
const RULE_SIZE: usize = 2;
const MISPRINT: &str = "0.030 is a misprint for the 0.300 of his own Theorem 2.1.";
const OTHER_TREE: &str =
    "The construction that gives his other three sizes exactly does not give this one.";
const GUESS: &str = "From his results for 5 to 7 players he thought that failing just the missions \
    of more than two would carry over. From 8 players on, that means always failing.";

pub(super) fn run(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    findings.method(
        "Fractions are exact, on the unpruned game. CFR is vanilla, with prune=true and his \
         iterations."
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
        &failing_teams_over(&form, RULE_SIZE)?,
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

/// The game's value at one table, and how good his rule for the Spies is there.
fn table(lab: &Lab<'_>, findings: &mut Findings, players: usize) -> Result<(), Failure> {
    const SIZE: &str = "  nodes in the pruned tree";
    const RULE: &str = "  his rule guarantees the Spies";
    let game = Resistance::new(Table::official(players)?);
    let sizes = game.table().missions().iter().map(|mission| mission.size());
    let smallest = sizes.min().unwrap_or(0);
    let form = lab.context.compile(&game)?;
    let values = solve(lab, &form)?.values().to_vec();
    let value = values[RESISTANCE].to_f64();
    let result = format!("{players} players: the Resistance wins");
    let ours = format!("{} = {value:.4}", values[RESISTANCE]);
    let judged = |guarantee: &Rational| {
        if *guarantee == values[SPIES] {
            format!("{guarantee}, optimal")
        } else {
            format!("{guarantee}, not optimal")
        }
    };
    let guarantee = failing_teams_over(&form, RULE_SIZE)?;

    if let Some(row) = TABLE_2.iter().find(|row| row.players == players) {
        let pruned = lab.context.compile(&game.prune(true))?;
        let by_cfr = pruned.values(&vanilla_cfr(lab, &pruned, row.iterations)?)?[RESISTANCE];
        let cfr_result = format!("  after {} iterations of CFR", HumanCount(row.iterations));
        row.judge_value(findings, &result, &ours, value);
        row.judge_value(findings, &cfr_result, &format!("{by_cfr:.4}"), by_cfr);

        let his_nodes = HumanCount(row.nodes);
        let our_nodes = HumanCount(pruned.summary().nodes);
        let same_size = our_nodes.0 == row.nodes;
        let is_optimal = guarantee == values[SPIES];
        if players < 8 {
            findings.check(SIZE, his_nodes, our_nodes, same_size);
            findings.check(RULE, "seems optimal", judged(&guarantee), is_optimal);
            return Ok(());
        }
        findings.compare(SIZE, his_nodes, our_nodes, same_size, OTHER_TREE);
        findings.compare(RULE, "seems optimal", judged(&guarantee), is_optimal, GUESS);
    } else {
        findings.add(result, ours);
        findings.add(RULE, judged(&guarantee));
    }
    findings.add(
        "  passing just the smallest missions does",
        judged(&failing_teams_over(&form, smallest)?),
    );
    Ok(())
}

impl Row {
    /// Sets a value that we `found`, and write as `ours`, beside this row's.
    fn judge_value(&self, findings: &mut Findings, result: &str, ours: &str, found: f64) {
        let agrees = (found - self.value).abs() <= self.error;
        let published = format!("{:.3} ± {}", self.value, self.error);
        if self.players == 5 {
            findings.compare(result, published, ours, agrees, MISPRINT);
        } else {
            findings.check(result, published, ours, agrees);
        }
    }
}
