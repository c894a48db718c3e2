//! NashConv against time and against iterations, on logarithmic axes.

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use plotters::prelude::*;

use super::{Area, Drawn, FONT, PANEL_WIDTH, colour, figure};
use crate::error::{ExploreError, save};

/// A logarithmic axis has no zero, so anything less than these is drawn at them.
const LEAST_TIME: f64 = 1e-9;
const LEAST_NASH_CONV: f64 = 1e-16;
const MOST_TICKS: usize = 20;

/// One measurement of an iterative solver.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The iterations so far.
    pub iterations: u64,
    /// The time so far.
    pub time: Duration,
    /// What the players could gain in all by changing their own strategies. It is 0 at an
    /// equilibrium.
    pub nash_conv: f64,
}

impl Point {
    /// The NashConv after so many iterations and so much time.
    pub fn new(iterations: u64, time: Duration, nash_conv: f64) -> Self {
        Self {
            iterations,
            time,
            nash_conv,
        }
    }

    fn has_a_place(&self) -> bool {
        self.iterations > 0 && self.nash_conv.is_finite()
    }
}

/// How fast solvers near an equilibrium: their NashConv against time and against iterations.
///
/// ```
/// use std::time::Duration;
/// use subrosa_explore::{ConvergencePlot, Point};
///
/// let ms = Duration::from_millis;
/// let measured = [Point::new(10, ms(1), 0.2), Point::new(1_000, ms(100), 0.004)];
/// let svg = ConvergencePlot::new("My game")
///     .curve("my solver", measured)
///     .exact("lp", ms(50))
///     .svg()?;
/// assert!(svg.contains("my solver") && svg.contains("lp (exact)"));
/// # Ok::<(), subrosa_explore::ExploreError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ConvergencePlot {
    title: String,
    curves: Vec<(String, Vec<Point>)>,
    /// An exact solver's entry in the legend, and its seconds.
    exact: Option<(String, f64)>,
}

impl ConvergencePlot {
    /// A plot with no curves yet.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            curves: Vec::new(),
            exact: None,
        }
    }

    /// Adds a solver's measurements, in order.
    ///
    /// Those at iteration 0 or with a NashConv that is not finite are left out, and so is a curve
    /// that has no others.
    pub fn curve(
        mut self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        let points: Vec<_> = points.into_iter().filter(Point::has_a_place).collect();
        if !points.is_empty() {
            self.curves.push((name.into(), points));
        }
        self
    }

    /// Marks the time that an exact solver took, with a dashed line.
    pub fn exact(mut self, name: impl Into<String>, time: Duration) -> Self {
        self.exact = Some((format!("{} (exact)", name.into()), time.as_secs_f64()));
        self
    }

    /// The whole picture.
    ///
    /// # Errors
    ///
    /// If the plotting library fails.
    pub fn svg(&self) -> Result<String, ExploreError> {
        let mut legend = Vec::new();
        for (index, (name, _)) in self.curves.iter().enumerate() {
            legend.push((name.as_str(), colour(index)));
        }
        if let Some((name, _)) = &self.exact {
            legend.push((name.as_str(), BLACK));
        }
        let exact_seconds = self.exact.as_ref().map(|&(_, seconds)| seconds);
        figure(&self.title, &legend, &|panels| {
            let (left, right) = panels.split_horizontally(PANEL_WIDTH);
            self.panel(
                &left,
                "seconds",
                |point| point.time.as_secs_f64(),
                exact_seconds,
            )?;
            self.panel(&right, "iterations", |point| point.iterations as f64, None)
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

    /// Draws NashConv against `x`, and a vertical line at `mark`. Coordinates are powers of ten.
    fn panel(&self, area: &Area<'_>, axis: &str, x: fn(&Point) -> f64, mark: Option<f64>) -> Drawn {
        let place = |point: &Point| {
            let across = x(point).max(LEAST_TIME).log10();
            let up = point.nash_conv.max(LEAST_NASH_CONV).log10();
            (across, up)
        };
        let lines: Vec<Vec<(f64, f64)>> = self
            .curves
            .iter()
            .map(|(_, points)| points.iter().map(place).collect())
            .collect();
        let mark = mark.map(|seconds| seconds.max(LEAST_TIME).log10());
        let across = decades(lines.iter().flatten().map(|point| point.0).chain(mark));
        let up = decades(lines.iter().flatten().map(|point| point.1));

        let mut chart = ChartBuilder::on(area)
            .margin(10)
            .margin_right(24)
            .x_label_area_size(44)
            .y_label_area_size(62)
            .build_cartesian_2d(across.clone(), up.clone())?;
        let ticks = |range: &Range<f64>| MOST_TICKS.min((range.end - range.start) as usize + 1);
        // Adding zero turns -0 into 0.
        let power = |exponent: &f64| format!("1e{}", exponent.round() + 0.0);
        chart
            .configure_mesh()
            .x_desc(axis)
            .y_desc("NashConv")
            .x_labels(ticks(&across))
            .y_labels(ticks(&up))
            .x_label_formatter(&power)
            .y_label_formatter(&power)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 15))
            .draw()?;
        for (index, line) in lines.into_iter().enumerate() {
            if let [only] = line[..] {
                chart.draw_series([Circle::new(only, 3, colour(index).filled())])?;
            } else {
                chart.draw_series(LineSeries::new(line, colour(index).stroke_width(2)))?;
            }
        }
        if let Some(mark) = mark {
            let ends = [(mark, up.start), (mark, up.end)];
            chart.draw_series(DashedLineSeries::new(ends, 6, 4, BLACK.stroke_width(2)))?;
        }
        Ok(())
    }
}

/// Whole exponents around all of `exponents`, at least one apart.
fn decades(exponents: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let low = exponents.clone().reduce(f64::min).unwrap_or(0.0).floor();
    let high = exponents.reduce(f64::max).unwrap_or(0.0).ceil();
    low..high.max(low + 1.0)
}
