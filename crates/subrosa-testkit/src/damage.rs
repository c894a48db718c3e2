//! Damaged copies of sound inputs, for testing readers.
//!
//! An input is cut into pieces, such as words, numbers and marks, and a few of them are changed.
//! Most changes put a piece in the place of one of its own kind, so that the result is still
//! well-formed and reaches the checks behind the grammar.

use std::borrow::Cow;
use std::fmt;

use proptest::prelude::*;
use proptest::sample::{Index, select};

/// Numbers at the edges of the types that readers use, and a few ordinary ones.
const NUMBERS: [&str; 20] = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "-1",
    "0.5",
    "1/3",
    "1/0",
    "65",
    "256",
    "65536",
    "4294967296",
    "9223372036854775807",
    "18446744073709551615",
    "18446744073709551616",
    "1e308",
    "-1e308",
    "1e-320",
    "1e999",
];

/// The same for fields of eight bytes, which may be integers or floats.
const FIELDS: [u64; 12] = [
    0,
    1,
    3,
    1 << 32,
    1 << 63,
    u64::MAX - 1,
    u64::MAX,
    0.5_f64.to_bits(),
    (-1_f64).to_bits(),
    f64::MAX.to_bits(),
    f64::MIN.to_bits(),
    f64::INFINITY.to_bits(),
];

/// The most pieces that one edit removes or repeats.
const LONGEST_RUN: usize = 12;

/// An input after a few edits. A failing test prints it as a string.
#[derive(Clone)]
pub struct Damaged(Vec<u8>);

impl Damaged {
    /// It as text, for a reader that takes no bytes.
    pub fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.0)
    }
}

impl AsRef<[u8]> for Damaged {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Debug for Damaged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "b\"{}\"", self.0.escape_ascii())
    }
}

/// Damaged copies of any of these texts.
pub fn damaged_texts<T: AsRef<str>>(
    texts: impl IntoIterator<Item = T>,
) -> impl Strategy<Value = Damaged> {
    let inputs = texts.into_iter().map(|text| pieces(text.as_ref()));
    let numbers = NUMBERS.map(|number| number.as_bytes().to_vec());
    damaged(inputs.collect(), numbers.into())
}

/// Damaged copies of the binary input with these fields. Those of eight bytes count as numbers.
pub fn damaged_fields(fields: &[&[u8]]) -> impl Strategy<Value = Damaged> + use<> {
    let input = fields.iter().map(|field| Piece {
        kind: if field.len() == 8 {
            Kind::Number
        } else {
            Kind::Word
        },
        bytes: field.to_vec(),
    });
    let numbers = FIELDS.map(|field| field.to_le_bytes().to_vec());
    damaged(vec![input.collect()], numbers.into())
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Number,
    Word,
    Mark,
}

#[derive(Clone)]
struct Piece {
    kind: Kind,
    bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug)]
enum Edit {
    /// Puts one of the listed numbers in the place of a number.
    Number,
    /// Puts a piece of this kind in the place of another.
    Copy(Kind),
    Remove,
    Repeat,
    /// Puts any byte in the place of another.
    Byte,
    Truncate,
}

fn pieces(text: &str) -> Vec<Piece> {
    let kind = |byte: &u8| match byte {
        b'0'..=b'9' | b'.' => Kind::Number,
        b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => Kind::Word,
        _ => Kind::Mark,
    };
    let are_joined = |one: &u8, next: &u8| kind(one) == kind(next) && kind(one) != Kind::Mark;
    let runs = text.as_bytes().chunk_by(are_joined);
    runs.map(|run| Piece {
        kind: kind(&run[0]),
        bytes: run.to_vec(),
    })
    .collect()
}

fn damaged(inputs: Vec<Vec<Piece>>, numbers: Vec<Vec<u8>>) -> impl Strategy<Value = Damaged> {
    let edit = prop_oneof![
        6 => Just(Edit::Number),
        4 => Just(Edit::Copy(Kind::Number)),
        3 => Just(Edit::Copy(Kind::Word)),
        1 => Just(Edit::Copy(Kind::Mark)),
        3 => select(&[Edit::Remove, Edit::Repeat, Edit::Byte, Edit::Truncate]),
    ];
    let edits = prop::collection::vec((edit, any::<[Index; 2]>()), 1..=3);
    (any::<Index>(), edits).prop_map(move |(input, edits)| {
        let mut pieces = input.get(&inputs).clone();
        for (edit, picks) in edits {
            edit.apply(&mut pieces, picks, &numbers);
        }
        Damaged(pieces.into_iter().flat_map(|piece| piece.bytes).collect())
    })
}

impl Edit {
    /// `place` picks the piece to change, and `choice` picks among the ways to change it.
    fn apply(self, pieces: &mut Vec<Piece>, [place, choice]: [Index; 2], numbers: &[Vec<u8>]) {
        let fits = |&index: &usize| match self {
            Self::Number => pieces[index].kind == Kind::Number,
            Self::Copy(kind) => pieces[index].kind == kind,
            _ => true,
        };
        let places: Vec<_> = (0..pieces.len()).filter(fits).collect();
        if places.is_empty() {
            return;
        }
        let at = *place.get(&places);
        let run = at..pieces.len().min(at + 1 + choice.index(LONGEST_RUN));
        match self {
            Self::Number => pieces[at].bytes = choice.get(numbers).clone(),
            Self::Copy(_) => pieces[at] = pieces[*choice.get(&places)].clone(),
            Self::Remove => drop(pieces.drain(run)),
            Self::Repeat => {
                let copy = pieces[run].to_vec();
                pieces.splice(at..at, copy);
            }
            Self::Byte => {
                let bytes = &mut pieces[at].bytes;
                let pick = choice.index(bytes.len() * 256);
                bytes[pick / 256] = pick as u8;
            }
            Self::Truncate => pieces.truncate(at),
        }
    }
}
