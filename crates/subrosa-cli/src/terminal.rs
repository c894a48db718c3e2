//! The dialogue with a person who plays a game, or follows one.

use std::io::{self, BufRead, IsTerminal, Read, Write};

use subrosa::Rational;
use subrosa::arena::{Person, find_label};

use crate::output::plain;

/// The rest of a longer line is dropped.
const LONGEST_LINE: u64 = 4096;
const WIDTH: usize = 78;
const HELP: &str = "Type a move's number or its words, or: hint, history, quit.";

pub(crate) struct Terminal {
    out: Box<dyn Write>,
    /// The lines that have been shown.
    shown: Vec<String>,
    reader_has_left: bool,
}

impl Terminal {
    /// With `aside` it talks on standard error, and leaves standard output to the result.
    pub(crate) fn new(aside: bool) -> Self {
        let out: Box<dyn Write> = if aside {
            Box::new(io::stderr())
        } else {
            Box::new(io::stdout())
        };
        Self {
            out,
            shown: Vec::new(),
            reader_has_left: false,
        }
    }

    pub(crate) fn say(&mut self, line: impl AsRef<str>) {
        self.reader_has_left |= writeln!(self.out, "{}", plain(line.as_ref()).trim_end()).is_err();
    }

    /// The next line, or `None` at the end of the input.
    pub(crate) fn ask(&mut self, prompt: &str) -> Option<String> {
        self.reader_has_left |= write!(self.out, "{prompt}")
            .and_then(|()| self.out.flush())
            .is_err();
        let mut input = io::stdin().lock();
        let mut line = Vec::new();
        let mut limited = input.by_ref().take(LONGEST_LINE);
        if self.reader_has_left || limited.read_until(b'\n', &mut line).ok()? == 0 {
            self.say("");
            return None;
        }
        if !line.ends_with(b"\n") {
            input.skip_until(b'\n').ok()?;
        }
        let line = String::from_utf8_lossy(&line)
            .trim_start_matches('\u{feff}')
            .trim()
            .to_owned();
        // A terminal has shown what was typed, and a script's reader needs it too.
        if !input.is_terminal() {
            self.say(&line);
        }
        Some(line)
    }

    /// Shows what is new since the last time.
    fn catch_up(&mut self, seen: &[String]) {
        let known = seen
            .iter()
            .zip(&self.shown)
            .take_while(|(now, before)| now == before)
            .count();
        for line in &seen[known..] {
            self.say(line);
        }
        self.shown = seen.to_vec();
    }

    fn list(&mut self, moves: &[String]) {
        let digits = moves.len().to_string().len();
        let cells: Vec<_> = moves
            .iter()
            .zip(1..)
            .map(|(label, number): (_, usize)| format!("{number:>digits$}) {}", plain(label)))
            .collect();
        let width = cells
            .iter()
            .map(|cell| cell.chars().count() + 3)
            .max()
            .unwrap_or(0)
            .min(WIDTH);
        for row in cells.chunks(WIDTH / width.max(1)) {
            let line: String = row.iter().map(|cell| format!("{cell:<width$}")).collect();
            self.say(format!("  {line}"));
        }
    }
}

/// A lone number is always a place in the list, even where moves are named by numbers.
fn meant(moves: &[String], line: &str) -> Option<usize> {
    match line.trim_end_matches([')', '.']).parse::<usize>() {
        Ok(number) => number.checked_sub(1).filter(|&index| index < moves.len()),
        Err(_) => find_label(moves, line),
    }
}

impl Person for Terminal {
    fn choose(
        &mut self,
        seen: &[String],
        moves: &[String],
        hint: &mut dyn FnMut() -> usize,
    ) -> Option<usize> {
        if self.shown.is_empty() {
            self.say(HELP);
            self.say("");
        }
        self.catch_up(seen);
        let named = |(label, number): (&String, usize)| {
            if label.trim().is_empty() {
                format!("move {number}")
            } else {
                label.clone()
            }
        };
        let moves = &moves.iter().zip(1..).map(named).collect::<Vec<_>>()[..];
        if let [only] = moves {
            self.say(format!("Your only move: {only}"));
            return Some(0);
        }
        self.list(moves);
        loop {
            let line = self.ask("Your move: ")?;
            match &*line.to_lowercase() {
                "quit" | "exit" => return None,
                "hint" => {
                    let index = hint();
                    self.say(format!("Hint: {}) {}", index + 1, moves[index]));
                }
                "history" => {
                    for line in seen {
                        self.say(line);
                    }
                    self.list(moves);
                }
                "" | "?" | "help" => self.say(HELP),
                _ => match meant(moves, &line) {
                    Some(index) => return Some(index),
                    None => self.say(format!(
                        "That is not a move here. The numbers are 1 to {}. {HELP}",
                        moves.len()
                    )),
                },
            }
        }
    }

    fn hint_failed(&mut self, error: &dyn std::error::Error) {
        self.say(format!(
            "That hint was only the first move, for its agent failed: {error}"
        ));
    }

    fn finish(&mut self, seen: &[String], _: &[Rational]) {
        self.catch_up(seen);
    }
}
