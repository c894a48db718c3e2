//! The answer for one table, for people and for scripts.

use std::fmt;

use serde::{Serialize, Serializer};
use subrosa_core::text::{counted, plain, write_table};

use crate::log::names::Names;
use crate::{Beliefs, Clue, TableLog};

/// The most teams and moves that are shown to a person.
const SHOWN_TEAMS: usize = 4;
const SHOWN_MOVES: usize = 6;
/// The width of a bar for certainty.
const BAR: f64 = 20.0;

/// What an [`Adviser`](crate::Adviser) makes of a table. It displays as tables for a terminal.
#[derive(Clone, Debug)]
pub struct Advice {
    game: String,
    events: usize,
    names: Names,
    expected: Option<String>,
    beliefs: Beliefs,
    clues: Vec<Clue>,
    seated: Option<Seated>,
}

/// The part of the advice that is for one player.
#[derive(Clone, Debug)]
pub(crate) struct Seated {
    pub(crate) seat: usize,
    pub(crate) role: String,
    pub(crate) moves: Vec<Candidate>,
    pub(crate) win_chance: Option<f64>,
}

/// A move, and how it did against the model.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// Such as `reject`, or `propose Ann, Cy`.
    #[serde(rename = "move")]
    pub label: String,
    /// The cards that it supposes, if the player has not noted theirs.
    pub hand: Option<String>,
    /// The share of its playouts that the player's side won.
    pub win_chance: f64,
    /// The number of those. Moves that start badly get fewer.
    pub playouts: u64,
    /// The model's probability that a person here would make it.
    pub popularity: f64,
}

impl Candidate {
    /// The label, after any hand that it supposes.
    fn in_full(&self) -> String {
        match &self.hand {
            Some(hand) => format!("with {hand}: {}", self.label),
            None => self.label.clone(),
        }
    }
}

impl Advice {
    pub(crate) fn new(
        log: &TableLog,
        beliefs: Beliefs,
        clues: Vec<Clue>,
        seated: Option<Seated>,
    ) -> Self {
        Self {
            game: log.game().to_owned(),
            events: log.len(),
            names: log.names().clone(),
            expected: log.expected(),
            beliefs,
            clues,
            seated,
        }
    }

    /// Who is likely to be evil.
    pub fn beliefs(&self) -> &Beliefs {
        &self.beliefs
    }

    /// Up to five events that weighed most, the heaviest first.
    pub fn clues(&self) -> &[Clue] {
        &self.clues
    }

    /// The player's moves that were tried, the recommended one first. There are none for an
    /// onlooker, or if it is not the player's turn.
    ///
    /// Of moves that the playouts cannot tell apart, the more popular comes first. If the player has
    /// not noted their hand, there is a run of moves for each that they may hold.
    pub fn moves(&self) -> &[Candidate] {
        self.seated.as_ref().map_or(&[], |seated| &seated.moves)
    }

    /// The player's chance of winning, after their best move if it is their turn, and over all the
    /// hands that they may hold. It is `None` for an onlooker, and after the end.
    pub fn win_chance(&self) -> Option<f64> {
        self.seated.as_ref()?.win_chance
    }

    fn write_beliefs(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let beliefs = &self.beliefs;
        let (side, key) = match beliefs.hitler() {
            Some(chances) => ("Fascist", Some(("Hitler", chances))),
            None => ("Evil", beliefs.merlin().map(|chances| ("Merlin", chances))),
        };
        let mut heading = vec!["Seat".to_owned(), side.to_owned()];
        heading.extend(key.map(|(role, _)| role.to_owned()));
        heading.push(String::new());
        let mut rows = vec![heading];
        for (seat, &evil) in beliefs.evil().iter().enumerate() {
            let mut row = vec![self.names.short(seat), percent(evil)];
            row.extend(key.map(|(_, chances)| percent(chances[seat])));
            row.push("#".repeat((BAR * evil).round() as usize));
            rows.push(row);
        }
        write_table(f, &rows)?;

        let mut rows = vec![vec!["Likeliest teams".to_owned(), "Chance".to_owned()]];
        for &(team, probability) in beliefs.teams().iter().take(SHOWN_TEAMS) {
            rows.push(vec![self.names.list(team), percent(probability)]);
        }
        writeln!(f)?;
        write_table(f, &rows)
    }

    fn write_clues(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.clues.is_empty() {
            writeln!(f, "\nWhat weighed most")?;
        }
        for clue in &self.clues {
            writeln!(
                f,
                "{:>3}. {} ({} from {} to {})",
                clue.event + 1,
                plain(&clue.text),
                plain(&self.names.of(clue.seat)),
                percent(clue.before),
                percent(clue.after)
            )?;
        }
        Ok(())
    }

    fn write_moves(&self, f: &mut fmt::Formatter<'_>, seated: &Seated) -> fmt::Result {
        let Some(chance) = seated.win_chance.map(percent) else {
            return Ok(());
        };
        let Some(best) = seated.moves.first() else {
            return writeln!(
                f,
                "\nIt is not your turn. Against the model you win {chance}."
            );
        };
        let mut rows = vec![["Move", "Wins", "People"].map(String::from).to_vec()];
        if let Some(hand) = &best.hand {
            let seat = plain(&self.names.short(seated.seat));
            let verb = if best.label.ends_with(" veto") {
                "passes"
            } else {
                "holds"
            };
            writeln!(
                f,
                "\nYour move depends on your cards, which you can note as in `{seat} {verb} {hand}`. The \
                 first for each hand is the best."
            )?;
        } else {
            let label = plain(&best.label);
            writeln!(
                f,
                "\nYour move: {label}. Against the model you then win {chance}."
            )?;
        }
        let shown = if best.hand.is_some() {
            usize::MAX
        } else {
            SHOWN_MOVES
        };
        for option in seated.moves.iter().take(shown) {
            rows.push(vec![
                option.in_full(),
                percent(option.win_chance),
                percent(option.popularity),
            ]);
        }
        if seated.moves.len() > 1 {
            write_table(f, &rows)?;
        }
        Ok(())
    }
}

/// Only what is certain shows as 0% or 100%.
fn percent(probability: f64) -> String {
    match probability {
        tiny if tiny > 0.0 && tiny < 0.005 => "<1%".to_owned(),
        near if (0.995..1.0).contains(&near) => ">99%".to_owned(),
        _ => format!("{:.0}%", 100.0 * probability),
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let viewer = match &self.seated {
            Some(seated) => format!("{} ({})", self.names.of(seated.seat), seated.role),
            None => "an onlooker".to_owned(),
        };
        let events = counted(self.events as u64, "event");
        let title = format!("{}, after {events}, as {viewer} sees it", self.game);
        writeln!(f, "{}\n", plain(&title))?;
        self.write_beliefs(f)?;
        self.write_clues(f)?;
        if let Some(seated) = &self.seated {
            self.write_moves(f, seated)?;
        }
        match &self.expected {
            Some(expected) => writeln!(f, "\nNext comes {}.", plain(expected)),
            None => writeln!(f, "\nThe game is over."),
        }
    }
}

impl Serialize for Advice {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Fields<'a> {
            game: &'a str,
            events: usize,
            finished: bool,
            names: Vec<String>,
            #[serde(flatten)]
            beliefs: &'a Beliefs,
            clues: &'a [Clue],
            #[serde(rename = "move")]
            best: Option<String>,
            win_chance: Option<f64>,
            moves: &'a [Candidate],
        }
        let seats = 0..self.names.players();
        let fields = Fields {
            game: &self.game,
            events: self.events,
            finished: self.expected.is_none(),
            names: seats.map(|seat| self.names.short(seat)).collect(),
            beliefs: &self.beliefs,
            clues: &self.clues,
            best: self.moves().first().map(Candidate::in_full),
            win_chance: self.win_chance(),
            moves: self.moves(),
        };
        fields.serialize(serializer)
    }
}
