//! `subrosa reproduce`. Each paper's module holds its published figures, and computes ours.

mod ambrose;
mod deeprole;
mod findings;
mod hidden_roles;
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
    /// Avalon's exact value with private messages
    HiddenRoles,
}

#[derive(Args)]
pub(crate) struct Arguments {
    /// The paper [default: all six]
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

impl Paper {
    /// As the command line and the JSON write it.
    fn name(self) -> &'static str {
        match self {
            Self::Ambrose => "ambrose",
            Self::Johansson => "johansson",
            Self::Reinhardt => "reinhardt",
            Self::Jigglypuff => "jigglypuff",
            Self::Deeprole => "deeprole",
            Self::HiddenRoles => "hidden-roles",
        }
    }

    fn title(self) -> &'static str {
        match self {
            Self::Ambrose => "Ambrose, Gila and Laprade, Mechanism Design in The Resistance",
            Self::Johansson => "Johansson, Optimal Strategies for The Resistance",
            Self::Reinhardt => {
                "Reinhardt, Competing in a Complex Hidden Role Game with Information Set Monte \
                 Carlo Tree Search"
            }
            Self::Jigglypuff => "The Jigglypuff project report",
            Self::Deeprole => {
                "Serrino, Kleiman-Weiner, Parkes and Tenenbaum, Finding Friend and Foe in \
                 Multi-Agent Games"
            }
            Self::HiddenRoles => {
                "Carminati, Zhang, Farina, Gatti and Sandholm, Hidden-Role Games: Equilibrium \
                 Concepts and Computation"
            }
        }
    }

    fn reproduce(self, lab: &Lab<'_>) -> Result<Findings, Failure> {
        let mut findings = Findings::default();
        match self {
            Self::Ambrose => ambrose::run(lab, &mut findings)?,
            Self::Johansson => johansson::run(lab, &mut findings)?,
            Self::Reinhardt => reinhardt::run(lab, &mut findings)?,
            Self::Jigglypuff => jigglypuff::run(lab, &mut findings)?,
            Self::Deeprole => deeprole::run(lab, &mut findings)?,
            Self::HiddenRoles => hidden_roles::run(lab, &mut findings)?,
        }
        Ok(findings)
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let papers = match &arguments.paper {
        Some(paper) => std::slice::from_ref(paper),
        None => Paper::value_variants(),
    };
    if arguments.weights.is_some() && !papers.contains(&Paper::Deeprole) {
        return Err(Failure::refusal("--weights has an effect only on deeprole"));
    }
    let keeps_games = papers.contains(&Paper::Reinhardt) || papers.contains(&Paper::Deeprole);
    if arguments.out.is_some() && !keeps_games {
        return Err(Failure::refusal(
            "--out has an effect only on reinhardt and deeprole",
        ));
    }
    let lab = Lab::new(context, arguments)?;
    let mut reports = Vec::new();
    let mut failed = 0;
    for paper in papers {
        let findings = paper.reproduce(&lab)?;
        failed += findings.failed();
        if context.json {
            reports.push(findings.to_json(paper.name(), paper.title()));
        } else {
            findings.to_page(paper.title()).print()?;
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
