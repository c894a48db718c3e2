//! What the check of a solution found, for people and for scripts.

use std::fmt;

use serde::{Serialize, Serializer};
use subrosa_core::text::{
    counted, decimal, plain, player_title, player_titles, rough, write_table,
};
use subrosa_core::{BigInt, Deviation, Evaluation, Rational};

use super::Refinement;
use super::perfection::Perfection;

/// What a solution's strategies really achieve, in exact arithmetic, and where it claims otherwise.
///
/// It prints as `subrosa verify` does, and serializes as `subrosa verify --json` does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verification {
    /// The names of the game's players.
    pub players: Vec<String>,
    /// Values, best responses and NashConv of the stored strategies. Where the solution held some
    /// information sets fixed, a best response changes only the others.
    pub evaluation: Evaluation<Rational>,
    /// In a two-player constant-sum game, the least and the most that each player's equilibrium
    /// value can be. The first is what their stored strategy guarantees against any opponent.
    pub bounds: Option<[(Rational, Rational); 2]>,
    /// Each claim of the file that is false, as a sentence.
    pub failures: Vec<String>,
    /// Whether the strategies are an equilibrium: exactly, or for floats to within the solution's
    /// target, and without one a millionth of the payoffs' range. It is false if wrong labels leave
    /// it unclear what the strategies are.
    pub equilibrium: bool,
    /// Whether the solution states values, a NashConv, or that it is an equilibrium of any kind.
    /// One that does not is only scored.
    pub has_claims: bool,
    pub(super) has_wrong_labels: bool,
    pub(super) is_exact: bool,
    pub(super) fixed_infosets: usize,
    pub(super) perfection: Perfection,
    /// The refinement that the solution states.
    pub(super) refinement: Option<Refinement>,
}

#[derive(Clone, Copy)]
enum Rounding {
    Down,
    Up,
}

impl Verification {
    /// Whether every claim holds. That does not make it an [`equilibrium`](Self::equilibrium): a
    /// solution may truly state a large NashConv.
    pub fn passed(&self) -> bool {
        self.failures.is_empty()
    }

    /// Whether the strategies are an equilibrium of every subgame, to the same precision as
    /// [`equilibrium`](Self::equilibrium). If not, [`deviation`](Self::deviation) shows why.
    ///
    /// It is `None` for an equilibrium of a game of more than 100,000,000 nodes, if a subgame's
    /// numbers are past the limit on digits, or if wrong labels leave the strategies unclear.
    ///
    /// ```
    /// use subrosa_formats::{Reader, Solution};
    ///
    /// let game = Reader::new().parse(
    ///     r#"EFG 2 R "" { "Entrant" "Incumbent" }
    ///     p "" 1 1 "" { "stay out" "enter" } 0  t "" 1 "" { 0 4 }
    ///     p "" 2 1 "" { "fight" "share" } 0  t "" 2 "" { -1 -1 }  t "" 3 "" { 2 2 }"#,
    /// )?;
    /// let threat = Solution::empty()
    ///     .with_infoset(0, "1", [("stay out", 1.0)])
    ///     .with_infoset(1, "1", [("fight", 1.0)]);
    /// let found = threat.verify_on(&game)?;
    /// assert!(found.equilibrium);
    /// assert_eq!(found.subgame_perfect(), Some(false));
    /// let deviation = found.deviation().unwrap();
    /// assert_eq!(deviation.history.to_string(), "Entrant: enter");
    /// assert_eq!((deviation.player, deviation.gain.to_f64()), (1, 3.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn subgame_perfect(&self) -> Option<bool> {
        match self.perfection {
            Perfection::Trivial | Perfection::Holds => Some(true),
            Perfection::Fails(_) => Some(false),
            Perfection::Unknown(_) => None,
        }
    }

    /// A subgame in which the strategies are no equilibrium, and who gains how much there. It is
    /// the whole game if they are none of that, and otherwise has no such subgame inside it.
    pub fn deviation(&self) -> Option<&Deviation> {
        match &self.perfection {
            Perfection::Fails(deviation) => deviation.as_ref(),
            _ => None,
        }
    }

    pub(super) fn describe_deviation(&self) -> Option<String> {
        let deviation = self.deviation()?;
        let player = &player_title(&self.players[deviation.player], deviation.player);
        let gain = if self.is_exact {
            deviation.gain.to_string()
        } else {
            decimal(deviation.gain.to_f64())
        };
        let place = match deviation.history.moves() {
            [] => "the whole game".to_owned(),
            _ => format!("the subgame after {}", deviation.history),
        };
        Some(format!("{player} gains {gain} by deviating in {place}"))
    }

    fn write_perfection(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.perfection {
            Perfection::Trivial => writeln!(
                f,
                "They are subgame perfect, as nobody moves in a proper subgame."
            ),
            Perfection::Holds => writeln!(
                f,
                "They are subgame perfect: an equilibrium of every subgame."
            ),
            Perfection::Fails(_) => match self.describe_deviation() {
                Some(gain) => writeln!(f, "They are not subgame perfect: {}.", plain(&gain)),
                None => writeln!(f, "They are not subgame perfect."),
            },
            Perfection::Unknown(reason) => {
                writeln!(f, "Whether they are subgame perfect is unknown: {reason}.")
            }
        }?;
        if self.refinement == Some(Refinement::QuasiPerfect) {
            writeln!(
                f,
                "The file states that they are quasi-perfect, which is not checked beyond that."
            )?;
        }
        Ok(())
    }

    fn bound(&self, number: &Rational, rounding: Rounding) -> String {
        if self.is_exact {
            number.to_string()
        } else {
            rounded_outward(number, rounding)
        }
    }

    fn write_verdict(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nash_conv = &self.evaluation.nash_conv;
        let gap = rough(nash_conv.to_f64());
        if self.has_wrong_labels {
            writeln!(
                f,
                "Not known to be an equilibrium: the labels contradict the indices."
            )?;
            return writeln!(
                f,
                "The table goes by the indices, with a NashConv of {gap}."
            );
        } else if nash_conv.is_zero() {
            writeln!(f, "The strategies are an exact equilibrium: NashConv is 0.")?;
        } else if self.equilibrium {
            writeln!(
                f,
                "The strategies are an approximate equilibrium: NashConv is {gap}."
            )?;
        } else {
            writeln!(
                f,
                "The strategies are not an equilibrium: NashConv is {gap}."
            )?;
        }
        self.write_perfection(f)?;
        if self.fixed_infosets > 0 {
            let sets = counted(self.fixed_infosets as u64, "information set");
            writeln!(f, "That is with {sets} held fixed, where nobody deviates.")?;
        }
        if let Some([(low, high), _]) = self.bounds.as_ref().filter(|_| !nash_conv.is_zero()) {
            writeln!(
                f,
                "The game's value for {} is from {} to {}.",
                plain(&player_title(&self.players[0], 0)),
                self.bound(low, Rounding::Down),
                self.bound(high, Rounding::Up)
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut heading = ["Player", "Payoff", "Best response"]
            .map(String::from)
            .to_vec();
        if self.bounds.is_some() {
            heading.push("Guaranteed".to_owned());
        }
        let mut rows = vec![heading];
        for (player, name) in player_titles(&self.players).iter().enumerate() {
            let value = &self.evaluation.values[player];
            let value = if self.is_exact {
                value.to_string()
            } else {
                decimal(value.to_f64())
            };
            let best = self.bound(&self.evaluation.best_responses[player], Rounding::Up);
            let mut row = vec![name.clone(), value, best];
            if let Some(bounds) = &self.bounds {
                row.push(self.bound(&bounds[player].0, Rounding::Down));
            }
            rows.push(row);
        }
        write_table(f, &rows)?;
        writeln!(f)?;
        self.write_verdict(f)?;
        for failure in &self.failures {
            writeln!(f, "Failed: {}.", plain(failure))?;
        }
        if !self.has_claims {
            writeln!(
                f,
                "The file states no values, so its strategies were only scored."
            )
        } else if !self.passed() {
            Ok(())
        } else if self.equilibrium {
            writeln!(
                f,
                "Verified by exact best response: the stated values and NashConv hold."
            )
        } else {
            writeln!(f, "The stated values and NashConv are right.")
        }
    }
}

impl Serialize for Verification {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Fields<'v> {
            players: &'v [String],
            passed: bool,
            equilibrium: Option<bool>,
            subgame_perfect: Option<bool>,
            deviation: Option<DeviationFields<'v>>,
            has_claims: bool,
            failures: &'v [String],
            values: Vec<f64>,
            exact_values: &'v [Rational],
            best_responses: Vec<f64>,
            exact_best_responses: &'v [Rational],
            nash_conv: f64,
            exact_nash_conv: &'v Rational,
            bounds: Option<[[f64; 2]; 2]>,
            exact_bounds: &'v Option<[(Rational, Rational); 2]>,
        }
        let floats = |numbers: &[Rational]| numbers.iter().map(Rational::to_f64).collect();
        let float_pair = |(low, high): &(Rational, Rational)| [low.to_f64(), high.to_f64()];
        let found = &self.evaluation;
        let fields = Fields {
            players: &self.players,
            passed: self.passed(),
            equilibrium: (!self.has_wrong_labels).then_some(self.equilibrium),
            subgame_perfect: self.subgame_perfect(),
            deviation: self.deviation().map(DeviationFields::new),
            has_claims: self.has_claims,
            failures: &self.failures,
            values: floats(&found.values),
            exact_values: &found.values,
            best_responses: floats(&found.best_responses),
            exact_best_responses: &found.best_responses,
            nash_conv: found.nash_conv.to_f64(),
            exact_nash_conv: &found.nash_conv,
            bounds: self.bounds.as_ref().map(|b| b.each_ref().map(float_pair)),
            exact_bounds: &self.bounds,
        };
        fields.serialize(serializer)
    }
}

#[derive(Serialize)]
struct DeviationFields<'v> {
    history: Vec<MoveFields<'v>>,
    player: usize,
    gain: f64,
    exact_gain: &'v Rational,
}

#[derive(Serialize)]
struct MoveFields<'v> {
    player: Option<usize>,
    index: usize,
    label: &'v str,
}

impl<'v> DeviationFields<'v> {
    fn new(deviation: &'v Deviation) -> Self {
        let moves = deviation.history.moves().iter().map(|step| MoveFields {
            player: step.player,
            index: step.index,
            label: &step.label,
        });
        Self {
            history: moves.collect(),
            player: deviation.player,
            gain: deviation.gain.to_f64(),
            exact_gain: &deviation.gain,
        }
    }
}

/// Twelve places, or more for a small number, rounded so that a bound stays a bound.
fn rounded_outward(number: &Rational, rounding: Rounding) -> String {
    let leading_zeros = if number.is_zero() {
        0.0
    } else {
        -number.to_f64().abs().log10()
    };
    let places = 12 + leading_zeros.clamp(0.0, 300.0) as usize;
    let scaled = (number * Rational::from(BigInt::from(10).pow(places as u32))).to_big();
    let whole = match rounding {
        Rounding::Down => scaled.floor(),
        Rounding::Up => scaled.ceil(),
    };
    let digits = format!("{:01$}", whole.numer().magnitude(), places + 1);
    let (units, fraction) = digits.split_at(digits.len() - places);
    let sign = if *whole.numer() < BigInt::ZERO {
        "-"
    } else {
        ""
    };
    format!("{sign}{units}.{fraction}")
}
