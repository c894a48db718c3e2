//! `subrosa train`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde_json::{Value, json};
use subrosa::cluster::{Rank, Shard};
use subrosa::deeprole::{DeepRoleError, Fit, Recipe, Trained, Training, check_game};

use crate::context::{Context, join};
use crate::failure::Failure;
use crate::files::is_standard;
use crate::output::{Page, counted, print_json, rough, row};
use crate::values::count;

#[derive(Clone, Copy, ValueEnum)]
enum Preset {
    /// That of the built-in weights: about half a core-hour
    Standard,
    /// The whole pipeline in under a minute, for weights that play badly
    Quick,
}

#[derive(Args)]
pub(crate) struct Arguments {
    /// avalon
    game: String,
    /// Keep the samples and the weights in this folder, and resume from it
    #[arg(long, value_name = "FOLDER")]
    out: PathBuf,
    /// The recipe, which the next five flags change
    #[arg(long, value_enum, default_value = "standard")]
    preset: Preset,
    /// The situations solved for each stage, in the last round
    #[arg(long, value_name = "N", value_parser = count)]
    samples: Option<u64>,
    /// The iterations of each solve
    #[arg(long, value_name = "N", value_parser = count)]
    iterations: Option<u64>,
    /// The passes over each stage's samples
    #[arg(long, value_name = "N", value_parser = count)]
    epochs: Option<u64>,
    /// The rounds, each of which learns from the self-play of the one before
    #[arg(long, value_name = "N", value_parser = count)]
    rounds: Option<u64>,
    /// It fixes the weights
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Solve only this part of each stage, and stop when the others' parts are needed
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

impl Arguments {
    fn recipe(&self) -> Recipe {
        let recipe = match self.preset {
            Preset::Standard => Recipe::standard(),
            Preset::Quick => Recipe::quick(),
        };
        recipe
            .samples(self.samples.unwrap_or(recipe.samples))
            .iterations(self.iterations.unwrap_or(recipe.iterations))
            .epochs(self.epochs.unwrap_or(recipe.epochs))
            .rounds(self.rounds.unwrap_or(recipe.rounds))
            .seed(self.seed.unwrap_or(recipe.seed))
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    if is_standard(&arguments.out) {
        return Err(Failure::refusal(
            "--out is a folder, and cannot be standard output",
        ));
    }
    let game = context.load(&arguments.game)?;
    let other_rules = || DeepRoleError::Unsupported("other rules".to_owned());
    check_game(game.as_voting().ok_or_else(other_rules)?)?;
    let recipe = arguments.recipe();
    let shard = arguments.shard.unwrap_or_default();
    let training = Training::new(recipe)?.shard(shard);
    let cluster = match join(arguments.shard)?.shard(shard) {
        Rank::Leader(cluster) => cluster,
        Rank::Follower(follower) => {
            Training::serve(follower);
            return Ok(());
        }
    };
    context.status.catch_interrupts();
    let samples = recipe.total_samples();
    let control = context.status.begin("training", Some(samples)).control();
    let trained = training
        .cluster(cluster)
        .control(control)
        .run(&arguments.out)?;
    if context.json {
        print_json(&to_json(&trained))
    } else {
        to_page(&arguments.out, &trained).print()
    }
}

fn to_json(trained: &Trained) -> Value {
    let stage = |fit: &Fit| {
        json!({
            "stage": fit.stage.to_string(),
            "loss": fit.loss,
            "baseline": fit.baseline,
            "play_loss": fit.play_loss,
        })
    };
    let mut stages = Vec::new();
    let mut waiting = None;
    let recipe = match trained {
        Trained::Done(networks) => {
            stages.extend(networks.fits().iter().map(stage));
            networks.recipe()
        }
        Trained::Waiting {
            stage,
            samples,
            recipe,
            ..
        } => {
            waiting = Some(json!({"stage": stage.to_string(), "samples": samples}));
            Some(recipe)
        }
    };
    json!({
        "done": waiting.is_none(),
        "recipe": recipe,
        "stages": stages,
        "waiting": waiting,
    })
}

fn to_page(folder: &Path, trained: &Trained) -> Page {
    let mut page = Page::default();
    match trained {
        Trained::Waiting { stage, samples, .. } => {
            let samples = counted(*samples, "sample");
            page.line(format!(
                "Stage {stage} waits for {samples} of other shards. Run every shard again."
            ));
        }
        Trained::Done(networks) => {
            let mut rows = vec![row![
                "Stage",
                "Held-out loss",
                "Predicting the mean",
                "Loss in self-play"
            ]];
            for fit in networks.fits() {
                let in_play = fit.play_loss.map(rough).unwrap_or_default();
                rows.push(row![
                    fit.stage,
                    rough(fit.loss),
                    rough(fit.baseline),
                    in_play
                ]);
            }
            page.table(&rows).line("");
            if networks.recipe().is_some_and(|recipe| recipe.rounds == 0) {
                page.line(
                    "These are trained as in release 0.1.0, and their evil side hides badly. A new \
                     folder with at least one round gives better ones.",
                );
            }
            page.line(format!("Play with deeprole:weights={}", folder.display()));
        }
    }
    page
}
