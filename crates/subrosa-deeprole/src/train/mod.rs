//! Backward training (the paper's Algorithm 3): each stage's situations are solved with the later
//! stages' networks at the leaves, and its own network is fitted to the results.
//!
//! That is one round. A later round starts afresh, and also learns from the beliefs that the round
//! before reaches in self-play. An earlier round is the whole of a smaller recipe, in a folder of its own.

mod adam;
mod fit;
mod folder;
mod gradient;
mod sampler;
mod self_play;
mod store;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use subrosa_cluster::{Cluster, ClusterError, Follower, Shard};
use subrosa_core::{Control, Progress, Random};

use crate::network::{Network, Weights};
use crate::recipe::{FEWEST_SAMPLES, MOST_ROUNDS};
use crate::{DeepRoleError, Networks, Recipe, Settings, Solver, Stage};
use folder::Folder;
use sampler::{Sample, Source, is_held_out};
use self_play::Reached;
use store::Store;

/// A run of training in a folder, which holds every finished sample and stage. Killed at any point
/// and run again, it ends with the same weights.
///
/// ```
/// use subrosa_deeprole::{Recipe, Trained, Training};
///
/// # let folder = tempfile::tempdir()?;
/// let recipe = Recipe::quick().samples(20).iterations(2).epochs(1);
/// let Trained::Done(networks) = Training::new(recipe)?.run(&folder)? else {
///     unreachable!("a run with no shards waits for nobody");
/// };
/// assert_eq!(networks.fits().len(), 45);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Training {
    recipe: Recipe,
    shard: Shard,
    cluster: Cluster,
    control: Control,
}

/// How a run of training ended.
#[derive(Clone, Debug)]
pub enum Trained {
    /// Every stage has its network.
    Done(Networks),
    /// A stage lacks samples of other shards. Once they have run, any shard can go on.
    #[non_exhaustive]
    Waiting {
        /// The stage.
        stage: Stage,
        /// How many it lacks.
        samples: u64,
        /// The folder's recipe.
        recipe: Recipe,
    },
}

impl From<ClusterError> for DeepRoleError {
    fn from(error: ClusterError) -> Self {
        Self::Training(error.to_string())
    }
}

/// The first stage that `weights` lacks.
fn next_stage(weights: &Weights) -> Option<Stage> {
    Stage::all().nth(weights.networks.len())
}

fn solver(recipe: &Recipe) -> Result<Solver, DeepRoleError> {
    Solver::new(Settings::new().iterations(recipe.iterations))
}

/// The function from a number to its sample, for the first stage that `weights` lacks.
fn sample_solver(
    weights: Arc<Weights>,
    reached: Reached,
) -> Result<impl Fn(u64) -> Result<Sample, DeepRoleError> + Sync, DeepRoleError> {
    let (Some(recipe), Some(stage)) = (weights.recipe, next_stage(&weights)) else {
        return Err(DeepRoleError::Training("no stage is left".to_owned()));
    };
    let solver = solver(&recipe)?;
    Ok(move |number| {
        let mut networks = Networks::new(weights.clone());
        let sample = sampler::solve(stage, number, &recipe, &reached, solver, &mut networks);
        Ok(sample)
    })
}

impl Training {
    /// Training by `recipe`, on all cores.
    ///
    /// # Errors
    ///
    /// If a field of the recipe is out of range.
    pub fn new(recipe: Recipe) -> Result<Self, DeepRoleError> {
        DeepRoleError::require(
            (FEWEST_SAMPLES..=1_000_000).contains(&recipe.samples),
            "samples",
            "from 20 to 1,000,000",
        )?;
        DeepRoleError::require(
            (1..=100_000).contains(&recipe.epochs),
            "epochs",
            "from 1 to 100,000",
        )?;
        DeepRoleError::require(recipe.rounds <= MOST_ROUNDS, "rounds", "at most 8")?;
        solver(&recipe)?;
        Ok(Self {
            recipe,
            shard: Shard::WHOLE,
            cluster: Cluster::local(),
            control: Control::new(),
        })
    }

    /// Solves only this shard's samples. All shards share the folder.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Solves on `cluster`, whose followers must each call [`serve`](Self::serve).
    pub fn cluster(self, cluster: Cluster) -> Self {
        Self { cluster, ..self }
    }

    /// Reports the samples of all stages and rounds so far to `control`, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Solves the samples that the leader of an MPI run sends. The leader's recipe, networks and
    /// shard decide what those are.
    pub fn serve(follower: Follower) {
        follower.serve(|mut context| {
            let source = Path::new("the leader's networks");
            let reached = Reached::read(&mut context)
                .ok_or_else(|| DeepRoleError::damaged(source, "its beliefs are cut short"))?;
            sample_solver(Arc::new(Weights::from_bytes(context, source)?), reached)
        });
    }

    /// Trains the stages that `folder` lacks.
    ///
    /// # Errors
    ///
    /// If the folder is of another recipe, is damaged or cannot be written, if another run is
    /// solving the same shard in it, if a follower fails, or if the control stops the run.
    pub fn run(&self, folder: impl AsRef<Path>) -> Result<Trained, DeepRoleError> {
        self.run_round(folder.as_ref(), folder.as_ref(), self.recipe)
    }

    /// Trains the last round of `recipe` in `path`, after its earlier rounds in folders under `root`.
    fn run_round(
        &self,
        root: &Path,
        path: &Path,
        recipe: Recipe,
    ) -> Result<Trained, DeepRoleError> {
        let folder = Folder::open(path, recipe)?;
        let recipe = folder.recipe();
        let mut weights = Arc::new(folder.weights()?);
        let _shard = folder.lock_shard(self.shard)?;
        let mut reached = Vec::new();
        if let Some(earlier) = recipe.earlier().filter(|_| next_stage(&weights).is_some()) {
            let path = root.join(format!("round-{}", earlier.rounds));
            let networks = match self.run_round(root, &path, earlier)? {
                Trained::Done(networks) => networks,
                Trained::Waiting { stage, samples, .. } => {
                    return Ok(Trained::Waiting {
                        stage,
                        samples,
                        recipe: *recipe,
                    });
                }
            };
            let play = || self_play::reached(&networks, solver(recipe)?, recipe, &self.control);
            reached = folder.reached(&networks, play)?;
        }
        while let Some(stage) = next_stage(&weights) {
            let reached = reached.get(stage.index()).cloned().unwrap_or_default();
            let samples = self.generate(&folder, stage, &weights, reached)?;
            let lacking = recipe.samples - samples.len() as u64;
            if lacking > 0 {
                return Ok(Trained::Waiting {
                    stage,
                    samples: lacking,
                    recipe: *recipe,
                });
            }
            let _fitting = folder.lock_fitting(&self.control)?;
            let mut latest = folder.weights()?;
            // Another shard may have fitted this stage first.
            if next_stage(&latest) == Some(stage) {
                self.fit(recipe, stage, &samples, &mut latest)?;
                latest = folder.advance(latest)?;
            }
            weights = Arc::new(latest);
        }
        Ok(Trained::Done(Networks::new(weights)))
    }

    /// Solves this shard's part of a stage, and returns all that any shard has solved.
    fn generate(
        &self,
        folder: &Folder,
        stage: Stage,
        weights: &Arc<Weights>,
        reached: Reached,
    ) -> Result<BTreeMap<u64, Sample>, DeepRoleError> {
        let total = folder.recipe().samples;
        let store = Store::new(folder.path(), stage, weights)?;
        let stored = store.read(total)?;
        let numbers = self.shard.numbers(total);
        let mut context = Vec::new();
        reached.write(&mut context);
        context.extend(
            weights
                .to_bytes()
                .map_err(DeepRoleError::io(folder.path()))?,
        );
        let solve = sample_solver(weights.clone(), reached)?;
        let mut writer = store.writer(self.shard);
        let stages_left = (Stage::all().len() - stage.index()) as u64;
        let mut done = folder.recipe().total_samples() - stages_left * total + stored.len() as u64;
        self.cluster.run(
            &context,
            numbers.filter(|number| !stored.contains_key(number)),
            |number| {
                self.control.check()?;
                solve(number)
            },
            |number, sample| {
                done += 1;
                // A request to stop is seen before the next sample, so this one is still kept.
                let _ = self.control.report(Progress::Samples(done));
                writer.append(number, &sample)
            },
        )?;
        writer.finish()?;
        store.read(total)
    }

    /// Adds the network of `stage` to `weights`.
    fn fit(
        &self,
        recipe: &Recipe,
        stage: Stage,
        samples: &BTreeMap<u64, Sample>,
        weights: &mut Weights,
    ) -> Result<(), DeepRoleError> {
        let mut training = Vec::new();
        let mut held_out_random = Vec::new();
        let mut held_out_played = Vec::new();
        for (&number, sample) in samples {
            if !is_held_out(number) {
                training.push(sample);
            } else if Source::of(number, recipe) == Source::Played {
                held_out_played.push(sample);
            } else {
                held_out_random.push(sample);
            }
        }
        // The samples' streams count up from zero, so those for fitting count down from the top.
        let mut random = Random::stream(recipe.seed, u64::MAX - stage.index() as u64);
        // The stage before is nearly the same game, so starting from it is worth many samples.
        let mut network = match weights.networks.last() {
            Some(previous) => previous.clone(),
            None => Network::random(&mut random),
        };
        let epochs = recipe.epochs;
        fit::train(&mut network, &training, epochs, &mut random, &self.control)?;
        let held_out = [&held_out_random[..], &held_out_played[..]];
        let fit = fit::measure(stage, &network, &training, held_out);
        weights.fits.push(fit);
        weights.networks.push(network);
        Ok(())
    }
}
