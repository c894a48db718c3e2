//! NashConv against time and against iterations, as an SVG with logarithmic axes.

use std::path::Path;

use plotters::prelude::*;

use super::{Area, COLOURS, Drawn, FONT, save};
use crate::failure::Failure;

#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub(crate) iterations: f64,
    pub(crate) seconds: f64,
    pub(crate) nash_conv: f64,
}

pub(crate) struct Curve<'a> {
    pub(crate) name: &'a str,
    pub(crate) points: &'a [Point],
}

/// Draws each curve that has points, and marks the exact LP's time if there is one.
pub(crate) fn convergence(
    path: &Path,
    title: &str,
    curves: &[Curve<'_>],
    lp_seconds: Option<f64>,
) -> Result<(), Failure> {
    let curves: Vec<_> = curves
        .iter()
        .filter(|curve| !curve.points.is_empty())
        .zip(COLOURS.into_iter().cycle())
        .collect();
    let legend: Vec<_> = curves
        .iter()
        .map(|(curve, colour)| (curve.name, *colour))
        .chain(lp_seconds.map(|_| ("lp (exact)", BLACK)))
        .collect();
    save(path, title, &legend, |panels| {
        let (left, right) = panels.split_horizontally(480);
        panel(&left, "seconds", &curves, |point| point.seconds, lp_seconds)?;
        panel(
            &right,
            "iterations",
            &curves,
            |point| point.iterations,
            None,
        )
    })
}

fn panel(
    area: &Area<'_>,
    axis: &str,
    curves: &[(&Curve<'_>, RGBColor)],
    x: fn(&Point) -> f64,
    mark: Option<f64>,
) -> Drawn {
    // An exact answer, or rounding noise, is drawn at the floor.
    let place = |point: &Point| {
        (
            x(point).max(1e-9).log10(),
            point.nash_conv.max(1e-16).log10(),
        )
    };
    let shown = |curve: &Curve<'_>| {
        curve
            .points
            .iter()
            .filter(|point| point.iterations > 0.0)
            .map(place)
            .collect::<Vec<_>>()
    };
    let all: Vec<_> = curves.iter().flat_map(|(curve, _)| shown(curve)).collect();
    let mark = mark.map(|seconds| seconds.max(1e-9).log10());
    let (across, up) = (
        decades(all.iter().map(|point| point.0).chain(mark)),
        decades(all.iter().map(|point| point.1)),
    );

    let mut chart = ChartBuilder::on(area)
        .margin(10)
        .margin_right(24)
        .x_label_area_size(44)
        .y_label_area_size(62)
        .build_cartesian_2d(across.clone(), up.clone())?;
    let ticks = |range: &std::ops::Range<f64>| (range.end - range.start) as usize + 1;
    let power = |exponent: &f64| format!("1e{}", exponent.round() + 0.0);
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(axis)
        .y_desc("NashConv")
        .x_labels(ticks(&across))
        .y_labels(ticks(&up))
        .x_label_formatter(&power)
        .y_label_formatter(&power);
    mesh.max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .label_style((FONT, 15))
        .draw()?;
    for (curve, colour) in curves {
        chart.draw_series(LineSeries::new(shown(curve), colour.stroke_width(2)))?;
    }
    if let Some(mark) = mark {
        chart.draw_series(DashedLineSeries::new(
            [(mark, up.start), (mark, up.end)],
            6,
            4,
            BLACK.stroke_width(2),
        ))?;
    }
    Ok(())
}

/// Whole exponents around all of `exponents`, at least one apart.
fn decades(exponents: impl Iterator<Item = f64>) -> std::ops::Range<f64> {
    let (low, high) = exponents
        .map(|exponent| (exponent, exponent))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or((0.0, 0.0));
    low.floor()..high.ceil().max(low.floor() + 1.0)
}
