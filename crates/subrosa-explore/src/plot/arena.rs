//! Agents' results by role and by table size, and the shares of endings, with their intervals.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

use plotters::prelude::*;
use subrosa_arena::{AgentStatistics, Rate, Statistics};

use super::{Area, Drawn, FONT, PANEL_WIDTH, colour, figure, label};
use crate::error::{ExploreError, save};

/// The most characters in a row's name.
const LONGEST_ROW_NAME: usize = 24;
/// The part of a row's height over which its series are spread.
const SPREAD: f64 = 0.6;

/// How the agents of an arena did, by role and by table size, with 95% intervals.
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

/// A measured number, and its 95% interval.
#[derive(Clone, Copy)]
struct Estimate {
    value: f64,
    interval: [f64; 2],
}

impl From<&Rate> for Estimate {
    fn from(rate: &Rate) -> Self {
        Self {
            value: rate.win_rate(),
            interval: rate.interval(),
        }
    }
}

/// Named rows, from the top, with a dot and a whisker for each series.
struct Panel {
    axis: &'static str,
    rows: Vec<String>,
    /// A colour, and an estimate for some of the rows.
    series: Vec<(RGBColor, Vec<Option<Estimate>>)>,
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
        figure(&self.title, &legend, &|panels| {
            let (left, right) = panels.split_horizontally(PANEL_WIDTH);
            let (top, bottom) = right.split_vertically(62.percent_height());
            self.win_rates_by_role().draw(&left)?;
            self.win_rates_by_size().draw(&top)?;
            self.endings().draw(&bottom)
        })
    }

    /// Writes the picture to `path`, which should end in `.svg`.
    ///
    /// # Errors
    ///
    /// If it cannot be drawn or written. An earlier file is then left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), ExploreError> {
        save(path.as_ref(), &self.svg()?)
    }

    fn agents(&self) -> impl Iterator<Item = &'s AgentStatistics> {
        self.statistics.agents.values()
    }

    /// A panel with a series for each agent.
    fn panel(
        &self,
        axis: &'static str,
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

    fn win_rates_by_role(&self) -> Panel {
        let roles = self.roles();
        let axis = "win rate by role, with 95% intervals";
        self.panel(axis, roles.clone(), &|agent, row| match row {
            0 => Some((&agent.overall).into()),
            _ => agent.roles.get(&roles[row]).map(Estimate::from),
        })
    }

    fn win_rates_by_size(&self) -> Panel {
        let sizes: BTreeSet<_> = self.agents().flat_map(|agent| agent.sizes.keys()).collect();
        let sizes: Vec<_> = sizes.into_iter().collect();
        let rows = sizes.iter().map(|size| format!("{size} players")).collect();
        self.panel("win rate by table size", rows, &|agent, row| {
            agent.sizes.get(sizes[row]).map(Estimate::from)
        })
    }

    fn endings(&self) -> Panel {
        let rows: Vec<String> = self.statistics.endings.keys().cloned().collect();
        let share = |name: &String| Some(Estimate::from(&self.statistics.ending(name)));
        Panel {
            axis: "share of games",
            series: vec![(BLACK, rows.iter().map(share).collect())],
            rows,
        }
    }
}

impl Panel {
    /// The stretch of the axis that holds every interval, with a margin.
    fn span(&self) -> Range<f64> {
        let estimates = self.series.iter().flat_map(|(_, estimates)| estimates);
        let ends = estimates.flatten().flat_map(|estimate| estimate.interval);
        let low = ends.clone().fold(1.0, f64::min);
        let high = ends.fold(0.0, f64::max);
        if low < high {
            (low - 0.02).max(0.0)..(high + 0.02).min(1.0)
        } else {
            0.0..1.0
        }
    }

    /// Row `n` is at a height of `-n`.
    fn draw(&self, area: &Area<'_>) -> Drawn {
        let heights = 0.5 - self.rows.len().max(1) as f64..0.5;
        let mut chart = ChartBuilder::on(area)
            .margin(8)
            .margin_right(24)
            .x_label_area_size(40)
            .y_label_area_size(124)
            .build_cartesian_2d(self.span(), heights)?;
        let row_name = |y: &f64| match self.rows.get(-y.round() as usize) {
            Some(name) if y.fract().abs() < 1e-6 => label(name, LONGEST_ROW_NAME),
            _ => String::new(),
        };
        chart
            .configure_mesh()
            .x_desc(self.axis)
            .x_labels(6)
            .y_labels(self.rows.len() + 1)
            .x_label_formatter(&|x| format!("{x:.2}"))
            .y_label_formatter(&row_name)
            .disable_y_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 15))
            .draw()?;
        for (index, (colour, estimates)) in self.series.iter().enumerate() {
            let offset = SPREAD * ((index as f64 + 0.5) / self.series.len() as f64 - 0.5);
            for (row, estimate) in estimates.iter().enumerate() {
                let Some(estimate) = estimate else {
                    continue;
                };
                let y = -(row as f64) - offset;
                let whisker = estimate.interval.map(|x| (x, y));
                chart.draw_series([PathElement::new(whisker, colour.stroke_width(2))])?;
                chart.draw_series([Circle::new((estimate.value, y), 3, colour.filled())])?;
            }
        }
        Ok(())
    }
}
