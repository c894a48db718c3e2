//! Advice for an onlooker or for one player.

use subrosa_core::Control;

use crate::advice::Seated;
use crate::agents::Memory;
use crate::beliefs::timeline;
use crate::log::event::{Event, Secret};
use crate::reading::{Position, Reading, ReadingVisitor, read};
use crate::search::Search;
use crate::{Advice, AdviceError, Candidate, Clue, Model, Player, TableLog};

const MOST_CLUES: usize = 5;
const MOST_ITERATIONS: u64 = 100_000_000;

/// Judges a table by a [`Model`], and finds a player's best move against it.
///
/// It tries each move in games that the model plays out, from deals drawn by the player's beliefs.
/// It is also an [`Agent`](subrosa_core::Agent) that plays those moves.
///
/// ```
/// use subrosa_advice::{Adviser, Model, Player, TableLog};
///
/// let log = TableLog::parse("secret-hitler:players=7 \n 1 nominates 5 \n ja all \n 1 holds LFF")?;
/// let adviser = Adviser::new(Model::built_in()).iterations(2_000);
/// let advice = adviser.advise_player(&log, &Player::new(0, "liberal"))?;
/// assert_eq!(advice.moves()[0].label, "discard fascist");
/// # Ok::<(), subrosa_advice::AdviceError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Adviser {
    pub(crate) model: Model,
    iterations: Option<u64>,
    seed: u64,
    control: Control,
    pub(crate) memory: Memory,
}

impl Adviser {
    /// The adviser who takes everybody to play by `model`.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            iterations: None,
            seed: 0,
            control: Control::new(),
            memory: Memory::default(),
        }
    }

    /// Sets the playouts for one move, from 1 to 100,000,000. By default they are from 2,400 to
    /// 20,000, by the game, which take about half a second.
    pub fn iterations(self, iterations: u64) -> Self {
        Self {
            iterations: Some(iterations),
            ..self
        }
    }

    /// Sets the seed of the playouts, which fixes the advice. An agent takes its own from the game.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Stops a search when `control` says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Checks the settings, as each search does.
    ///
    /// # Errors
    ///
    /// If the iterations are out of range.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), AdviceError> {
        match self.iterations {
            Some(count) if !(1..=MOST_ITERATIONS).contains(&count) => {
                Err(AdviceError::BadSetting {
                    setting: "iterations",
                    expected: "from 1 to 100,000,000",
                })
            }
            _ => Ok(()),
        }
    }

    /// An onlooker's beliefs, and the events that weighed most. The log's notes, roles and secrets
    /// are not read.
    ///
    /// # Errors
    ///
    /// As for [`Model::beliefs`].
    pub fn advise(&self, log: &TableLog) -> Result<Advice, AdviceError> {
        self.advise_anyone(log, None)
    }

    /// The same from what `player` knows, their own notes included, with their moves if it is their
    /// turn. In a log that has not started they are taken to lead.
    ///
    /// # Errors
    ///
    /// If the player's seat, role or sight does not fit the game or the log, if a setting is out of
    /// range, or if the control stops the search.
    pub fn advise_player(&self, log: &TableLog, player: &Player) -> Result<Advice, AdviceError> {
        self.advise_anyone(log, Some(player))
    }

    fn advise_anyone(
        &self,
        log: &TableLog,
        player: Option<&Player>,
    ) -> Result<Advice, AdviceError> {
        self.check()?;
        let task = Task {
            adviser: self,
            log,
            player,
        };
        read(&self.model, log, player, task)
    }

    pub(crate) fn search(&self, position: &impl Position, seed: u64) -> Search<'_> {
        Search {
            playouts: self
                .iterations
                .unwrap_or_else(|| position.affordable_playouts()),
            seed,
            control: &self.control,
        }
    }
}

struct Task<'a> {
    adviser: &'a Adviser,
    log: &'a TableLog,
    player: Option<&'a Player>,
}

impl Task<'_> {
    /// The player's moves in `reading`. `hand` is a note that supposes their hand, one of `cases`.
    fn moves(
        &self,
        reading: &impl Reading,
        hand: Option<Event>,
        cases: usize,
    ) -> Result<Vec<Candidate>, AdviceError> {
        let mut reading = reading.clone();
        let mut supposed = None;
        if let Some(note @ Event::Note(_, Secret::Hand(hand) | Secret::Passed(hand))) = hand {
            reading.observe(note);
            supposed = Some(hand.to_string());
        }
        let Some(position) = reading.position(true) else {
            return Ok(Vec::new());
        };
        let mut search = self.adviser.search(&position, self.adviser.seed);
        search.playouts = search.playouts.div_ceil(cases as u64);
        let trials = search.rank(&position, |_| true)?.into_iter();
        let moves = trials.map(|trial| Candidate {
            label: position.label(trial.action, self.log.names()),
            hand: supposed.clone(),
            win_chance: trial.win_chance(),
            playouts: trial.playouts,
            popularity: trial.habit,
        });
        Ok(moves.collect())
    }

    fn seated(&self, reading: &impl Reading, player: &Player) -> Result<Seated, AdviceError> {
        let hands = reading.possible_hands();
        let mut moves = Vec::new();
        let mut win_chance = None;
        if hands.is_empty() {
            moves = self.moves(reading, None, 1)?;
            win_chance = moves.first().map(|best| best.win_chance);
        }
        for &(hand, probability) in &hands {
            let with_hand = self.moves(reading, Some(hand), hands.len())?;
            if let Some(best) = with_hand.first() {
                *win_chance.get_or_insert(0.0) += probability * best.win_chance;
            }
            moves.extend(with_hand);
        }
        if moves.is_empty()
            && let Some(position) = reading.position(true)
        {
            let search = self.adviser.search(&position, self.adviser.seed);
            win_chance = Some(search.win_chance(&position)?);
        }
        Ok(Seated {
            seat: player.seat,
            role: player.role.trim().to_lowercase(),
            moves,
            win_chance,
        })
    }
}

impl ReadingVisitor for Task<'_> {
    type Output = Advice;

    fn visit(self, mut reading: impl Reading) -> Result<Advice, AdviceError> {
        let mut timeline = timeline(&mut reading, self.log)?;
        let clues = Clue::heaviest(self.log, &timeline, MOST_CLUES);
        let seated = self.player.map(|player| self.seated(&reading, player));
        let beliefs = timeline.swap_remove(self.log.len());
        Ok(Advice::new(self.log, beliefs, clues, seated.transpose()?))
    }
}
