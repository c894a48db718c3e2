//! The tokens that `.efg` and `.nfg` files share, with one token of look-ahead.

use std::borrow::Cow;

use subrosa_core::{Limits, Rational};

use super::Problem;

/// The most characters of a word that an error quotes.
const LONGEST_EXCERPT: usize = 40;

/// A problem, and the byte at which it lies.
pub(super) type Fault = Box<(usize, Problem)>;

pub(super) fn fault(offset: usize, problem: impl Into<Problem>) -> Fault {
    Box::new((offset, problem.into()))
}

pub(super) struct Tokens<'t> {
    pub(super) text: &'t str,
    /// The first byte of the next token.
    pub(super) offset: usize,
    pub(super) limits: Limits,
}

/// Ctrl-Z ends a DOS text file.
pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{1a}'
}

impl<'t> Tokens<'t> {
    pub(super) fn new(text: &'t str, limits: Limits) -> Self {
        let mut tokens = Self {
            text,
            offset: 0,
            limits,
        };
        tokens.advance(0);
        tokens
    }

    pub(super) fn rest(&self) -> &'t str {
        &self.text[self.offset..]
    }

    /// Passes `bytes`, and the space after them.
    #[inline]
    fn advance(&mut self, bytes: usize) {
        self.offset += bytes;
        while let Some(&byte) = self.text.as_bytes().get(self.offset) {
            match byte {
                b' ' | b'\n' => self.offset += 1,
                b'!'..=b'~' => return,
                _ => {
                    let rest = self.rest().trim_start_matches(is_space);
                    self.offset = self.text.len() - rest.len();
                    return;
                }
            }
        }
    }

    #[inline]
    pub(super) fn sees(&self, mark: u8) -> bool {
        self.text.as_bytes().get(self.offset) == Some(&mark)
    }

    /// Passes a brace or a comma, if it is next.
    #[inline]
    pub(super) fn skip(&mut self, mark: u8) -> bool {
        let seen = self.sees(mark);
        if seen {
            self.advance(1);
        }
        seen
    }

    pub(super) fn open(&mut self, expected: &'static str) -> Result<(), Fault> {
        if self.skip(b'{') {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    pub(super) fn end(&self) -> Result<(), Fault> {
        if self.rest().is_empty() {
            Ok(())
        } else {
            Err(fault(self.offset, Problem::Leftover))
        }
    }

    #[cold]
    pub(super) fn unexpected(&self, expected: &'static str) -> Fault {
        let found = match (self.rest().chars().next(), self.next_word()) {
            (None, _) => "the end of the file".to_owned(),
            (Some('"'), _) => "a string".to_owned(),
            (Some(mark), "") => format!("{mark:?}"),
            (_, word) => format!("{:?}", excerpt(word)),
        };
        fault(self.offset, Problem::Unexpected { expected, found })
    }

    #[inline]
    pub(super) fn next_word(&self) -> &'t str {
        let rest = self.rest();
        let end = rest.find(|c| matches!(c, '{' | '}' | ',' | '"') || is_space(c));
        &rest[..end.unwrap_or(rest.len())]
    }

    /// Takes the next word, if `read` makes something of it.
    #[inline]
    pub(super) fn word<T>(
        &mut self,
        expected: &'static str,
        read: impl FnOnce(&'t str) -> Option<T>,
    ) -> Result<T, Fault> {
        let word = self.next_word();
        let value = read(word).ok_or_else(|| self.unexpected(expected))?;
        self.advance(word.len());
        Ok(value)
    }

    /// Takes the next word, if it is among `words`.
    #[inline]
    pub(super) fn one_of(
        &mut self,
        expected: &'static str,
        words: &[&str],
    ) -> Result<&'t str, Fault> {
        self.word(expected, |word| words.contains(&word).then_some(word))
    }

    #[inline]
    pub(super) fn index(&mut self, expected: &'static str) -> Result<u64, Fault> {
        self.word(expected, |word| word.parse().ok())
    }

    /// A number, and its text.
    #[inline]
    pub(super) fn number(&mut self, expected: &'static str) -> Result<(Rational, &'t str), Fault> {
        let offset = self.offset;
        let word = self.word(expected, |word| (!word.is_empty()).then_some(word))?;
        let value = word
            .parse()
            .map_err(|error| fault(offset, Problem::Number(excerpt(word), error)))?;
        self.limits
            .check_digits(&value)
            .map_err(|excess| fault(offset, excess))?;
        Ok((value, word))
    }

    #[inline]
    pub(super) fn optional_string(&mut self) -> Result<Option<Cow<'t, str>>, Fault> {
        if self.sees(b'"') {
            self.string("a string").map(Some)
        } else {
            Ok(None)
        }
    }

    /// `\"` is a quote and `\\` a backslash. Any other backslash stands for itself.
    #[inline]
    pub(super) fn string(&mut self, expected: &'static str) -> Result<Cow<'t, str>, Fault> {
        if !self.sees(b'"') {
            return Err(self.unexpected(expected));
        }
        let body = &self.text[self.offset + 1..];
        let mut end = 0;
        let mut is_plain = true;
        loop {
            match body.as_bytes().get(end..) {
                Some([b'"', ..]) => break,
                Some([b'\\', b'"' | b'\\', ..]) => {
                    is_plain = false;
                    end += 2;
                }
                Some([b'\r', ..]) => {
                    is_plain = false;
                    end += 1;
                }
                Some([_, ..]) => end += 1,
                _ => return Err(fault(self.offset, Problem::UnclosedString)),
            }
        }
        self.advance(end + 2);
        Ok(if is_plain {
            Cow::Borrowed(&body[..end])
        } else {
            Cow::Owned(unescape(&body[..end]))
        })
    }

    /// Strings up to a closing brace.
    pub(super) fn strings(&mut self, expected: &'static str) -> Result<Vec<Cow<'t, str>>, Fault> {
        let mut strings = Vec::new();
        while !self.skip(b'}') {
            strings.push(self.string(expected)?);
        }
        Ok(strings)
    }

    /// Replaces `payoffs` by those up to a closing brace, one for each of `players`.
    pub(super) fn payoffs(
        &mut self,
        players: usize,
        payoffs: &mut Vec<Rational>,
    ) -> Result<(), Fault> {
        let offset = self.offset;
        let mut found = 0;
        payoffs.clear();
        while !self.skip(b'}') {
            let (payoff, _) = self.number("a payoff or '}'")?;
            payoffs.push(payoff);
            payoffs.truncate(players);
            found += 1;
            self.skip(b',');
        }
        if found != players as u64 {
            let miscount = Problem::Count {
                what: "payoffs, one for each player",
                expected: players as u64,
                found,
            };
            return Err(fault(offset, miscount));
        }
        Ok(())
    }
}

/// The start of `word`, for a message.
pub(super) fn excerpt(word: &str) -> String {
    word.chars().take(LONGEST_EXCERPT).collect()
}

/// Also makes each line break LF, so that a label is the same however the file was saved.
fn unescape(body: &str) -> String {
    let mut text = String::with_capacity(body.len());
    let mut chars = body.chars().peekable();
    while let Some(c) = chars.next() {
        text.push(match c {
            '\\' => chars
                .next_if(|next| matches!(next, '"' | '\\'))
                .unwrap_or(c),
            '\r' => chars.next_if_eq(&'\n').unwrap_or('\n'),
            _ => c,
        });
    }
    text
}
