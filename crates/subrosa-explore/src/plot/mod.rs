//! Plots, as SVG.

#[cfg(feature = "arena")]
mod arena;
#[cfg(feature = "advice")]
mod calibration;
mod convergence;
#[cfg(feature = "arena")]
mod dots;

use plotters::coord::Shift;
use plotters::prelude::*;
use subrosa_core::text::{plain, shortened};

use crate::ExploreError;
#[cfg(feature = "arena")]
pub use arena::ArenaPlot;
#[cfg(feature = "advice")]
pub use calibration::CalibrationPlot;
pub use convergence::{ConvergencePlot, Point};

/// Paul Tol's muted colours, which stay apart under colour blindness.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0x33, 0x22, 0x88),
    RGBColor(0xcc, 0x66, 0x77),
    RGBColor(0x11, 0x77, 0x33),
    RGBColor(0x88, 0xcc, 0xee),
    RGBColor(0x88, 0x22, 0x55),
    RGBColor(0xdd, 0xcc, 0x77),
    RGBColor(0x44, 0xaa, 0x99),
    RGBColor(0xaa, 0x44, 0x99),
];
const FONT: &str = "sans-serif";

// Sizes, in pixels.
const PANEL_WIDTH: u32 = 480;
const LEAST_HEIGHT: u32 = 480;
const LEGEND_ROW: u32 = 24;
/// The legend's width apart from its text, and its height apart from its rows.
const LEGEND_MARGIN: (u32, u32) = (50, 80);
const CHARACTER_WIDTH: u32 = 8;

/// The most characters of a name in the legend.
const LONGEST_NAME: usize = 60;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The colour of the series with this index.
fn colour(index: usize) -> RGBColor {
    // Steps of this part of a turn never repeat a hue, and keep each far from the last few.
    const GOLDEN_ANGLE: f64 = 0.381_966;
    COLOURS.get(index).copied().unwrap_or_else(|| {
        let hue = (index as f64 * GOLDEN_ANGLE).fract();
        let (red, green, blue) = HSLColor(hue, 0.8, 0.45).rgb();
        RGBColor(red, green, blue)
    })
}

/// A user's text, in at most `longest` characters and with none that XML forbids.
fn label(text: &str, longest: usize) -> String {
    shortened(&plain(text), longest - 1)
}

/// A picture with a title, the panels that `draw` makes, and a legend.
fn figure(
    title: &str,
    legend: &[(&str, RGBColor)],
    draw: &dyn Fn(&Area<'_>) -> Drawn,
) -> Result<String, ExploreError> {
    let legend: Vec<_> = legend
        .iter()
        .map(|&(name, colour)| (label(name, LONGEST_NAME), colour))
        .collect();
    let mut svg = String::new();
    draw_figure(&mut svg, &plain(title), &legend, draw)
        .map_err(|error| ExploreError::Drawing(error.to_string()))?;
    Ok(svg)
}

fn draw_figure(
    svg: &mut String,
    title: &str,
    legend: &[(String, RGBColor)],
    draw: &dyn Fn(&Area<'_>) -> Drawn,
) -> Drawn {
    let lengths = legend.iter().map(|(name, _)| name.chars().count() as u32);
    let width = 2 * PANEL_WIDTH + LEGEND_MARGIN.0 + CHARACTER_WIDTH * lengths.max().unwrap_or(0);
    let height = LEAST_HEIGHT.max(LEGEND_MARGIN.1 + LEGEND_ROW * legend.len() as u32);
    let page = SVGBackend::with_string(svg, (width, height)).into_drawing_area();
    page.fill(&WHITE)?;
    let (panels, key) = page
        .margin(12, 4, 4, 4)
        .titled(title, (FONT, 24))?
        .split_horizontally(2 * PANEL_WIDTH);
    draw(&panels)?;
    for ((name, colour), y) in legend.iter().zip((30..).step_by(LEGEND_ROW as usize)) {
        key.draw(&PathElement::new([(0, y), (24, y)], colour.stroke_width(2)))?;
        key.draw(&Text::new(name.as_str(), (32, y - 6), (FONT, 16)))?;
    }
    page.present()
}
