//! Backward training (the paper's Algorithm 3): each stage's situations are solved with the later
//! stages' networks at the leaves, and its own network is fitted to the results.

mod adam;
mod fit;
mod folder;
mod gradient;
mod sampler;
mod store;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use subrosa_cluster::{Cluster, ClusterError, Follower, Shard};
use subrosa_core::{Control, Progress, Random};

use crate::network::{Network, Weights};
use crate::{DeepRoleError, Networks, Recipe, Settings, Solver, Stage};
use folder::Folder;
use sampler::{Sample, is_held_out};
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

/// The function from a number to its sample, for the first stage that `weights` lacks.
fn sample_solver(
    weights: Arc<Weights>,
) -> Result<impl Fn(u64) -> Result<Sample, DeepRoleError> + Sync, DeepRoleError> {
    let (Some(recipe), Some(stage)) = (weights.recipe, next_stage(&weights)) else {
        return Err(DeepRoleError::Training("no stage is left".to_owned()));
    };
    let solver = Solver::new(Settings::new().iterations(recipe.iterations))?;
    Ok(move |number| {
        let mut networks = Networks::new(weights.clone());
        let sample = sampler::solve(stage, number, recipe.seed, solver, &mut networks);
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
            (20..=1_000_000).contains(&recipe.samples),
            "samples",
            "from 20 to 1,000,000",
        )?;
        DeepRoleError::require(
            (1..=100_000).contains(&recipe.epochs),
            "epochs",
            "from 1 to 100,000",
        )?;
        Solver::new(Settings::new().iterations(recipe.iterations))?;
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

    /// Reports the samples of all stages so far to `control`, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Solves the samples that the leader of an MPI run sends. The leader's recipe, networks and
    /// shard decide what those are.
    pub fn serve(follower: Follower) {
        follower.serve(|context| {
            let weights = Weights::from_bytes(context, Path::new("the leader's networks"))?;
            sample_solver(Arc::new(weights))
        });
    }

    /// Trains the stages that `folder` lacks.
    ///
    /// # Errors
    ///
    /// If the folder is of another recipe, is damaged or cannot be written, if another run is
    /// solving the same shard in it, if a follower fails, or if the control stops the run.
    pub fn run(&self, folder: impl AsRef<Path>) -> Result<Trained, DeepRoleError> {
        self.run_in(folder.as_ref())
    }

    fn run_in(&self, path: &Path) -> Result<Trained, DeepRoleError> {
        let folder = Folder::open(path, self.recipe)?;
        let mut weights = Arc::new(folder.weights()?);
        let _shard = folder.lock_shard(self.shard)?;
        while let Some(stage) = next_stage(&weights) {
            let samples = self.generate(&folder, stage, &weights)?;
            let lacking = self.recipe.samples - samples.len() as u64;
            if lacking > 0 {
                return Ok(Trained::Waiting {
                    stage,
                    samples: lacking,
                });
            }
            let _fitting = folder.lock_fitting(&self.control)?;
            let mut latest = folder.weights()?;
            // Another shard may have fitted this stage first.
            if next_stage(&latest) == Some(stage) {
                self.fit(stage, &samples, &mut latest)?;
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
    ) -> Result<BTreeMap<u64, Sample>, DeepRoleError> {
        let total = self.recipe.samples;
        let store = Store::new(folder.path(), stage, weights)?;
        let stored = store.read(total)?;
        let numbers = self.shard.numbers(total);
        let context = weights
            .to_bytes()
            .map_err(DeepRoleError::io(folder.path()))?;
        let solve = sample_solver(weights.clone())?;
        let mut writer = store.writer(self.shard);
        let mut done = stage.index() as u64 * total + stored.len() as u64;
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
        stage: Stage,
        samples: &BTreeMap<u64, Sample>,
        weights: &mut Weights,
    ) -> Result<(), DeepRoleError> {
        let mut training = Vec::new();
        let mut held_out = Vec::new();
        for (&number, sample) in samples {
            if is_held_out(number) {
                held_out.push(sample);
            } else {
                training.push(sample);
            }
        }
        // The samples' streams count up from zero, so those for fitting count down from the top.
        let mut random = Random::stream(self.recipe.seed, u64::MAX - stage.index() as u64);
        // The stage before is nearly the same game, so starting from it is worth many samples.
        let mut network = match weights.networks.last() {
            Some(previous) => previous.clone(),
            None => Network::random(&mut random),
        };
        let epochs = self.recipe.epochs;
        fit::train(&mut network, &training, epochs, &mut random, &self.control)?;
        let fit = fit::measure(stage, &network, &training, &held_out);
        weights.fits.push(fit);
        weights.networks.push(network);
        Ok(())
    }
}
