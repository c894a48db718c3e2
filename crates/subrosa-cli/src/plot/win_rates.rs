//! Win rates by role and by table size, and the shares of endings, with their intervals.

use std::collections::BTreeSet;
use std::path::Path;

use plotters::prelude::*;
use subrosa::arena::{Rate, Statistics};

use super::{Area, COLOURS, Drawn, FONT, save};
use crate::failure::Failure;
use crate::output::plain;

/// A colour, and a rate for some of a panel's rows.
type Series = (RGBColor, Vec<Option<Rate>>);

pub(crate) fn win_rates(path: &Path, title: &str, statistics: &Statistics) -> Result<(), Failure> {
    let agents = || statistics.agents.values().zip(COLOURS.into_iter().cycle());
    let legend: Vec<_> = statistics
        .agents
        .keys()
        .map(String::as_str)
        .zip(COLOURS.into_iter().cycle())
        .collect();
    let roles: BTreeSet<&String> = statistics
        .agents
        .values()
        .flat_map(|agent| agent.roles.keys())
        .collect();
    let sizes: BTreeSet<&usize> = statistics
        .agents
        .values()
        .flat_map(|agent| agent.sizes.keys())
        .collect();
    save(path, title, &legend, |panels| {
        let (left, right) = panels.split_horizontally(480);
        let (top, bottom) = right.split_vertically(270);
        let rows: Vec<_> = ["all seats".to_owned()]
            .into_iter()
            .chain(roles.iter().map(|role| plain(role)))
            .collect();
        let by_role = agents().map(|(agent, colour)| {
            (
                colour,
                [Some(agent.overall)]
                    .into_iter()
                    .chain(roles.iter().map(|&role| agent.roles.get(role).copied()))
                    .collect(),
            )
        });
        panel(
            &left,
            "win rate by role, with 95% intervals",
            &rows,
            &by_role.collect::<Vec<_>>(),
        )?;
        let rows: Vec<_> = sizes.iter().map(|size| format!("{size} players")).collect();
        let by_size = agents().map(|(agent, colour)| {
            (
                colour,
                sizes
                    .iter()
                    .map(|&size| agent.sizes.get(size).copied())
                    .collect(),
            )
        });
        panel(
            &top,
            "win rate by table size",
            &rows,
            &by_size.collect::<Vec<_>>(),
        )?;
        let rows: Vec<_> = statistics.endings.keys().map(|name| plain(name)).collect();
        panel(
            &bottom,
            "share of games",
            &rows,
            &[(
                BLACK,
                statistics
                    .endings
                    .keys()
                    .map(|name| Some(statistics.ending(name)))
                    .collect(),
            )],
        )
    })
}

/// A row for each name, from the top, with a dot and a whisker for each series.
fn panel(area: &Area<'_>, axis: &str, rows: &[String], series: &[Series]) -> Drawn {
    let ends = || {
        series
            .iter()
            .flat_map(|(_, rates)| rates.iter().flatten())
            .flat_map(Rate::interval)
    };
    let (low, high) = (ends().fold(1.0, f64::min), ends().fold(0.0, f64::max));
    let across = if low < high {
        (low - 0.02).max(0.0)..(high + 0.02).min(1.0)
    } else {
        0.0..1.0
    };
    let down = 0.5 - rows.len().max(1) as f64..0.5;
    let mut chart = ChartBuilder::on(area)
        .margin(8)
        .margin_right(24)
        .x_label_area_size(40)
        .y_label_area_size(124)
        .build_cartesian_2d(across, down)?;
    let name = |y: &f64| {
        rows.get(-y.round() as usize)
            .filter(|_| y.fract().abs() < 1e-6)
            .cloned()
            .unwrap_or_default()
    };
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(axis)
        .x_labels(6)
        .y_labels(rows.len() + 1)
        .y_label_formatter(&name)
        .x_label_formatter(&|x| format!("{x:.2}"));
    mesh.disable_y_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .label_style((FONT, 15))
        .draw()?;
    for (index, (colour, rates)) in series.iter().enumerate() {
        for (row, rate) in rates
            .iter()
            .enumerate()
            .filter_map(|(row, rate)| Some((row, (*rate)?)))
        {
            let y = -(row as f64) - 0.6 * ((index as f64 + 0.5) / series.len() as f64 - 0.5);
            chart.draw_series([PathElement::new(
                rate.interval().map(|x| (x, y)),
                colour.stroke_width(2),
            )])?;
            chart.draw_series([Circle::new((rate.win_rate(), y), 3, colour.filled())])?;
        }
    }
    Ok(())
}
