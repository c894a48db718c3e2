//! Statistics from stored records, and merging the shards of a run.

mod show;
mod source;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use subrosa_cluster::Shard;
use subrosa_core::text::plain_json;
use subrosa_core::{ExclusiveFile, is_stream, replace_file};

use crate::record::{Header, Place, digest, to_line};
use crate::{ArenaError, Experiment, Record, RecordReader, Statistics, usual_spelling};
use source::Source;

/// The games in some files of one experiment. It prints and serializes as the program's `report`.
///
/// Names that differ only in case, or in `_` for `-`, count as one agent.
///
/// ```
/// use subrosa_arena::{Arena, Report};
/// use subrosa_core::{Maker, RandomAgent};
///
/// let game = subrosa_games::SecretHitler::new(5)?;
/// let arena = Arena::of("secret-hitler", game, [("random", Maker::cloning(RandomAgent))])?;
/// let mut records = Vec::new();
/// arena.shard("0/2".parse()?).run_to_writer(4, &mut records)?;
///
/// let mut report = Report::new();
/// report.add_reader(&records[..])?;
/// println!("{report}");
/// assert!(report.missing().eq([1, 3]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The experiment, if any file has a header.
    pub experiment: Option<Experiment>,
    /// The results, with each game counted once.
    pub statistics: Statistics,
    /// The numbers that came more than once. The first record of each is the one counted.
    pub doubled: BTreeSet<u64>,
    /// Those of them whose records differ, as time budgets or another release can make them.
    pub conflicting: BTreeSet<u64>,
    /// The files that ended in a torn line.
    pub torn: u64,
    sources: Vec<Source>,
    /// The name under which each agent is counted, by its usual spelling.
    names: BTreeMap<String, String>,
    /// Each counted game, by its number or for those with none in order.
    numbered: BTreeMap<u64, Line>,
    unnumbered: Vec<Line>,
    /// The most games that a header expects.
    planned: Option<u64>,
    /// Into how many shards each file's run was cut.
    shard_counts: BTreeSet<u64>,
    /// Whether the records have a header, and their game without its keys.
    kind: Option<(bool, String)>,
}

#[derive(Clone, Copy, Debug)]
struct Line {
    source: usize,
    place: Place,
    digests: Digests,
}

/// Hashes of a record, by which a game that comes twice is compared.
#[derive(Clone, Copy, Debug)]
struct Digests {
    without_payoffs: u64,
    payoffs: Option<u64>,
}

impl Digests {
    fn of(record: &Record) -> Self {
        let seats = || record.seats.iter();
        let results = seats().map(|seat| (usual_spelling(&seat.agent), &seat.role, seat.won));
        let results: Vec<_> = results.collect();
        let payoffs: Option<Vec<_>> = seats().map(|seat| seat.payoff.as_ref()).collect();
        Self {
            without_payoffs: digest((&record.game, &record.ending, results, &record.moves)),
            payoffs: payoffs.map(digest),
        }
    }

    /// A record from before there were payoffs is the same game as one that has them.
    fn agree(self, other: Self) -> bool {
        let payoffs = self.payoffs.zip(other.payoffs);
        self.without_payoffs == other.without_payoffs && payoffs.is_none_or(|(one, two)| one == two)
    }
}

impl Report {
    /// A report of no games.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file's games.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is of another experiment, or has a line that is not a record
    /// with its agents.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), ArenaError> {
        let path = path.as_ref();
        let mut file = File::open(path)?;
        if is_stream(path) {
            self.add_reader(file)
        } else {
            self.add(&mut file, Source::File(path.to_owned()))
        }
    }

    /// Adds the games from any source, such as standard input. It keeps a copy of them to merge,
    /// which moves to a temporary file if it is large.
    ///
    /// # Errors
    ///
    /// As for [`add_file`](Self::add_file).
    pub fn add_reader(&mut self, mut records: impl Read) -> Result<(), ArenaError> {
        self.add(&mut records, Source::new_copy())
    }

    fn add(&mut self, records: &mut dyn Read, source: Source) -> Result<(), ArenaError> {
        let mut reader = RecordReader::new(records)?;
        if let Some(stored) = reader.experiment()
            && self.experiment.get_or_insert_with(|| stored.clone()) != stored
        {
            return Err(ArenaError::OtherExperiment(Box::new(stored.clone())));
        }
        self.sources.push(source.clone());
        while let Some(mut record) = reader.next_record()? {
            self.check_belongs(&record, reader.experiment())
                .map_err(|reason| ArenaError::malformed(reader.line(), reason))?;
            let digests = Digests::of(&record);
            if let Some(number) = record.number
                && let Some(first) = self.numbered.get(&number)
            {
                self.doubled.insert(number);
                if !first.digests.agree(digests) {
                    self.conflicting.insert(number);
                }
                continue;
            }
            let line = Line {
                source: self.sources.len() - 1,
                place: source.keep(reader.place(), reader.text())?,
                digests,
            };
            match record.number {
                Some(number) => _ = self.numbered.insert(number, line),
                None => self.unnumbered.push(line),
            }
            self.unify_names(&mut record);
            self.statistics.add(&record);
        }
        self.torn += u64::from(reader.is_torn());
        if let Some(header) = reader.header {
            self.planned = self.planned.max(header.games);
            self.shard_counts.insert(header.shard.count());
        }
        Ok(())
    }

    fn check_belongs(
        &mut self,
        record: &Record,
        experiment: Option<&Experiment>,
    ) -> Result<(), &'static str> {
        if record.seats.is_empty() || record.seats.iter().any(|seat| seat.agent.is_empty()) {
            return Err("the record does not say which agent had each seat");
        }
        let game = experiment.map(Experiment::game).or(record.game.as_deref());
        let name = game.and_then(|game| game.split(':').next());
        let kind = (
            experiment.is_some(),
            usual_spelling(name.unwrap_or_default()).into_owned(),
        );
        if *self.kind.get_or_insert_with(|| kind.clone()) != kind {
            return Err("the record is of another game than those before it, \
                 or only one of the files has a header");
        }
        Ok(())
    }

    /// An agent keeps its name as written for as long as that is written in only one way.
    fn unify_names(&mut self, record: &mut Record) {
        let agents = &mut self.statistics.agents;
        for seat in &record.seats {
            let usual = usual_spelling(&seat.agent);
            match self.names.get_mut(&*usual) {
                None => _ = self.names.insert(usual.into_owned(), seat.agent.clone()),
                Some(name) if *name == seat.agent || *name == usual => {}
                Some(name) => {
                    if let Some(counted) = agents.remove(name) {
                        agents.insert(usual.to_string(), counted);
                    }
                    *name = usual.into_owned();
                }
            }
        }
        for seat in &mut record.seats {
            let name = &self.names[&*usual_spelling(&seat.agent)];
            seat.agent.clone_from(name);
        }
    }

    /// The games that there should be: as many as any run asked for, and all below the last found.
    /// Records with no header promise none.
    fn expected(&self) -> u64 {
        let found = self
            .numbered
            .last_key_value()
            .filter(|_| self.experiment.is_some());
        self.planned
            .max(found.map(|(number, _)| number.saturating_add(1)))
            .unwrap_or(0)
    }

    /// The numbers of the games that no file holds, in order.
    pub fn missing(&self) -> impl Iterator<Item = u64> {
        (0..self.expected()).filter(|number| !self.numbered.contains_key(number))
    }

    /// How many those are.
    pub fn num_missing(&self) -> u64 {
        self.expected() - self.numbered.range(..self.expected()).count() as u64
    }

    /// The shards to run again, if every file is a shard of the same count.
    pub fn incomplete_shards(&self) -> Vec<Shard> {
        let count = match self.shard_counts.first() {
            Some(&count) if count > 1 && self.shard_counts.len() == 1 => count,
            _ => return Vec::new(),
        };
        let mut held = vec![0; count as usize];
        for number in self.numbered.keys() {
            held[(number % count) as usize] += 1;
        }
        let shards = (0..count).filter_map(|index| Shard::new(index, count).ok());
        shards
            .filter(|shard| held[shard.index() as usize] < shard.share_of(self.expected()))
            .collect()
    }

    /// Writes each counted game to one file, in order. From complete shards, that is the file of a
    /// run that had none; and such a run resumes it if games are missing.
    ///
    /// A file that is there already keeps the games that only it has.
    ///
    /// # Errors
    ///
    /// If the file is not of this experiment, is in use or cannot be written, or if a file that was
    /// added has changed since.
    pub fn merge_into(&self, path: impl AsRef<Path>) -> Result<(), ArenaError> {
        let path = path.as_ref();
        if is_stream(path) {
            return replace_file(path, |out| self.merge_to_writer(out));
        }
        let mut file = ExclusiveFile::open(path).map_err(ArenaError::of_file)?;
        let mut all = self.clone();
        if file.length() > 0 {
            let has_header = RecordReader::new(file.contents()?)?.experiment().is_some();
            if self.experiment.is_none() || !has_header {
                let reason = "the file exists, and is not the records of this experiment";
                return Err(ArenaError::malformed(1, reason));
            }
            all.add_reader(file.contents()?)?;
        }
        let merged = file.replace(|_, out| all.each_line(|line| out.write_all(line)));
        merged.map_err(ArenaError::of_file)
    }

    /// Writes the same lines as [`merge_into`](Self::merge_into) to any writer, such as standard
    /// output. Characters that a terminal would act on are escaped.
    ///
    /// # Errors
    ///
    /// If `out` fails, or a file that was added has changed since.
    pub fn merge_to_writer(&self, mut out: impl Write) -> Result<(), ArenaError> {
        let write =
            |line: &[u8]| out.write_all(plain_json(&String::from_utf8_lossy(line)).as_bytes());
        Ok(self.each_line(write)?)
    }

    fn each_line(&self, mut visit: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        if let Some(experiment) = &self.experiment {
            let header = Header::new(experiment.clone(), self.planned, Shard::WHOLE);
            visit(to_line(&header)?.as_bytes())?;
        }
        for line in self.numbered.values().chain(&self.unnumbered) {
            visit(&self.sources[line.source].read(line.place)?)?;
        }
        Ok(())
    }
}
