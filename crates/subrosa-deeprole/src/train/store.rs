//! A stage's samples on disk, in files that each have a line of JSON and then records of one size.
//!
//! A file is written only by the run that created it, and a run that resumes starts another. So
//! nothing is ever truncated or appended to by two, and the samples need no locks.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use subrosa_cluster::Shard;

use super::sampler::Sample;
use crate::network::Weights;
use crate::roles::ASSIGNMENTS;
use crate::weights::floats_of;
use crate::{DeepRoleError, Stage};

/// The bytes of a record: the sample's number, good's chances and the belief.
const RECORD: usize = size_of::<u64>() + 2 * ASSIGNMENTS * size_of::<f32>();

/// The folder of one stage's samples.
pub(super) struct Store {
    folder: PathBuf,
    /// The first line of each file, which ties it to the recipe and the networks that made it.
    header: String,
}

/// Adds one run's samples to a [`Store`].
pub(super) struct Writer<'s> {
    store: &'s Store,
    shard: Shard,
    /// It is created for the first sample, so a run with nothing to add leaves no file.
    file: Option<File>,
}

impl Store {
    /// The samples of `stage` that are made with `weights`, in the training folder `root`.
    pub(super) fn new(root: &Path, stage: Stage, weights: &Weights) -> Result<Self, DeepRoleError> {
        let folder = root.join("samples").join(stage.to_string());
        fs::create_dir_all(&folder).map_err(DeepRoleError::io(&folder))?;
        // Written by hand, since files are matched by this text and so it cannot change.
        let header = format!(
            concat!(
                r#"{{"format":"subrosa-deeprole-samples","version":1,"#,
                r#""stage":"{}","iterations":{},"seed":{},"networks":"{}"}}"#,
                "\n"
            ),
            stage,
            weights.recipe.map_or(0, |recipe| recipe.iterations),
            weights.recipe.map_or(0, |recipe| recipe.seed),
            weights.fingerprint(),
        );
        Ok(Self { folder, header })
    }

    /// Every run's samples with numbers below `total`.
    pub(super) fn read(&self, total: u64) -> Result<BTreeMap<u64, Sample>, DeepRoleError> {
        let mut samples = BTreeMap::new();
        for entry in fs::read_dir(&self.folder).map_err(DeepRoleError::io(&self.folder))? {
            let path = entry.map_err(DeepRoleError::io(&self.folder))?.path();
            if path.extension().is_some_and(|extension| extension == "bin") {
                for (number, sample) in self.read_file(&path)? {
                    if number < total {
                        samples.insert(number, sample);
                    }
                }
            }
        }
        Ok(samples)
    }

    /// A file's samples, up to the first that is not whole.
    ///
    /// After a crash, or over NFS while another machine writes, bytes that have not arrived are
    /// missing or read as zeros.
    fn read_file(&self, path: &Path) -> Result<Vec<(u64, Sample)>, DeepRoleError> {
        let bytes = fs::read(path).map_err(DeepRoleError::io(path))?;
        let header = self.header.as_bytes();
        let Some(body) = bytes.strip_prefix(header) else {
            let arrived = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
            if header.starts_with(arrived) {
                return Ok(Vec::new());
            }
            let reason = "these are not the samples of this recipe and these networks; \
                          train in another folder";
            return Err(DeepRoleError::mismatched(path, reason));
        };
        let (records, _) = body.as_chunks::<RECORD>();
        let samples: Vec<_> = records.iter().map_while(decode).collect();
        if let [unsound, later @ ..] = &records[samples.len()..]
            && !unsound.ends_with(&[0])
            && later.iter().any(|record| decode(record).is_some())
        {
            let reason = format!("record {} is not a sample", samples.len());
            return Err(DeepRoleError::damaged(path, reason));
        }
        Ok(samples)
    }

    pub(super) fn writer(&self, shard: Shard) -> Writer<'_> {
        Writer {
            store: self,
            shard,
            file: None,
        }
    }

    /// Creates the first of `I-of-N.bin`, `I-of-N.2.bin` and so on that does not exist.
    fn create_file(&self, shard: Shard) -> io::Result<File> {
        let stem = format!("{}-of-{}", shard.index(), shard.count());
        let mut name = format!("{stem}.bin");
        let mut attempt = 1_u64;
        loop {
            match File::create_new(self.folder.join(name)) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
                created => {
                    let mut file = created?;
                    file.write_all(self.header.as_bytes())?;
                    return Ok(file);
                }
            }
            name = format!("{stem}.{attempt}.bin");
        }
    }
}

impl Writer<'_> {
    /// Writes a record in one call, so that a kill can tear only the last.
    pub(super) fn append(&mut self, number: u64, sample: &Sample) -> Result<(), DeepRoleError> {
        let failed = DeepRoleError::io(&self.store.folder);
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(self.store.create_file(self.shard).map_err(&failed)?),
        };
        file.write_all(&encode(number, sample)).map_err(failed)
    }

    /// Sends the samples to the disk. NFS may report a full disk only here.
    pub(super) fn finish(self) -> Result<(), DeepRoleError> {
        let synced = self.file.map_or(Ok(()), |file| file.sync_data());
        synced.map_err(DeepRoleError::io(&self.store.folder))
    }
}

fn encode(number: u64, sample: &Sample) -> Vec<u8> {
    let mut record = number.to_le_bytes().to_vec();
    for float in sample.wins.iter().chain(&sample.belief) {
        record.extend(float.to_le_bytes());
    }
    record
}

/// The belief comes last, so that its sum shows whether the record is whole.
fn decode(record: &[u8; RECORD]) -> Option<(u64, Sample)> {
    let (number, floats) = record.split_first_chunk()?;
    let floats = floats_of(floats);
    let sample = Sample {
        wins: *floats.first_chunk()?,
        belief: *floats.last_chunk()?,
    };
    let are_probabilities = floats.iter().all(|float| (0.0..1.001).contains(float));
    let sums_to_one = (sample.belief.iter().sum::<f32>() - 1.0).abs() < 1e-5;
    (are_probabilities && sums_to_one).then(|| (u64::from_le_bytes(*number), sample))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(number: u64) -> Sample {
        Sample {
            belief: [1.0 / 30.0; ASSIGNMENTS],
            wins: [number as f32 / 100.0; ASSIGNMENTS],
        }
    }

    fn first_samples(count: u64) -> BTreeMap<u64, Sample> {
        (0..count).map(|number| (number, sample(number))).collect()
    }

    #[test]
    fn two_runs_of_one_shard_keep_each_others_samples() {
        let root = tempfile::tempdir().unwrap();
        let store = Store::new(root.path(), Stage::OPENING, &Weights::default()).unwrap();
        let mut writers = [store.writer(Shard::WHOLE), store.writer(Shard::WHOLE)];
        for number in 0..10 {
            writers[number as usize % 2]
                .append(number, &sample(number))
                .unwrap();
        }
        writers[0].append(9, &sample(9)).unwrap();
        assert_eq!(store.read(10).unwrap(), first_samples(10));
    }

    #[test]
    fn bytes_that_have_not_arrived_are_passed_over_and_damage_is_named() {
        let root = tempfile::tempdir().unwrap();
        let store = Store::new(root.path(), Stage::OPENING, &Weights::default()).unwrap();
        let mut writer = store.writer(Shard::WHOLE);
        for number in 0..50 {
            writer.append(number, &sample(number)).unwrap();
        }
        writer.finish().unwrap();
        let path = store.folder.join("0-of-1.bin");
        let sound = fs::read(&path).unwrap();
        let read_with_page_of = |byte, start| {
            let mut bytes = sound.clone();
            bytes[start..][..4096].fill(byte);
            fs::write(&path, bytes).unwrap();
            store.read(50)
        };
        let whole = (4096 - store.header.len()) / RECORD;
        assert_eq!(
            read_with_page_of(0, 4096).unwrap(),
            first_samples(whole as u64)
        );
        assert_eq!(read_with_page_of(0, 0).unwrap(), first_samples(0));
        let damage = read_with_page_of(255, 4096).unwrap_err().to_string();
        assert!(damage.contains(&format!("record {whole} is not a sample")));
        let foreign = read_with_page_of(b'x', 0).unwrap_err().to_string();
        assert!(foreign.contains("not the samples of this recipe"));
    }
}
