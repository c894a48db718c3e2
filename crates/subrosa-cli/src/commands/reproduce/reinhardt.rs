//! Reinhardt: his program's simple agents, and his experiment with search.

use indicatif::HumanCount;
use subrosa::arena::{Experiment, Rate, Statistics};

use super::findings::Published;
use super::{Findings, Lab};
use crate::failure::Failure;

const GAME: &str = "secret-hitler:players=5-10,rules=reinhardt";
const ENDINGS: [&str; 4] = [
    "hitler-elected",
    "fascist-policies",
    "liberal-policies",
    "hitler-killed",
];
const ROLES: [&str; 3] = ["liberal", "fascist", "hitler"];
/// The standard error of a share of about 10,000 games is at most this.
const ERROR: f64 = 0.005;
/// The standard errors that his intervals imply: for Table 5, and for each role in Table 6.
const OVERALL_ERROR: f64 = 0.003;
const ROLE_ERRORS: [f64; 3] = [0.004, 0.005, 0.008];
const SHORT_SEARCH: &str = "This search has far fewer iterations than his, and is not his \
    program's: that picks all votes as one joint move by EXP3, and reuses few decks.";
const OTHER_SEARCH: &str = "Our search is stronger than his, most of all for the fascists, which \
    moves every figure at its table. His picks all votes as one joint move by EXP3, and reuses few \
    decks.";

/// An agent, and its win rate in each role.
type ByRole = (&'static str, [f64; 3]);

/// His program with simple agents alone: who sits, the endings, and the win rates.
const PROGRAM: [(&str, [f64; 4], &[ByRole]); 3] = [
    (
        "all Random",
        [0.411, 0.354, 0.089, 0.146],
        &[("random", [0.234, 0.766, 0.765])],
    ),
    (
        "all Selfish",
        [0.411, 0.340, 0.124, 0.125],
        &[("selfish", [0.250, 0.755, 0.751])],
    ),
    (
        "both",
        [0.406, 0.333, 0.131, 0.130],
        &[
            ("random", [0.235, 0.711, 0.708]),
            ("selfish", [0.283, 0.780, 0.771]),
        ],
    ),
];
/// With search at the table, the share of each of `ENDINGS`.
const TABLE_4: [f64; 4] = [0.477, 0.251, 0.154, 0.118];
/// The overall win rate of each agent of `TABLE_6`.
const TABLE_5: [f64; 3] = [0.471, 0.477, 0.417];
const TABLE_6: [ByRole; 3] = [
    ("SO-ISMCTS", [0.287, 0.773, 0.697]),
    ("Selfish", [0.286, 0.754, 0.776]),
    ("Random", [0.231, 0.695, 0.712]),
];

fn by_role(found: &Statistics, agent: &str, role: &str) -> Rate {
    found
        .agents
        .get(agent)
        .and_then(|agent| agent.roles.get(role))
        .copied()
        .unwrap_or_default()
}

pub(super) fn run(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    let games = lab.size(12_000, 100_000);
    findings.method(format!(
        "The simple agents play {} games at each kind of table, beside 12,000 of his program.",
        HumanCount(games)
    ));
    for (table, endings, agents) in PROGRAM {
        let found = lab.play(
            &Experiment::new(GAME, agents.iter().map(|&(agent, _)| agent)),
            games,
        )?;
        for (ending, share) in ENDINGS.into_iter().zip(endings) {
            findings.check_rate(
                format!("His program, {table}: {ending}"),
                Published::new(share, ERROR),
                found.ending(ending),
            );
        }
        for &(agent, rates) in agents {
            for (role, rate) in ROLES.into_iter().zip(rates) {
                findings.check_rate(
                    format!("  {agent} wins as {role}"),
                    Published::new(rate, ERROR),
                    by_role(&found, agent, role),
                );
            }
        }
    }
    experiment(lab, findings)
}

fn experiment(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    let games = lab.size(1_200, 10_108);
    let iterations = lab.size(150, 10_000);
    findings.method(format!(
        "The tables are from {} games at {} iterations a move; his are from 10,108 at 10,000.",
        HumanCount(games),
        HumanCount(iterations)
    ));
    let reason = lab.size(SHORT_SEARCH, OTHER_SEARCH);
    let agents = [
        &*format!("so-ismcts:preset=reinhardt,iterations={iterations}"),
        "selfish",
        "random",
    ];
    let found = lab.play_and_keep("reinhardt", &Experiment::new(GAME, agents), games)?;
    for (ending, share) in ENDINGS.into_iter().zip(TABLE_4) {
        findings.compare_rate(
            format!("Table 4: {ending}"),
            Published::new(share, ERROR),
            found.ending(ending),
            reason,
        );
    }
    let overall = agents.map(|agent| {
        found
            .agents
            .get(agent)
            .map(|agent| agent.overall)
            .unwrap_or_default()
    });
    for (index, (name, rates)) in TABLE_6.into_iter().enumerate() {
        findings.compare_rate(
            format!("Tables 5 and 6: {name} wins"),
            Published::new(TABLE_5[index], OVERALL_ERROR),
            overall[index],
            reason,
        );
        for ((role, rate), error) in ROLES.into_iter().zip(rates).zip(ROLE_ERRORS) {
            findings.compare_rate(
                format!("  as {role}"),
                Published::new(rate, error),
                by_role(&found, agents[index], role),
                reason,
            );
        }
    }
    let [search, selfish, _] = overall;
    let published = TABLE_5[0] - TABLE_5[1];
    let ours = search.win_rate() - selfish.win_rate();
    let [search_low, search_high] = search.interval();
    let [selfish_low, selfish_high] = selfish.interval();
    let is_level = search_low <= selfish_high && selfish_low <= search_high;
    findings.compare(
        "SO-ISMCTS is level with Selfish",
        format!("{published:+.3}"),
        format!("{ours:+.3}"),
        is_level,
        reason,
    );
    for index in [0, 1] {
        let result = format!("{} leads Random", TABLE_6[index].0);
        findings.check_lead(
            result,
            [TABLE_5[index], TABLE_5[2]],
            [overall[index], overall[2]],
            lab.arguments.full,
        );
    }
    // A quick run has too few games at each size.
    if lab.arguments.full {
        let rate = |agent, size| Some(found.agents.get(agent)?.sizes.get(&size)?.win_rate());
        let last = (5..=10)
            .filter(|&size| {
                agents[..2]
                    .iter()
                    .all(|&agent| rate(agent, size) > rate("random", size))
            })
            .count();
        findings.check(
            "Figure 3: table sizes at which Random is last",
            "6 of 6",
            format!("{last} of 6"),
            last == 6,
        );
    }
    Ok(())
}
