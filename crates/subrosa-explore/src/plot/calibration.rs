//! How often seats were evil, against the chance that a model gave them.

use std::path::Path;

use plotters::prelude::*;
use subrosa_advice::Score;

use super::{Area, Drawn, FONT, PANEL_WIDTH, colour, figure};
use crate::error::{ExploreError, save};

const MOMENTS: [(&str, &str); 2] = [("mid", "In the middle of a game"), ("end", "At the end")];
/// A point of fewer seats than this is mostly noise.
const FEWEST_SEATS: usize = 10;
/// The standard errors on each side of a 95% interval.
const Z_95: f64 = 1.96;

/// A reliability diagram of a fit's [`Score`]s, with a panel for each moment and a line for each game.
///
/// A well-calibrated model lies on the diagonal. The bars are 95% intervals that take the seats to be
/// independent, and points of under 10 seats are left out.
#[derive(Clone, Debug)]
pub struct CalibrationPlot {
    title: String,
    scores: Vec<Score>,
}

impl CalibrationPlot {
    /// The plot of `scores`, such as a fit's held-out ones.
    pub fn new(title: impl Into<String>, scores: &[Score]) -> Self {
        Self {
            title: title.into(),
            scores: scores.to_vec(),
        }
    }

    /// The whole picture.
    ///
    /// # Errors
    ///
    /// If the plotting library fails.
    pub fn svg(&self) -> Result<String, ExploreError> {
        let mut games: Vec<&str> = self.scores.iter().map(|score| score.game).collect();
        games.dedup();
        let legend: Vec<_> = games.into_iter().zip((0..).map(colour)).collect();
        figure(&self.title, &legend, &|panels| {
            let (left, right) = panels.split_horizontally(PANEL_WIDTH);
            self.panel(&left, MOMENTS[0], &legend)?;
            self.panel(&right, MOMENTS[1], &legend)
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

    fn panel(
        &self,
        area: &Area<'_>,
        (moment, caption): (&str, &str),
        legend: &[(&str, RGBColor)],
    ) -> Drawn {
        let mut chart = ChartBuilder::on(area)
            .caption(caption, (FONT, 18))
            .margin(10)
            .margin_right(24)
            .x_label_area_size(44)
            .y_label_area_size(62)
            .build_cartesian_2d(0.0..1.0, 0.0..1.0)?;
        chart
            .configure_mesh()
            .x_desc("stated chance of being evil")
            .y_desc("share that were evil")
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 15))
            .draw()?;
        chart.draw_series(LineSeries::new([(0.0, 0.0), (1.0, 1.0)], BLACK.mix(0.4)))?;
        for &(game, colour) in legend {
            let scores = self.scores.iter();
            let bins = scores
                .filter(|score| score.game == game && score.moment == moment)
                .flat_map(|score| &score.calibration)
                .filter(|bin| bin.seats >= FEWEST_SEATS);
            let points = bins.clone().map(|bin| (bin.stated, bin.observed));
            chart.draw_series(
                LineSeries::new(points, colour.filled().stroke_width(2)).point_size(3),
            )?;
            chart.draw_series(bins.map(|bin| {
                let half = Z_95 * (bin.observed * (1.0 - bin.observed) / bin.seats as f64).sqrt();
                let ends =
                    [-half, half].map(|half| (bin.stated, (bin.observed + half).clamp(0.0, 1.0)));
                PathElement::new(ends, colour)
            }))?;
        }
        Ok(())
    }
}
