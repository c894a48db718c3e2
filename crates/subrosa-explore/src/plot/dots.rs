//! A dot plot: named rows, with a dot and a whisker for each series in each.

use std::ops::Range;

use plotters::prelude::*;

use super::{Area, Drawn, FONT, label};

/// The most characters in a row's name.
const LONGEST_ROW_NAME: usize = 24;
/// The part of a row's height over which its series are spread.
const SPREAD: f64 = 0.6;
/// The space on either side of the outermost whiskers, as a part of what the axis can show.
const MARGIN: f64 = 0.02;

/// A measured number, and its 95% interval.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub(super) value: f64,
    pub(super) interval: [f64; 2],
}

/// What a panel measures, with its caption.
#[derive(Clone, Copy)]
pub(super) enum Axis {
    /// From 0 to 1.
    Share(&'static str),
    /// Of any size and sign. The axis always shows 0.
    Amount(&'static str),
}

pub(super) struct Panel {
    pub(super) axis: Axis,
    /// From the top.
    pub(super) rows: Vec<String>,
    /// A colour, and an estimate for some of the rows.
    pub(super) series: Vec<(RGBColor, Vec<Option<Estimate>>)>,
}

/// How numbers are placed on an axis.
struct Scale {
    caption: String,
    /// Every number is divided by this.
    unit: f64,
    span: Range<f64>,
    /// The decimal places of a tick.
    places: usize,
}

impl Scale {
    /// For shares from `low` to `high`.
    fn of_shares(caption: &str, low: f64, high: f64) -> Self {
        let span = if low < high {
            (low - MARGIN).max(0.0)..(high + MARGIN).min(1.0)
        } else {
            0.0..1.0
        };
        Self {
            caption: caption.to_owned(),
            unit: 1.0,
            span,
            places: 2,
        }
    }

    /// For amounts from `low` to `high`. Very large or small ones are shown in a power of ten.
    fn of_amounts(caption: &str, low: f64, high: f64) -> Self {
        let low = low.min(0.0);
        let high = high.max(0.0);
        let size = Some(high.max(-low)).filter(|size| size.is_normal());
        let size = size.unwrap_or(1.0);
        let mut caption = caption.to_owned();
        let mut unit = 1.0;
        if !(0.1..1e5).contains(&size) {
            let exponent = size.log10().floor();
            unit = 10_f64.powf(exponent);
            caption += &format!(" (× 1e{exponent})");
        }
        let margin = 2.0 * MARGIN * (size / unit);
        Self {
            caption,
            unit,
            span: low / unit - margin..high / unit + margin,
            places: if size / unit < 20.0 { 2 } else { 0 },
        }
    }
}

impl Panel {
    fn scale(&self) -> Scale {
        let estimates = self.series.iter().flat_map(|(_, estimates)| estimates);
        let ends = estimates.flatten().flat_map(|estimate| estimate.interval);
        let low = ends.clone().reduce(f64::min).unwrap_or(0.0);
        let high = ends.reduce(f64::max).unwrap_or(0.0);
        match self.axis {
            Axis::Share(caption) => Scale::of_shares(caption, low, high),
            Axis::Amount(caption) => Scale::of_amounts(caption, low, high),
        }
    }

    /// Row `n` is at a height of `-n`.
    pub(super) fn draw(&self, area: &Area<'_>) -> Drawn {
        let scale = self.scale();
        let heights = 0.5 - self.rows.len().max(1) as f64..0.5;
        let mut chart = ChartBuilder::on(area)
            .margin(8)
            .margin_right(24)
            .x_label_area_size(40)
            .y_label_area_size(124)
            .build_cartesian_2d(scale.span, heights)?;
        let row_name = |y: &f64| match self.rows.get(-y.round() as usize) {
            Some(name) if y.fract().abs() < 1e-6 => label(name, LONGEST_ROW_NAME),
            _ => String::new(),
        };
        chart
            .configure_mesh()
            .x_desc(scale.caption)
            .x_labels(6)
            .y_labels(self.rows.len() + 1)
            .x_label_formatter(&|x| format!("{:.*}", scale.places, x + 0.0))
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
                let place = |x: f64| (x / scale.unit, -(row as f64) - offset);
                let whisker = estimate.interval.map(place);
                chart.draw_series([PathElement::new(whisker, colour.stroke_width(2))])?;
                chart.draw_series([Circle::new(place(estimate.value), 3, colour.filled())])?;
            }
        }
        Ok(())
    }
}
