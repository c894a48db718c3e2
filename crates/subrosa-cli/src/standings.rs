//! An arena's statistics, for people and for scripts. `arena` and `report` print the same.

use std::path::Path;

use indicatif::HumanCount;
use serde_json::{Value, json};
use subrosa::arena::{AgentStatistics, Experiment, Rate, Report, Statistics};

use crate::context::Context;
use crate::failure::Failure;
use crate::output::{Page, print_json, row};
use crate::plot;

/// The most numbers in a JSON list of missing or doubled games.
const MOST_LISTED: usize = 10_000;

pub(crate) fn show(context: &Context, report: &Report, plot: Option<&Path>) -> Result<(), Failure> {
    let (experiment, statistics) = (report.experiment.as_ref(), &report.statistics);
    if context.json {
        print_json(&to_json(report))
    } else {
        to_page(experiment, statistics).print()
    }?;
    plot.into_iter().try_for_each(|path| {
        plot::win_rates(
            path,
            experiment.map_or("games", Experiment::game),
            statistics,
        )
    })
}

fn to_json(report: &Report) -> Value {
    let (game, statistics) = (
        report.experiment.as_ref().map(Experiment::game),
        &report.statistics,
    );
    let rate = |rate: &Rate| json!({"seats": rate.seats(), "win_rate": rate.win_rate(), "interval": rate.interval()});
    let agent = |agent: &AgentStatistics| {
        let mut object = rate(&agent.overall);
        object["roles"] = agent
            .roles
            .iter()
            .map(|(role, found)| (role, rate(found)))
            .collect();
        object["players"] = agent
            .sizes
            .iter()
            .map(|(size, found)| (size.to_string(), rate(found)))
            .collect();
        object
    };
    let endings = || {
        statistics
            .endings
            .keys()
            .map(|name| (name, statistics.ending(name)))
    };
    json!({
        "game": game,
        "games": statistics.games,
        "endings": endings().map(|(name, share)| (name, share.win_rate())).collect::<Value>(),
        "ending_intervals": endings().map(|(name, share)| (name, share.interval().to_vec())).collect::<Value>(),
        "agents": statistics.agents.iter().map(|(name, found)| (name, agent(found))).collect::<Value>(),
        "missing": report.missing().take(MOST_LISTED).collect::<Value>(),
        "missing_count": report.num_missing(),
        "doubled": report.doubled.iter().copied().take(MOST_LISTED).collect::<Value>(),
        "doubled_count": report.doubled.len(),
    })
}

fn to_page(experiment: Option<&Experiment>, statistics: &Statistics) -> Page {
    let interval = |rate: &Rate| format!("{:.3} to {:.3}", rate.interval()[0], rate.interval()[1]);
    let line = |name: String, rate: &Rate| {
        row![
            name,
            HumanCount(rate.seats()),
            format!("{:.3}", rate.win_rate()),
            interval(rate)
        ]
    };
    let mut agents = vec![row!["Agent", "Seats", "Win rate", "95% interval"]];
    for (name, agent) in &statistics.agents {
        agents.push(line(name.clone(), &agent.overall));
        agents.extend(
            agent
                .roles
                .iter()
                .map(|(role, rate)| line(format!("  as {role}"), rate)),
        );
        agents.extend(
            agent
                .sizes
                .iter()
                .filter(|_| agent.sizes.len() > 1)
                .map(|(size, rate)| line(format!("  of {size} players"), rate)),
        );
    }
    let mut endings = vec![row!["Ending", "Games", "Share", "95% interval"]];
    for (name, &games) in &statistics.endings {
        endings.push(row![
            name,
            HumanCount(games),
            format!("{:.3}", statistics.ending(name).win_rate()),
            interval(&statistics.ending(name))
        ]);
    }
    let mut facts: Vec<_> = experiment
        .map(|experiment| row!["Arena", experiment])
        .into_iter()
        .collect();
    facts.push(row!["Games", HumanCount(statistics.games)]);
    let mut page = Page::default();
    page.table(&facts)
        .line("")
        .table(&agents)
        .line("")
        .table(&endings);
    page
}
