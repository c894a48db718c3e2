//! Statistics as tables for people.

use std::fmt;

use subrosa_core::Rational;
use subrosa_core::text::{counted, grouped, write_table};

use super::{AgentStatistics, Mean, Rate, Span, Statistics};

/// Which figures an agent's row has after its seats.
#[derive(Clone, Copy)]
enum Columns {
    PayoffFirst,
    WinsFirst,
    WinsAlone,
}

impl Columns {
    fn row(self, start: [String; 2], wins: [String; 2], payoff: [String; 2]) -> Vec<String> {
        match self {
            Self::PayoffFirst => [start, payoff, wins].concat(),
            Self::WinsFirst => [start, wins, payoff].concat(),
            Self::WinsAlone => [start, wins].concat(),
        }
    }
}

fn rate_cells(rate: &Rate) -> [String; 2] {
    let [low, high] = rate.interval();
    [
        format!("{:.3}", rate.win_rate()),
        format!("{low:.3} to {high:.3}"),
    ]
}

/// Writes a payoff to three places, or to four figures where the game's scale calls for that.
fn amount(payoff: f64, scale: f64) -> String {
    if scale == 0.0 || (0.1..1e9).contains(&scale) {
        format!("{payoff:.3}")
    } else {
        format!("{payoff:.3e}")
    }
}

fn mean_cells(mean: &Mean, scale: f64) -> [String; 2] {
    let interval = match mean.interval() {
        Some([low, high]) => format!("{} to {}", amount(low, scale), amount(high, scale)),
        None => "unknown".to_owned(),
    };
    [amount(mean.value(), scale), interval]
}

/// Each of an agent's rows: all its seats, each role, and each table size if there are several.
fn groups<'a>(name: &str, agent: &'a AgentStatistics) -> Vec<(String, &'a Rate, Option<&'a Mean>)> {
    let payoffs = agent.payoffs.as_ref();
    let overall = payoffs.map(|payoffs| &payoffs.overall);
    let mut groups = vec![(name.to_owned(), &agent.overall, overall)];
    for (role, rate) in &agent.roles {
        let mean = payoffs.and_then(|payoffs| payoffs.roles.get(role));
        groups.push((format!("  as {role}"), rate, mean));
    }
    if agent.sizes.len() > 1 {
        for (size, rate) in &agent.sizes {
            let mean = payoffs.and_then(|payoffs| payoffs.sizes.get(size));
            groups.push((format!("  of {size} players"), rate, mean));
        }
    }
    groups
}

impl Statistics {
    fn columns(&self) -> Columns {
        let is = |span: &Option<Span>, payoff| span.as_ref().is_none_or(|span| span.most == payoff);
        let payoff_is_win_rate =
            is(&self.winning_payoffs, Rational::ONE) && is(&self.other_payoffs, Rational::ZERO);
        if self.has_stakes() {
            Columns::PayoffFirst
        } else if payoff_is_win_rate || self.games_without_payoffs > 0 {
            Columns::WinsAlone
        } else {
            Columns::WinsFirst
        }
    }

    /// The size of the largest payoff.
    fn scale(&self) -> f64 {
        let spans = self.winning_payoffs.iter().chain(&self.other_payoffs);
        let ends = spans.flat_map(|span| [&span.least, &span.most]);
        ends.map(Rational::abs).max().unwrap_or_default().to_f64()
    }

    fn agent_rows(&self) -> Vec<Vec<String>> {
        let columns = self.columns();
        let scale = self.scale();
        let mut rows = vec![columns.row(
            ["Agent", "Seats"].map(String::from),
            ["Win rate", "95% interval"].map(String::from),
            ["Mean payoff", "95% interval"].map(String::from),
        )];
        for (name, agent) in self.ranking() {
            for (label, rate, mean) in groups(name, agent) {
                let payoff = mean.map(|mean| mean_cells(mean, scale)).unwrap_or_default();
                rows.push(columns.row([label, grouped(rate.seats())], rate_cells(rate), payoff));
            }
        }
        rows
    }

    fn ending_rows(&self) -> Vec<Vec<String>> {
        let mut rows = vec![
            ["Ending", "Games", "Share", "95% interval"]
                .map(String::from)
                .into(),
        ];
        for (name, &games) in &self.endings {
            rows.push(
                [
                    [name.clone(), grouped(games)],
                    rate_cells(&self.ending(name)),
                ]
                .concat(),
            );
        }
        rows
    }
}

/// Writes a table of the agents, [best first](Statistics::ranking), and one of the endings.
impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_table(f, &[vec!["Games".to_owned(), grouped(self.games)]])?;
        writeln!(f)?;
        write_table(f, &self.agent_rows())?;
        if self.games_without_payoffs > 0 {
            let games = counted(self.games_without_payoffs, "game");
            writeln!(f, "No mean payoffs: the records of {games} have none.")?;
        }
        writeln!(f)?;
        write_table(f, &self.ending_rows())
    }
}
