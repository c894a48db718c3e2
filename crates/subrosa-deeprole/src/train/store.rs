//! A stage's samples on disk: for each shard a file with a line of JSON, then records of one size.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use subrosa_cluster::Shard;

use super::sampler::Sample;
use crate::network::Weights;
use crate::roles::ASSIGNMENTS;
use crate::{DeepRoleError, Stage};

/// The number, the belief and the chances.
const RECORD: usize = 8 + 2 * 4 * ASSIGNMENTS;

pub(super) struct Store {
    folder: PathBuf,
    header: String,
}

/// One shard's file, locked for appending.
pub(super) struct Writer(PathBuf, File);

impl Store {
    /// The samples of `stage` that are made with `weights`.
    pub(super) fn new(
        folder: &Path,
        stage: Stage,
        weights: &Weights,
    ) -> Result<Self, DeepRoleError> {
        let folder = folder.join("samples").join(stage.to_string());
        fs::create_dir_all(&folder).map_err(DeepRoleError::io(&folder))?;
        // Written by hand, since files are matched by this text and so it cannot change.
        let recipe = weights
            .recipe
            .map(|recipe| (recipe.iterations, recipe.seed));
        let ((iterations, seed), networks) = (recipe.unwrap_or_default(), weights.fingerprint());
        let header = format!(
            r#"{{"format":"subrosa-deeprole-samples","version":1,"stage":"{stage}","iterations":{iterations},"seed":{seed},"networks":"{networks}"}}"#
        );
        Ok(Self {
            folder,
            header: header + "\n",
        })
    }

    /// Every shard's samples with numbers below `total`.
    pub(super) fn read(&self, total: u64) -> Result<BTreeMap<u64, Sample>, DeepRoleError> {
        let mut samples = BTreeMap::new();
        for entry in fs::read_dir(&self.folder).map_err(DeepRoleError::io(&self.folder))? {
            let path = entry.map_err(DeepRoleError::io(&self.folder))?.path();
            if path.extension().is_some_and(|extension| extension == "bin") {
                samples.extend(
                    self.read_file(&path)?
                        .0
                        .into_iter()
                        .filter(|&(number, _)| number < total),
                );
            }
        }
        Ok(samples)
    }

    /// A file's samples, and its length without what a crash left unfinished.
    fn read_file(&self, path: &Path) -> Result<(Vec<(u64, Sample)>, usize), DeepRoleError> {
        let bytes = fs::read(path).map_err(DeepRoleError::io(path))?;
        let Some(body) = bytes.strip_prefix(self.header.as_bytes()) else {
            let reason = "these are not the samples of this recipe and these networks; train in another folder";
            return if self.header.as_bytes().starts_with(&bytes) {
                Ok((Vec::new(), 0))
            } else {
                Err(DeepRoleError::mismatched(path, reason))
            };
        };
        let records = body.as_chunks::<RECORD>().0;
        // A crash can leave zeros where the last bytes should be.
        let written = records
            .iter()
            .rposition(|record| decode(record).is_some())
            .map_or(0, |last| last + 1);
        let sample = |(index, record)| {
            decode(record).ok_or_else(|| {
                DeepRoleError::damaged(path, format!("record {index} is not a sample"))
            })
        };
        Ok((
            records[..written]
                .iter()
                .enumerate()
                .map(sample)
                .collect::<Result<_, _>>()?,
            self.header.len() + written * RECORD,
        ))
    }

    pub(super) fn writer(&self, shard: Shard) -> Result<Writer, DeepRoleError> {
        let path = self
            .folder
            .join(format!("{}-of-{}.bin", shard.index(), shard.count()));
        let mut file = File::options()
            .append(true)
            .create(true)
            .open(&path)
            .map_err(DeepRoleError::io(&path))?;
        // Some file systems have no locks, and then the run goes on without one.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(DeepRoleError::InUse(path));
        }
        let (_, length) = self.read_file(&path)?;
        let header = if length == 0 {
            self.header.as_bytes()
        } else {
            &[]
        };
        file.set_len(length as u64)
            .and_then(|()| file.write_all(header))
            .map_err(DeepRoleError::io(&path))?;
        Ok(Writer(path, file))
    }
}

impl Writer {
    /// Writes a record in one call, so that a kill can tear only the last.
    pub(super) fn append(&mut self, number: u64, sample: &Sample) -> Result<(), DeepRoleError> {
        let floats = sample
            .wins
            .iter()
            .chain(&sample.belief)
            .flat_map(|float| float.to_le_bytes());
        self.1
            .write_all(
                &number
                    .to_le_bytes()
                    .into_iter()
                    .chain(floats)
                    .collect::<Vec<_>>(),
            )
            .map_err(DeepRoleError::io(&self.0))
    }
}

/// The belief comes last, so that its sum shows whether the record is whole.
fn decode(record: &[u8; RECORD]) -> Option<(u64, Sample)> {
    let (number, floats) = record.split_first_chunk()?;
    let floats: Vec<f32> = floats
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f32::from_le_bytes(bytes))
        .collect();
    let sample = Sample {
        wins: *floats.first_chunk()?,
        belief: *floats.last_chunk()?,
    };
    let is_sound = floats.iter().all(|float| (0.0..1.001).contains(float))
        && (sample.belief.iter().sum::<f32>() - 1.0).abs() < 1e-5;
    is_sound.then(|| (u64::from_le_bytes(*number), sample))
}
