//! Backward training (Algorithm 3): each stage's situations are solved with the later stages'
//! networks at the leaves, and its own network is fitted to the results.

mod fit;
mod sampler;
mod store;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;
use std::sync::Arc;

use subrosa_cluster::{Cluster, ClusterError, Follower, Shard};
use subrosa_core::{Control, Progress, Random};

use crate::network::{Network, Weights};
use crate::weights::FILE_NAME;
use crate::{DeepRoleError, Networks, Recipe, Settings, Solver, Stage};
use sampler::{Sample, is_held_out};
use store::Store;

/// A run of training in a folder, which holds every finished sample and stage. Killed at any point
/// and run again, it ends with the same weights.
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
    /// A stage lacks samples of other shards. Once they have run, any goes on.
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

/// The function from a number to its sample, for the first stage that `weights` lacks.
fn solving(
    weights: Arc<Weights>,
) -> Result<impl Fn(u64) -> Result<Sample, DeepRoleError> + Sync, DeepRoleError> {
    let next = weights.recipe.zip(Stage::all().nth(weights.networks.len()));
    let (recipe, stage) =
        next.ok_or_else(|| DeepRoleError::Training("no stage is left".to_owned()))?;
    let solver = Solver::new(Settings::new().iterations(recipe.iterations))?;
    Ok(move |number| {
        Ok(sampler::solve(
            stage,
            number,
            recipe.seed,
            solver,
            &mut Networks::new(weights.clone()),
        ))
    })
}

impl Training {
    /// Training by `recipe`, on all cores.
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

    /// Solves the samples that the leader of an MPI run sends, with its recipe and networks.
    pub fn serve(follower: Follower) {
        follower.serve(|context| {
            solving(Arc::new(Weights::from_bytes(
                context,
                Path::new("the leader's networks"),
            )?))
        });
    }

    /// Trains the stages that `folder` lacks. A folder of another recipe is refused.
    pub fn run(&self, folder: impl AsRef<Path>) -> Result<Trained, DeepRoleError> {
        let folder = folder.as_ref();
        fs::create_dir_all(folder).map_err(DeepRoleError::io(folder))?;
        let mut weights = self.update(folder, |_| Ok(false))?;
        while let Some(stage) = Stage::all().nth(weights.networks.len()) {
            let samples = self.generate(folder, stage, &weights)?;
            if let lacking @ 1.. = self.recipe.samples - samples.len() as u64 {
                return Ok(Trained::Waiting {
                    stage,
                    samples: lacking,
                });
            }
            weights = self.update(folder, |weights| {
                // Another shard may have got here first.
                let is_next = weights.networks.len() == stage.index();
                if is_next {
                    self.fit(stage, &samples, weights)?;
                }
                Ok(is_next)
            })?;
        }
        Ok(Trained::Done(Networks::new(weights)))
    }

    /// Reads or starts the folder's weights, and saves them if `change` says that it changed them.
    /// One process at a time does so.
    fn update(
        &self,
        folder: &Path,
        change: impl FnOnce(&mut Weights) -> Result<bool, DeepRoleError>,
    ) -> Result<Arc<Weights>, DeepRoleError> {
        let (path, lock) = (folder.join(FILE_NAME), folder.join("lock"));
        let lock = File::options()
            .append(true)
            .create(true)
            .open(&lock)
            .map_err(DeepRoleError::io(&lock))?;
        // Without locks, shards can only repeat each other's work.
        let _ = lock.lock();
        let is_new = !path.try_exists().map_err(DeepRoleError::io(&path))?;
        let mut weights = if is_new {
            Weights {
                recipe: Some(self.recipe),
                ..Weights::default()
            }
        } else {
            Weights::open(&path)?
        };
        if weights.recipe != Some(self.recipe) {
            let stored = weights.recipe.map(|Recipe { samples, iterations, epochs, seed }| {
                format!(" ({samples} samples, {iterations} iterations, {epochs} epochs, seed {seed})")
            });
            return Err(DeepRoleError::mismatched(
                &path,
                format!(
                    "the weights are of another recipe{}",
                    stored.unwrap_or_default()
                ),
            ));
        }
        if change(&mut weights)? || is_new {
            weights.save(&path)?;
        }
        Ok(Arc::new(weights))
    }

    /// Solves this shard's part of a stage, and returns all that any shard has solved.
    fn generate(
        &self,
        folder: &Path,
        stage: Stage,
        weights: &Arc<Weights>,
    ) -> Result<BTreeMap<u64, Sample>, DeepRoleError> {
        let (store, total) = (Store::new(folder, stage, weights)?, self.recipe.samples);
        let (mut writer, held) = (store.writer(self.shard)?, store.read(total)?);
        let (solve, mut done) = (
            solving(weights.clone())?,
            stage.index() as u64 * total + held.len() as u64,
        );
        self.cluster.run(
            &weights.to_bytes().map_err(DeepRoleError::io(folder))?,
            self.shard
                .numbers(total)
                .filter(|number| !held.contains_key(number)),
            |number| {
                self.control.check()?;
                solve(number)
            },
            |number, sample| {
                done += 1;
                // A stop is seen before the next sample.
                let _ = self.control.report(Progress::Samples(done));
                writer.append(number, &sample)
            },
        )?;
        store.read(total)
    }

    fn fit(
        &self,
        stage: Stage,
        samples: &BTreeMap<u64, Sample>,
        weights: &mut Weights,
    ) -> Result<(), DeepRoleError> {
        let part = |held_out| {
            samples
                .iter()
                .filter(|&(&number, _)| is_held_out(number) == held_out)
                .map(|(_, sample)| sample)
                .collect::<Vec<_>>()
        };
        let mut random = Random::stream(self.recipe.seed, u64::MAX - stage.index() as u64);
        // The stage before is nearly the same game, so starting from it is worth many samples.
        let start = weights
            .networks
            .last()
            .cloned()
            .unwrap_or_else(|| Network::random(&mut random));
        let network = fit::train(
            &start,
            &part(false),
            self.recipe.epochs,
            &mut random,
            &self.control,
        )?;
        weights
            .fits
            .push(fit::measure(stage, &network, &part(false), &part(true)));
        weights.networks.push(network);
        Ok(())
    }
}
