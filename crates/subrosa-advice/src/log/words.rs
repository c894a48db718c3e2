//! From a line that someone typed to an event.

use subrosa_core::spec::UnknownName;
use subrosa_games::Seats;
use subrosa_games::secret_hitler::{Hand, Policy};

use super::event::{Event, Power, Secret};
use super::names::Names;
use crate::error::shortened;

/// The words with which an event starts, unless it starts with a seat.
#[derive(Clone, Copy)]
enum Opening {
    For,
    Against,
    Fails,
    Success,
    Enact,
    Chaos,
    Veto,
    Hitler,
}

/// The word after a seat.
#[derive(Clone, Copy)]
enum Verb {
    Proposes,
    Names(Power),
    Claims,
    Holds,
    Passes,
    Sees,
    Peeks,
    Plays,
    Enacts,
    /// As in `2 fails`, which is refused because the number may or may not be a seat.
    Fails,
}

/// Words that mean the same, of which the first is the usual one.
type Spellings = &'static [&'static str];

const OPENINGS: &[(Spellings, Opening)] = &[
    (
        &["approve", "approves", "approved", "ja", "yes"],
        Opening::For,
    ),
    (
        &["reject", "rejects", "rejected", "nein", "no"],
        Opening::Against,
    ),
    (&["fails", "fail"], Opening::Fails),
    (&["success", "pass", "passed"], Opening::Success),
    (&["enact", "enacts", "enacted"], Opening::Enact),
    (&["chaos"], Opening::Chaos),
    (&["veto"], Opening::Veto),
    (&["hitler"], Opening::Hitler),
];

const VERBS: &[(Spellings, Verb)] = &[
    (&["proposes", "propose", "proposed"], Verb::Proposes),
    (
        &["assassinates", "assassinate", "assassinated"],
        Verb::Names(Power::Assassination),
    ),
    (
        &["nominates", "nominate", "nominated"],
        Verb::Names(Power::Nomination),
    ),
    (
        &["investigates", "investigate", "investigated"],
        Verb::Names(Power::Investigation),
    ),
    (
        &["inspects", "inspect", "inspected"],
        Verb::Names(Power::Investigation),
    ),
    (
        &["elects", "elect", "elected"],
        Verb::Names(Power::SpecialElection),
    ),
    (
        &["executes", "execute", "executed"],
        Verb::Names(Power::Execution),
    ),
    (&["claims", "claim", "claimed"], Verb::Claims),
    (&["holds", "held", "draws", "drew"], Verb::Holds),
    (&["passes", "passed"], Verb::Passes),
    (&["sees", "saw"], Verb::Sees),
    (&["peeks", "peeked"], Verb::Peeks),
    (&["plays", "played"], Verb::Plays),
    (&["enacts", "enacted"], Verb::Enacts),
    (&["fails", "fail"], Verb::Fails),
];

const FAILS_HINT: &str = "write the number of fail cards as in `fails 1`";

const NOBODY: Spellings = &["none", "nobody"];
const EVERYBODY: Spellings = &["all", "everyone", "everybody"];
const BUT: Spellings = &["but", "except"];
const PEEK: Spellings = &["peek"];
/// These start the lines that are no events.
pub(super) const NAMES: Spellings = &["names", "players", "seats"];
pub(super) const ROLES: Spellings = &["roles"];

const POLICIES: &[(Spellings, Policy)] = &[
    (&["liberal", "l", "lib", "blue"], Policy::Liberal),
    (&["fascist", "f", "fas", "red"], Policy::Fascist),
];
/// Whether each side is the evil one.
const SIDES: &[(Spellings, bool)] = &[
    (&["good", "liberal", "lib", "resistance"], false),
    (&["evil", "fascist", "fas", "spy", "bad"], true),
];
/// Whether each mission card is a fail.
const CARDS: &[(Spellings, bool)] = &[(&["success", "succeed", "pass"], false), (&["fail"], true)];
const VETOES: &[(Spellings, Event)] = &[
    (&["accepted", "accept", "agreed"], Event::VetoAccepted),
    (&["refused", "refuse", "rejected"], Event::VetoRefused),
    (&["proposed"], Event::VetoProposed),
];
const FATES: &[(Spellings, Event)] = &[
    (&["elected"], Event::HitlerElected),
    (&["executed", "killed", "shot"], Event::HitlerExecuted),
];

fn meaning<T: Copy>(word: &str, options: &[(Spellings, T)]) -> Option<T> {
    let mut found = options.iter();
    found
        .find(|(spellings, _)| spellings.contains(&word))
        .map(|&(_, meaning)| meaning)
}

/// Whether a player of this name could be mistaken for a part of an event.
pub(super) fn is_reserved(word: &str) -> bool {
    let lists = [NOBODY, EVERYBODY, PEEK, NAMES, ROLES, &["seat"]];
    meaning(word, OPENINGS).is_some()
        || meaning(word, VERBS).is_some()
        || lists.iter().any(|list| list.contains(&word))
}

/// The words of a line, in lower case and without the marks between them.
pub(super) fn split(line: &str) -> Vec<String> {
    let is_gap = |c: char| c.is_whitespace() || ",;:&+\"".contains(c);
    line.split(is_gap)
        .map(|word| word.trim_end_matches('.').to_lowercase())
        .filter(|word| !word.is_empty() && word != "and")
        .collect()
}

/// The rest of a line.
struct Words<'a> {
    rest: &'a [String],
    names: &'a Names,
}

/// Reads an event. `voters` are the seats that may vote.
pub(super) fn event(words: &[String], names: &Names, voters: Seats) -> Result<Event, String> {
    let mut words = Words { rest: words, names };
    let event = words.event(voters)?;
    words.finish()?;
    Ok(event)
}

/// Reads one seat, by its number or its name.
pub(super) fn seat(text: &str, names: &Names) -> Result<usize, String> {
    let rest = &split(text);
    let mut words = Words { rest, names };
    let seat = words.seat()?;
    words.finish()?;
    Ok(seat)
}

/// Reads a list of seats.
pub(super) fn seats(text: &str, names: &Names) -> Result<Seats, String> {
    let rest = &split(text);
    Words { rest, names }.seats(Seats::all(names.players()))
}

/// Reads a hand such as `LFF`.
pub(super) fn hand(text: &str, names: &Names) -> Result<Hand, String> {
    let rest = &split(text);
    Words { rest, names }.hand()
}

impl<'a> Words<'a> {
    fn next(&mut self, expected: &str) -> Result<&'a str, String> {
        let Some((word, rest)) = self.rest.split_first() else {
            return Err(format!("the line ends where {expected} should follow"));
        };
        self.rest = rest;
        Ok(word)
    }

    /// Passes over the next word if it is one of these.
    fn skip(&mut self, spellings: Spellings) -> bool {
        let is_one = |word: &String| spellings.contains(&word.as_str());
        let skips = self.rest.first().is_some_and(is_one);
        self.rest = &self.rest[usize::from(skips)..];
        skips
    }

    fn finish(&self) -> Result<(), String> {
        match self.rest.first() {
            Some(word) => Err(format!("{:?} is one word too many", shortened(word))),
            None => Ok(()),
        }
    }

    fn one_of<T: Copy>(
        &mut self,
        kind: &'static str,
        options: &[(Spellings, T)],
    ) -> Result<T, String> {
        let word = self.next(&format!("the {kind}"))?;
        meaning(word, options).ok_or_else(|| {
            let usual = options.iter().map(|(spellings, _)| spellings[0]);
            UnknownName::new(kind, &shortened(word), usual).to_string()
        })
    }

    fn event(&mut self, voters: Seats) -> Result<Event, String> {
        let first = self.rest.first().map_or("", String::as_str);
        if self.names.starting(self.rest).is_none()
            && let Some(opening) = meaning(first, OPENINGS)
        {
            self.rest = &self.rest[1..];
            return self.after_opening(opening, voters);
        }
        if let [_, word] = self.rest
            && let Some(Verb::Fails) = meaning(word, VERBS)
        {
            return Err(FAILS_HINT.to_owned());
        }
        let seat = self.seat().map_err(|reason| {
            let usual = OPENINGS.iter().map(|(spellings, _)| spellings[0]);
            match UnknownName::new("event", first, usual).nearest {
                Some(near) => format!("{reason}; or did you mean {near:?}?"),
                None => reason,
            }
        })?;
        let verb = self.one_of("move", VERBS)?;
        self.after_seat(seat, verb)
    }

    fn after_opening(&mut self, opening: Opening, voters: Seats) -> Result<Event, String> {
        Ok(match opening {
            Opening::For => Event::Vote(self.seats(voters)?),
            Opening::Against => {
                let against = self.seats(voters)?;
                // A seat that may not vote stays in the list, so that the rules refuse it.
                Event::Vote(voters.difference(against).union(against.difference(voters)))
            }
            Opening::Fails => fails(self.next("the number of fail cards")?)?,
            Opening::Success => Event::Fails(0),
            Opening::Enact => Event::Enactment(self.one_of("policy", POLICIES)?),
            Opening::Chaos => Event::Chaos(self.one_of("policy", POLICIES)?),
            Opening::Veto => self.one_of("answer to a veto", VETOES)?,
            Opening::Hitler => self.one_of("fate of Hitler", FATES)?,
        })
    }

    fn after_seat(&mut self, seat: usize, verb: Verb) -> Result<Event, String> {
        Ok(match verb {
            Verb::Proposes => Event::Proposal {
                leader: seat,
                team: self.seats(Seats::all(self.names.players()))?,
            },
            Verb::Names(power) => Event::Naming {
                power,
                seat,
                target: self.seat()?,
            },
            Verb::Claims => Event::Claim(seat, self.claim()?),
            Verb::Holds => Event::Note(seat, Secret::Hand(self.hand()?)),
            Verb::Passes => Event::Note(seat, Secret::Passed(self.hand()?)),
            Verb::Sees => Event::Note(seat, self.side()?),
            Verb::Peeks => Event::Note(seat, self.peek()?),
            Verb::Plays => {
                let is_fail = self.one_of("card", CARDS)?;
                Event::Note(seat, Secret::MissionCard { is_fail })
            }
            Verb::Enacts => {
                return Err("write `enact liberal` or `enact fascist`, with no seat".to_owned());
            }
            Verb::Fails => return Err(FAILS_HINT.to_owned()),
        })
    }

    fn seat(&mut self) -> Result<usize, String> {
        if let Some((seat, length)) = self.names.starting(self.rest) {
            self.rest = &self.rest[length..];
            return Ok(seat);
        }
        self.skip(&["seat"]);
        let word = self.next("a seat")?;
        let players = self.names.players();
        match word.parse::<usize>() {
            Ok(number) if (1..=players).contains(&number) => Ok(number - 1),
            Ok(number) => Err(format!(
                "there is no seat {number}; the seats are 1 to {players}"
            )),
            Err(_) => Err(self.names.unknown(word)),
        }
    }

    /// The seats up to the end of the line. `everybody` is what `all` means.
    fn seats(&mut self, everybody: Seats) -> Result<Seats, String> {
        if self.rest.len() == 1 && self.skip(NOBODY) {
            return Ok(Seats::default());
        }
        if self.rest.len() == 1 && self.skip(EVERYBODY) {
            return Ok(everybody);
        }
        if self
            .rest
            .get(1)
            .is_some_and(|word| BUT.contains(&word.as_str()))
            && self.skip(EVERYBODY)
        {
            self.skip(BUT);
            return Ok(everybody.difference(self.listed_seats()?));
        }
        self.listed_seats()
    }

    fn listed_seats(&mut self) -> Result<Seats, String> {
        let mut seats = Seats::default().with(self.seat()?);
        while !self.rest.is_empty() {
            let seat = self.seat()?;
            if seats.contains(seat) {
                return Err(format!("{} is listed twice", self.names.of(seat)));
            }
            seats = seats.with(seat);
        }
        Ok(seats)
    }

    fn claim(&mut self) -> Result<Secret, String> {
        if self.skip(PEEK) {
            return self.peek();
        }
        let is_side = |word: &String| meaning(word, SIDES).is_some();
        let is_card = |word: &String| meaning(word, POLICIES).is_some();
        // A player may be named as a card is, as in `claims F fascist`.
        let names_a_seat = self.names.starting(self.rest).is_some();
        if self.rest.last().is_some_and(is_side) && (names_a_seat || !self.rest.iter().all(is_card))
        {
            self.side()
        } else {
            Ok(Secret::Hand(self.hand()?))
        }
    }

    fn side(&mut self) -> Result<Secret, String> {
        let target = self.seat()?;
        self.skip(&["is"]);
        let is_evil = self.one_of("side", SIDES)?;
        Ok(Secret::Side { target, is_evil })
    }

    /// The cards up to the end of the line, as letters or words. `B` is blue, and `R` red.
    fn cards(&mut self) -> Result<Vec<Policy>, String> {
        let mut cards = Vec::new();
        for word in std::mem::take(&mut self.rest) {
            if let Some(card) = meaning(word, POLICIES) {
                cards.push(card);
                continue;
            }
            for letter in word.chars() {
                cards.push(match letter {
                    'l' | 'b' => Policy::Liberal,
                    'f' | 'r' => Policy::Fascist,
                    _ => {
                        let word = shortened(word);
                        return Err(format!("expected cards such as LFF, found {word:?}"));
                    }
                });
            }
        }
        Ok(cards)
    }

    fn hand(&mut self) -> Result<Hand, String> {
        let cards = self.cards()?;
        if !(2..=3).contains(&cards.len()) {
            let count = cards.len();
            return Err(format!("a hand has two or three cards, not {count}"));
        }
        Ok(cards.into_iter().collect())
    }

    fn peek(&mut self) -> Result<Secret, String> {
        let cards = self.cards()?;
        match cards[..].try_into() {
            Ok(top) => Ok(Secret::Peek(top)),
            Err(_) => Err(format!("a peek shows three cards, not {}", cards.len())),
        }
    }
}

fn fails(count: &str) -> Result<Event, String> {
    match count.parse() {
        Ok(count) => Ok(Event::Fails(count)),
        Err(_) if NOBODY.contains(&count) || count == "no" => Ok(Event::Fails(0)),
        Err(_) => Err(format!(
            "expected the number of fail cards, as in `fails 1`, found {:?}",
            shortened(count)
        )),
    }
}
