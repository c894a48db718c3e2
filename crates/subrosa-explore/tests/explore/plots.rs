use std::collections::HashSet;
use std::time::Duration;

use subrosa_core::text::plain;
use subrosa_explore::{ConvergencePlot, Point};

use crate::HOSTILE;

/// Every text in a picture that must be well-formed XML, and must have room for them all.
fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let number = |node: roxmltree::Node<'_, '_>, name: &str| -> f64 {
        node.attribute(name).unwrap().parse().unwrap()
    };
    let mut texts = Vec::new();
    for node in document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
    {
        assert!(number(node, "y") < number(document.root_element(), "height"));
        texts.push(node.text().unwrap_or_default().trim().to_owned());
    }
    texts
}

fn falling(speed: f64) -> [Point; 3] {
    [1, 10, 100].map(|count| {
        Point::new(
            count,
            Duration::from_secs(count).div_f64(speed),
            1.0 / count as f64,
        )
    })
}

#[test]
fn any_number_of_curves_get_a_colour_and_a_place_in_the_legend() {
    let mut plot = ConvergencePlot::new("Many").exact("lp", Duration::from_millis(500));
    for number in 1..=30 {
        plot = plot.curve(format!("solver {number}"), falling(number.into()));
    }
    let svg = plot.svg().unwrap();
    let texts = texts(&svg);
    assert!((1..=30).all(|number| texts.contains(&format!("solver {number}"))));
    let colours: HashSet<_> = svg
        .split("stroke=\"#")
        .skip(1)
        .map(|rest| &rest[..6])
        .collect();
    assert!(colours.len() > 30);
}

#[test]
fn no_text_or_number_spoils_a_plot() {
    let mut plot = ConvergencePlot::new(HOSTILE).exact(HOSTILE, Duration::from_secs(1));
    assert!(texts(&plot.svg().unwrap()).contains(&plain(HOSTILE)));
    for number in [f64::NAN, f64::INFINITY, f64::MAX, -1.0, 0.0] {
        let time = Duration::try_from_secs_f64(number).unwrap_or(Duration::MAX);
        let point = Point::new(u64::MAX, time, number);
        plot = plot.curve(HOSTILE, [point]).exact("lp", time);
        assert!(texts(&plot.svg().unwrap()).contains(&"NashConv".to_owned()));
    }
}

/// The texts of the plot of games that the first seat wins, for each of these stakes.
#[cfg(feature = "arena")]
fn arena_texts(stakes: &[&str]) -> Vec<String> {
    let mut statistics = subrosa_arena::Statistics::default();
    for stake in stakes {
        let seat = |won, payoff: &str| {
            let agent = format!("{won}{HOSTILE}");
            serde_json::json!({"agent": agent, "role": HOSTILE, "won": won, "payoff": payoff})
        };
        let seats = [seat(true, stake), seat(false, &format!("-{stake}"))];
        let record = serde_json::json!({"ending": HOSTILE, "seats": seats, "moves": []});
        statistics.add(&serde_json::from_value(record).unwrap());
    }
    let plot = subrosa_explore::ArenaPlot::new(HOSTILE, &statistics);
    texts(&plot.svg().unwrap())
}

#[cfg(feature = "arena")]
#[test]
fn an_arenas_plot_has_mean_payoffs_where_there_are_stakes_of_any_size() {
    let has = |stakes: &[&str], start: &str| {
        arena_texts(stakes)
            .iter()
            .any(|text| text.starts_with(start))
    };
    assert!(has(&["1", "1"], "win rate") && !has(&["1", "1"], "mean payoff"));
    let sizes = [
        ["1", "3"],
        ["1e-320", "0"],
        ["1e-99", "0"],
        ["1.7e308", "1.6e308"],
        ["1e400", "1"],
    ];
    for stakes in &sizes {
        assert!(has(stakes, "mean payoff") && has(stakes, "win rate"));
    }
}
