//! `subrosa replay`.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};
use subrosa::arena::{ArenaError, Audit, Fault, Record, RecordReader, ReplayError};
use subrosa::catalog::Referee;

use crate::context::Context;
use crate::failure::Failure;
use crate::files::is_standard;
use crate::output::{Page, counted, print_json, remark};

/// After this many unreadable lines in a row, the file is taken not to hold records.
const MOST_UNREAD_IN_A_ROW: u32 = 20;

#[derive(Args)]
pub(crate) struct Arguments {
    /// Records in JSON Lines, from `arena --out` or another program; - is standard input
    file: PathBuf,
    /// The game, for records that do not name theirs
    #[arg(long)]
    game: Option<String>,
}

/// The referee of each game that the records name.
struct Referees<'a> {
    context: &'a Context,
    /// The game of a record that names none.
    usual: Option<String>,
    /// Whether the game `-` can be read from standard input.
    has_piped_game: bool,
    loaded: HashMap<String, Referee>,
}

impl Referees<'_> {
    fn of(&mut self, record: &Record) -> Result<&Referee, Failure> {
        let Some(name) = record.game.as_ref().or(self.usual.as_ref()) else {
            return Err(Failure::refusal("the record names no game").hint("--game names it"));
        };
        if is_standard(Path::new(name)) && !self.has_piped_game {
            let reason = "the record's game came from standard input";
            return Err(Failure::refusal(reason).hint("--game names its file"));
        }
        if !self.loaded.contains_key(name) {
            let referee = self.context.load(name)?.into_referee();
            self.loaded.insert(name.clone(), referee);
        }
        Ok(&self.loaded[name])
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let path = &arguments.file;
    let has_piped_game = arguments
        .game
        .as_ref()
        .is_some_and(|game| is_standard(game.as_ref()));
    if has_piped_game && is_standard(path) {
        let reason = "the records and --game cannot both come from standard input";
        return Err(Failure::refusal(reason));
    }
    let mut reader = open(path).map_err(|error| Failure::from(error).at(path))?;
    let in_header = reader
        .experiment()
        .map(|experiment| experiment.game().to_owned());
    let mut referees = Referees {
        context,
        usual: arguments.game.clone().or(in_header),
        has_piped_game,
        loaded: HashMap::new(),
    };

    let mut audit = Audit::default();
    let mut unread = 0;
    let mut unread_in_a_row = 0;
    // Whatever goes wrong first decides the exit status.
    let mut is_refused = false;
    while unread_in_a_row < MOST_UNREAD_IN_A_ROW {
        let earlier_faults = audit.faults.len();
        match check_next(&mut reader, &mut referees, &mut audit) {
            Ok(false) => break,
            Ok(true) => unread_in_a_row = 0,
            Err(failure) if audit == Audit::default() => return Err(failure.at(path)),
            Err(failure) => {
                remark("error", &failure.at(path).message);
                is_refused |= audit.faults.is_empty();
                unread += 1;
                unread_in_a_row += 1;
            }
        }
        if let Some(fault) = audit.faults.get(earlier_faults) {
            remark("error", &format!("{}: {fault}", path.display()));
        }
    }
    if reader.is_torn() {
        remark(
            "warning",
            &format!("{}: left out the torn last line", path.display()),
        );
    }
    if audit == Audit::default() {
        return Err(Failure::refusal("the file holds no game").at(path));
    }
    if context.json && !is_refused {
        print_json(&to_json(&audit, reader.is_torn()))?;
    }
    if is_refused {
        Err(Failure::refusal(verdict(&audit, unread)).at(path))
    } else if !audit.faults.is_empty() {
        Err(Failure::check(verdict(&audit, unread)).at(path))
    } else if context.json {
        Ok(())
    } else {
        to_page(&audit).print()
    }
}

fn open(path: &Path) -> Result<RecordReader<Box<dyn Read>>, ArenaError> {
    if is_standard(path) {
        RecordReader::new(Box::new(io::stdin()))
    } else {
        RecordReader::new(Box::new(File::open(path)?))
    }
}

/// Checks the next record, and returns whether there was one.
fn check_next(
    reader: &mut RecordReader<impl Read>,
    referees: &mut Referees<'_>,
    audit: &mut Audit,
) -> Result<bool, Failure> {
    let Some(record) = reader.next_record()? else {
        return Ok(false);
    };
    let line = reader.line();
    let referee = referees.of(&record).map_err(|mut failure| {
        failure.message = format!("line {line}: {}", failure.message);
        failure
    })?;
    audit.add(line, &record, referee.check_record(&record));
    Ok(true)
}

fn verdict(audit: &Audit, unread: u64) -> String {
    let failed = audit.faults.len() as u64;
    let mut verdict = format!(
        "{failed} of {} failed",
        counted(audit.games + failed, "game")
    );
    if unread > 0 {
        verdict += &format!(", and {} could not be checked", counted(unread, "line"));
    }
    verdict
}

fn to_page(audit: &Audit) -> Page {
    let mut page = Page::default();
    page.line(format!(
        "Replayed {} of {}: every move is legal, and every stated result is right.",
        counted(audit.games, "game"),
        counted(audit.moves, "move")
    ));
    if audit.unfinished > 0 {
        page.line(format!(
            "{} stopped before the end.",
            counted(audit.unfinished, "game")
        ));
    }
    page
}

fn to_json(audit: &Audit, is_torn: bool) -> Value {
    let failures: Vec<_> = audit.faults.iter().map(fault_to_json).collect();
    json!({
        "passed": failures.is_empty(),
        "games": audit.games,
        "moves": audit.moves,
        "unfinished": audit.unfinished,
        "torn": is_torn,
        "failure": failures.first(),
        "failures": failures,
    })
}

fn fault_to_json(fault: &Fault) -> Value {
    let illegal_move = match fault.error {
        ReplayError::IllegalMove { number, .. } => Some(number),
        _ => None,
    };
    json!({
        "line": fault.line,
        "game": fault.number,
        "move": illegal_move,
        "reason": fault.error.to_string(),
    })
}
