//! Plots, as SVG files.

mod convergence;
mod win_rates;

use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;
use subrosa::replace_file;

use crate::failure::Failure;
use crate::files::{check_output, extension};
use crate::output::plain;
pub(crate) use convergence::{Curve, Point, convergence};
pub(crate) use win_rates::win_rates;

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

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Refuses a path to which a plot cannot or must not be written.
pub(crate) fn check_path(path: &Path, game: &str, other: Option<&Path>) -> Result<(), Failure> {
    if extension(path) == "svg" {
        check_output(path, game, other)
    } else {
        Err(Failure::refusal("a plot's name must end in .svg").at(path))
    }
}

/// Writes a page with a title, the panels that `draw` makes, and a legend.
fn save(
    path: &Path,
    title: &str,
    legend: &[(&str, RGBColor)],
    draw: impl FnOnce(&Area<'_>) -> Drawn,
) -> Result<(), Failure> {
    let longest = legend
        .iter()
        .map(|(name, _)| name.chars().count())
        .max()
        .unwrap_or(0)
        .min(60) as u32;
    let mut svg = String::new();
    let page = |svg| -> Drawn {
        let page = SVGBackend::with_string(svg, (1010 + 8 * longest, 480)).into_drawing_area();
        page.fill(&WHITE)?;
        let (panels, key) = page
            .margin(12, 4, 4, 4)
            .titled(&plain(title), (FONT, 24))?
            .split_horizontally(960);
        draw(&panels)?;
        for ((name, colour), y) in legend.iter().zip((30..).step_by(24)) {
            key.draw(&PathElement::new([(0, y), (24, y)], colour.stroke_width(2)))?;
            key.draw(&Text::new(plain(name), (32, y - 6), (FONT, 16)))?;
        }
        page.present()
    };
    page(&mut svg).map_err(Failure::refusal)?;
    replace_file(path, |out| out.write_all(svg.as_bytes()))
        .map_err(|error| Failure::from(error).at(path))
}
