//! Agents' results by role and by table size, and the shares of endings, with their intervals.

use std::collections::BTreeSet;
use std::path::Path;

use plotters::prelude::*;
use subrosa_arena::{AgentStatistics, Mean, Rate, Statistics};

use super::dots::{Axis, Estimate, Panel};
use super::{Area, Drawn, PANEL_WIDTH, colour, figure};
use crate::error::{ExploreError, save};

/// How the agents of an arena did, by role and by table size, with 95% intervals.
///
/// It leads with mean payoffs if the games [have stakes](Statistics::has_stakes), and otherwise
/// with win rates.
///
/// ```
/// use subrosa_arena::Statistics;
/// use subrosa_explore::ArenaPlot;
///
/// // `Arena::run` gives these.
/// let statistics = Statistics::default();
/// let svg = ArenaPlot::new("My match", &statistics).svg()?;
/// assert!(svg.contains("win rate by role"));
/// # Ok::<(), subrosa_explore::ExploreError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ArenaPlot<'s> {
    title: String,
    statistics: &'s Statistics,
}

impl<'s> ArenaPlot<'s> {
    /// The plot of `statistics`.
    pub fn new(title: impl Into<String>, statistics: &'s Statistics) -> Self {
        let title = title.into();
        Self { title, statistics }
    }

    /// The whole picture.
    ///
    /// # Errors
    ///
    /// If the plotting library fails.
    pub fn svg(&self) -> Result<String, ExploreError> {
        let names = self.statistics.agents.keys().enumerate();
        let legend: Vec<_> = names
            .map(|(index, name)| (name.as_str(), colour(index)))
            .collect();
        figure(&self.title, &legend, &|panels| self.draw(panels))
    }

    /// Writes the picture to `path`, which should end in `.svg`.
    ///
    /// # Errors
    ///
    /// If it cannot be drawn or written. An earlier file is then left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), ExploreError> {
        save(path.as_ref(), &self.svg()?)
    }

    fn draw(&self, panels: &Area<'_>) -> Drawn {
        let (left, right) = panels.split_horizontally(PANEL_WIDTH);
        let (top, bottom) = right.split_vertically(62.percent_height());
        self.endings().draw(&bottom)?;
        if !self.statistics.has_stakes() {
            self.win_rates_by_role().draw(&left)?;
            return self.win_rates_by_size().draw(&top);
        }
        self.win_rates_by_role().draw(&top)?;
        if self.sizes().len() < 2 {
            return self.payoffs_by_role().draw(&left);
        }
        let (upper, lower) = left.split_vertically(50.percent_height());
        self.payoffs_by_role().draw(&upper)?;
        self.payoffs_by_size().draw(&lower)
    }

    fn agents(&self) -> impl Iterator<Item = &'s AgentStatistics> {
        self.statistics.agents.values()
    }

    /// A panel with a series for each agent.
    fn panel(
        &self,
        axis: Axis,
        rows: Vec<String>,
        estimate: &dyn Fn(&AgentStatistics, usize) -> Option<Estimate>,
    ) -> Panel {
        let mut series = Vec::new();
        for (index, agent) in self.agents().enumerate() {
            let estimates = (0..rows.len()).map(|row| estimate(agent, row));
            series.push((colour(index), estimates.collect()));
        }
        Panel { axis, rows, series }
    }

    /// The rows of a panel by role. The first is for all of them together.
    fn roles(&self) -> Vec<String> {
        let roles: BTreeSet<_> = self.agents().flat_map(|agent| agent.roles.keys()).collect();
        let mut rows = vec!["all seats".to_owned()];
        rows.extend(roles.into_iter().cloned());
        rows
    }

    fn sizes(&self) -> Vec<usize> {
        let sizes: BTreeSet<_> = self.agents().flat_map(|agent| agent.sizes.keys()).collect();
        sizes.into_iter().copied().collect()
    }

    fn win_rates_by_role(&self) -> Panel {
        let roles = self.roles();
        let axis = Axis::Share("win rate by role, with 95% intervals");
        self.panel(axis, roles.clone(), &|agent, row| match row {
            0 => Some(of_rate(&agent.overall)),
            _ => agent.roles.get(&roles[row]).map(of_rate),
        })
    }

    fn payoffs_by_role(&self) -> Panel {
        let roles = self.roles();
        let axis = Axis::Amount("mean payoff by role, with 95% intervals");
        self.panel(axis, roles.clone(), &|agent, row| {
            let payoffs = agent.payoffs.as_ref()?;
            match row {
                0 => of_mean(&payoffs.overall),
                _ => of_mean(payoffs.roles.get(&roles[row])?),
            }
        })
    }

    fn win_rates_by_size(&self) -> Panel {
        let sizes = self.sizes();
        let axis = Axis::Share("win rate by table size");
        self.panel(axis, size_names(&sizes), &|agent, row| {
            agent.sizes.get(&sizes[row]).map(of_rate)
        })
    }

    fn payoffs_by_size(&self) -> Panel {
        let sizes = self.sizes();
        let axis = Axis::Amount("mean payoff by table size");
        self.panel(axis, size_names(&sizes), &|agent, row| {
            of_mean(agent.payoffs.as_ref()?.sizes.get(&sizes[row])?)
        })
    }

    fn endings(&self) -> Panel {
        let rows: Vec<String> = self.statistics.endings.keys().cloned().collect();
        let share = |name: &String| Some(of_rate(&self.statistics.ending(name)));
        Panel {
            axis: Axis::Share("share of games"),
            series: vec![(BLACK, rows.iter().map(share).collect())],
            rows,
        }
    }
}

fn size_names(sizes: &[usize]) -> Vec<String> {
    sizes.iter().map(|size| format!("{size} players")).collect()
}

fn of_rate(rate: &Rate) -> Estimate {
    Estimate {
        value: rate.win_rate(),
        interval: rate.interval(),
    }
}

/// `None` for a mean that is past floating point. One without an interval is drawn as a bare dot.
fn of_mean(mean: &Mean) -> Option<Estimate> {
    let value = mean.value();
    let interval = mean.interval().unwrap_or([value; 2]);
    value.is_finite().then_some(Estimate { value, interval })
}
