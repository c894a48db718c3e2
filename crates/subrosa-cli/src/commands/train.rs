//! `subrosa train`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::{Value, json};
use subrosa::cluster::{Rank, Shard};
use subrosa::deeprole::{DeepRoleError, Fit, Recipe, Stage, Trained, Training, check_game};

use crate::context::{Context, count, join};
use crate::failure::Failure;
use crate::output::{Page, counted, print_json, rough, row};

#[derive(Clone, Copy, ValueEnum)]
enum Preset {
    /// That of the built-in weights: about two and a half core-hours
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
    /// The recipe, which the next four flags change
    #[arg(long, value_enum, default_value = "standard")]
    preset: Preset,
    /// The situations solved for each stage
    #[arg(long, value_name = "N", value_parser = count)]
    samples: Option<u64>,
    /// The iterations of each solve
    #[arg(long, value_name = "N", value_parser = count)]
    iterations: Option<u64>,
    /// The passes over each stage's samples
    #[arg(long, value_name = "N", value_parser = count)]
    epochs: Option<u64>,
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
            .seed(self.seed.unwrap_or(recipe.seed))
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let (game, recipe) = (context.load(&arguments.game)?, arguments.recipe());
    check_game(
        game.as_voting()
            .ok_or_else(|| DeepRoleError::Unsupported("other rules".to_owned()))?,
    )?;
    let training = Training::new(recipe)?.shard(arguments.shard.unwrap_or_default());
    let cluster = match join(arguments.shard)? {
        Rank::Leader(cluster) => cluster,
        Rank::Follower(follower) => {
            Training::serve(follower);
            return Ok(());
        }
    };
    context.status.catch_interrupts();
    let control = context
        .status
        .begin("training", Some(Stage::all().len() as u64 * recipe.samples))
        .control();
    let trained = training
        .cluster(cluster)
        .control(control)
        .run(&arguments.out)?;

    let (fits, waiting) = match &trained {
        Trained::Done(networks) => (networks.fits(), None),
        Trained::Waiting { stage, samples, .. } => (&[][..], Some((stage, samples))),
    };
    if context.json {
        let fit = |fit: &Fit| json!({"stage": fit.stage.to_string(), "loss": fit.loss, "baseline": fit.baseline});
        return print_json(&json!({
            "done": waiting.is_none(),
            "recipe": recipe,
            "stages": fits.iter().map(fit).collect::<Value>(),
            "waiting": waiting.map(|(stage, samples)| json!({"stage": stage.to_string(), "samples": samples})),
        }));
    }
    let mut page = Page::default();
    if let Some((stage, &samples)) = waiting {
        return page
            .line(format!(
                "Stage {stage} waits for {} of other shards. Run every shard again.",
                counted(samples, "sample")
            ))
            .print();
    }
    let rows = fits
        .iter()
        .map(|fit| row![fit.stage, rough(fit.loss), rough(fit.baseline)]);
    page.table(
        &[row!["Stage", "Held-out loss", "Predicting the mean"]]
            .into_iter()
            .chain(rows)
            .collect::<Vec<_>>(),
    );
    page.line("")
        .line(format!(
            "Play with deeprole:weights={}",
            arguments.out.display()
        ))
        .print()
}
