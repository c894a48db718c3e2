//! A training folder's weights, which several runs may share.
//!
//! The locks here only save work. A recipe fixes every sample and network, so two runs that both
//! believe they hold one at worst work out the same thing twice.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use subrosa_cluster::Shard;
use subrosa_core::{Control, ExclusiveFile, Fingerprint, replace_file};

use super::self_play::Reached;
use crate::network::Weights;
use crate::weights::FILE_NAME;
use crate::{DeepRoleError, Networks, Recipe, Stage};

/// How often a run that waits for a lock tries it again, and looks for a request to stop.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// A folder that holds the weights of one recipe.
pub(super) struct Folder {
    path: PathBuf,
    recipe: Recipe,
}

/// A lock on an empty file until it is dropped, or `None` if another run has it.
fn try_lock(path: &Path) -> Result<Option<ExclusiveFile>, DeepRoleError> {
    match ExclusiveFile::open(path) {
        Ok(lock) => Ok(Some(lock)),
        Err(error) if error.kind() == ErrorKind::ResourceBusy => Ok(None),
        Err(error) => Err(DeepRoleError::io(path)(error)),
    }
}

impl Folder {
    /// Opens the folder, and gives it to `recipe` if it has no weights yet. A folder that release
    /// 0.1.0 began for the same request keeps to the recipe that it has.
    pub(super) fn open(path: &Path, recipe: Recipe) -> Result<Self, DeepRoleError> {
        fs::create_dir_all(path).map_err(DeepRoleError::io(path))?;
        let mut folder = Self {
            path: path.to_owned(),
            recipe,
        };
        let weights = folder.weights_path();
        if !weights.try_exists().map_err(DeepRoleError::io(&weights))? {
            folder.create_weights()?;
        }
        let stored = folder.any_weights()?.recipe;
        folder.recipe = stored.filter(|stored| recipe.was(stored)).unwrap_or(recipe);
        Ok(folder)
    }

    pub(super) fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    fn weights_path(&self) -> PathBuf {
        self.path.join(FILE_NAME)
    }

    /// Writes weights with no stages. Of several runs that start at once, only one succeeds.
    fn create_weights(&self) -> Result<(), DeepRoleError> {
        let weights = Weights {
            recipe: Some(self.recipe),
            ..Weights::default()
        };
        let drafts = tempfile::TempDir::with_prefix_in(".subrosa-", &self.path)
            .map_err(DeepRoleError::io(&self.path))?;
        let draft = drafts.path().join(FILE_NAME);
        weights.save(&draft)?;
        // Unlike a rename, a link never replaces a file, and it is atomic on NFS too.
        match fs::hard_link(&draft, self.weights_path()) {
            Ok(()) => Ok(()),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(()),
            // Some file systems have no links.
            Err(_) if self.weights_path().exists() => Ok(()),
            Err(_) => weights.save(&self.weights_path()),
        }
    }

    fn any_weights(&self) -> Result<Weights, DeepRoleError> {
        let path = self.weights_path();
        match Weights::open(&path) {
            // On NFS a read fails if another machine replaces the file meanwhile.
            Err(DeepRoleError::Io { error, .. })
                if error.kind() == ErrorKind::StaleNetworkFileHandle =>
            {
                Weights::open(&path)
            }
            other => other,
        }
    }

    /// The stages that are finished. Weights of another recipe are refused.
    pub(super) fn weights(&self) -> Result<Weights, DeepRoleError> {
        let weights = self.any_weights()?;
        if weights.recipe == Some(self.recipe) {
            return Ok(weights);
        }
        let mut reason = "the weights are of another recipe".to_owned();
        if let Some(stored) = weights.recipe {
            reason += &format!(
                " ({} samples, {} iterations, {} epochs, seed {}, {} rounds)",
                stored.samples, stored.iterations, stored.epochs, stored.seed, stored.rounds
            );
        }
        Err(DeepRoleError::mismatched(&self.weights_path(), reason))
    }

    /// The beliefs of self-play that the folder keeps, or else those that `play` gives, which it then
    /// keeps. The file only saves work, so one that fails its digest is made again.
    pub(super) fn reached(
        &self,
        earlier: &Networks,
        play: impl FnOnce() -> Result<Vec<Reached>, DeepRoleError>,
    ) -> Result<Vec<Reached>, DeepRoleError> {
        let path = self.path.join("self-play.bin");
        let header = |body: &[u8]| {
            let header = serde_json::json!({
                "format": "subrosa-deeprole-self-play",
                "version": 1,
                "recipe": self.recipe,
                "networks": earlier.fingerprint().to_string(),
                "sha256": Fingerprint::of_bytes(body).to_string(),
            });
            format!("{header}\n")
        };
        let stored = fs::read(&path).unwrap_or_default();
        if let Some((first_line, mut body)) = stored.split_at_checked(header(&[]).len())
            && first_line == header(body).as_bytes()
            && let Some(reached) = Stage::all().map(|_| Reached::read(&mut body)).collect()
        {
            return Ok(reached);
        }
        let reached = play()?;
        let mut body = Vec::new();
        reached.iter().for_each(|stage| stage.write(&mut body));
        replace_file(&path, |out| {
            out.write_all(header(&body).as_bytes())?;
            out.write_all(&body)
        })
        .map_err(DeepRoleError::io(&path))?;
        Ok(reached)
    }

    /// Saves `weights`, unless another run has got as far. Returns those that the folder then has.
    pub(super) fn advance(&self, weights: Weights) -> Result<Weights, DeepRoleError> {
        let stored = self.weights()?;
        if stored.networks.len() >= weights.networks.len() {
            return Ok(stored);
        }
        weights.save(&self.weights_path())?;
        Ok(weights)
    }

    /// Waits until no other run is fitting a network.
    pub(super) fn lock_fitting(&self, control: &Control) -> Result<ExclusiveFile, DeepRoleError> {
        loop {
            if let Some(lock) = try_lock(&self.path.join("lock"))? {
                return Ok(lock);
            }
            control.check()?;
            std::thread::sleep(POLL_INTERVAL);
        }
    }

    /// Refuses a shard that another run is solving.
    pub(super) fn lock_shard(&self, shard: Shard) -> Result<ExclusiveFile, DeepRoleError> {
        let name = format!("{}-of-{}.lock", shard.index(), shard.count());
        let path = self.path.join(name);
        try_lock(&path)?.ok_or(DeepRoleError::InUse(path))
    }
}

#[cfg(test)]
mod tests {
    use subrosa_core::{Interrupted, Random};

    use super::*;
    use crate::network::Network;

    #[test]
    fn of_two_recipes_that_find_a_folder_empty_the_first_keeps_it() {
        let path = tempfile::tempdir().unwrap();
        let first = Folder::open(path.path(), Recipe::quick()).unwrap();
        let second = Folder::open(path.path(), Recipe::standard()).unwrap();
        second.create_weights().unwrap();
        assert_eq!(first.weights().unwrap().recipe, Some(Recipe::quick()));
        let refusal = second.weights().unwrap_err().to_string();
        assert!(refusal.contains("another recipe (100 samples"), "{refusal}");
        assert_eq!(fs::read_dir(path.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_folder_of_the_first_release_keeps_its_recipe() {
        let presets = [(Recipe::standard(), 10_000), (Recipe::quick(), 100)];
        for (preset, samples) in presets {
            let path = tempfile::tempdir().unwrap();
            let released = preset.samples(samples).rounds(0);
            Folder::open(path.path(), released).unwrap();
            let folder = Folder::open(path.path(), preset).unwrap();
            assert_eq!(folder.weights().unwrap().recipe, Some(released));
            let other = Folder::open(path.path(), preset.seed(2)).unwrap();
            assert!(other.weights().is_err());
        }
    }

    #[test]
    fn a_slow_run_does_not_undo_a_fast_one() {
        let path = tempfile::tempdir().unwrap();
        let folder = Folder::open(path.path(), Recipe::quick()).unwrap();
        let with_stages = |stages| Weights {
            networks: vec![Network::random(&mut Random::new(0)); stages],
            ..folder.weights().unwrap()
        };
        folder.advance(with_stages(3)).unwrap();
        assert_eq!(folder.advance(with_stages(1)).unwrap(), with_stages(3));
        assert_eq!(folder.weights().unwrap(), with_stages(3));
    }

    #[test]
    fn a_held_shard_is_refused_and_a_wait_to_fit_can_be_stopped() {
        let path = tempfile::tempdir().unwrap();
        let folder = Folder::open(path.path(), Recipe::quick()).unwrap();
        let control = Control::new();
        let _shard = folder.lock_shard(Shard::WHOLE).unwrap();
        let _fitting = folder.lock_fitting(&control).unwrap();
        assert!(matches!(
            folder.lock_shard(Shard::WHOLE),
            Err(DeepRoleError::InUse(_))
        ));
        assert!(folder.lock_shard(Shard::new(0, 2).unwrap()).is_ok());
        control.cancel();
        assert!(matches!(
            folder.lock_fitting(&control),
            Err(DeepRoleError::Interrupted(Interrupted::Cancelled))
        ));
    }
}
