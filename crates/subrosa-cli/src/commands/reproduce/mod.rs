//! `subrosa reproduce`. Each paper's module holds its published figures, and computes ours.

mod ambrose;
mod deeprole;
mod findings;
mod jigglypuff;
mod johansson;
mod lab;
mod reinhardt;
mod two_teams;

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;

use crate::context::Context;
use crate::failure::Failure;
use crate::output::{Page, counted, print_json};
use findings::Findings;
use lab::Lab;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Paper {
    /// The Resistance's value, and the mechanism
    Ambrose,
    /// The Resistance for 5 to 8 players
    Johansson,
    /// Search in Secret Hitler
    Reinhardt,
    /// The rule-based agent for The Resistance
    Jigglypuff,
    /// DeepRole in Avalon
    Deeprole,
}

#[derive(Args)]
pub(crate) struct Arguments {
    /// The paper [default: all five]
    paper: Option<Paper>,
    /// Use the papers' sizes, which for reinhardt and deeprole takes up to two core-hours each
    #[arg(long)]
    full: bool,
    /// reinhardt, deeprole: keep their games in this folder, and resume from it
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// deeprole: a weights file or a training folder, in place of the built-in weights
    #[arg(long, value_name = "PATH")]
    weights: Option<String>,
}

type Reproduction = fn(&Lab<'_>, &mut Findings) -> Result<(), Failure>;

impl Paper {
    /// Its name, its credit, and its work.
    fn parts(self) -> (&'static str, &'static str, Reproduction) {
        match self {
            Self::Ambrose => (
                "ambrose",
                "Ambrose, Gila and Laprade, Mechanism Design in The Resistance",
                ambrose::run,
            ),
            Self::Johansson => (
                "johansson",
                "Johansson, Optimal Strategies for The Resistance",
                johansson::run,
            ),
            Self::Reinhardt => (
                "reinhardt",
                "Reinhardt, Competing in a Complex Hidden Role Game with Information Set Monte Carlo Tree Search",
                reinhardt::run,
            ),
            Self::Jigglypuff => (
                "jigglypuff",
                "The Jigglypuff project report",
                jigglypuff::run,
            ),
            Self::Deeprole => (
                "deeprole",
                "Serrino, Kleiman-Weiner, Parkes and Tenenbaum, Finding Friend and Foe in Multi-Agent Games",
                deeprole::run,
            ),
        }
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let papers = arguments
        .paper
        .as_ref()
        .map_or(Paper::value_variants(), std::slice::from_ref);
    if arguments.weights.is_some() && !papers.contains(&Paper::Deeprole) {
        return Err(Failure::refusal("--weights has an effect only on deeprole"));
    }
    if arguments.out.is_some()
        && !papers
            .iter()
            .any(|paper| matches!(paper, Paper::Reinhardt | Paper::Deeprole))
    {
        return Err(Failure::refusal(
            "--out has an effect only on reinhardt and deeprole",
        ));
    }
    let (lab, mut reports, mut failed) = (Lab::new(context, arguments)?, Vec::new(), 0);
    for paper in papers {
        let ((name, title, reproduce), mut findings) = (paper.parts(), Findings::default());
        reproduce(&lab, &mut findings)?;
        failed += findings.failed();
        if context.json {
            reports.push(findings.to_json(name, title));
        } else {
            findings.to_page(title).print()?;
        }
    }
    if context.json {
        print_json(&json!({"full": arguments.full, "passed": failed == 0, "papers": reports}))?;
    } else if failed == 0 {
        Page::default()
            .line("Everything that should match does.")
            .print()?;
    }
    match failed {
        0 => Ok(()),
        _ => Err(Failure::check(format!(
            "{} that should match did not",
            counted(failed, "result")
        ))),
    }
}
