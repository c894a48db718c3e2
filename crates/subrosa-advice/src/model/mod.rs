//! A model of how people play: a conditional logit (McFadden, 1974) for each kind of decision.
//!
//! An option's score is the sum of its features, each times a weight of the player's role. Its
//! probability is proportional to the exponential of that. In a yes-or-no decision, no scores 0.

mod file;
mod habit;

use std::fmt;
use std::sync::{Arc, LazyLock};

pub(crate) use habit::{Features, Habit, Layout, features};

/// Scores are cut to this size, so that no legal move is ever impossible.
const LARGEST_SCORE: f64 = 20.0;

/// How people in each role propose, vote, play and claim. Clones share the numbers.
///
/// Its file is short JSON with a line for each feature, which is meant to be read.
///
/// ```
/// use subrosa_advice::Model;
///
/// let mut file = Vec::new();
/// Model::built_in().write(&mut file)?;
/// assert!(String::from_utf8_lossy(&file).contains("is on the team"));
/// assert_eq!(Model::parse(&file)?, Model::built_in());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Model(Arc<Numbers>);

#[derive(Clone, PartialEq)]
struct Numbers {
    credit: String,
    /// In the order of [`Habit::ALL`].
    habits: Vec<Weights>,
}

/// One habit's part of a model.
#[derive(Clone, PartialEq)]
pub(crate) struct Weights {
    /// For each role in turn, a weight for each feature.
    pub(crate) values: Vec<f64>,
    /// The power to which a decision's probability is raised when it counts as evidence. It is below
    /// 1 where people repeat themselves more than the features can tell.
    pub(crate) trust: f64,
}

/// Who decides what: a habit, and the index of one of its roles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decider(pub(crate) Habit, pub(crate) usize);

/// Something that is shown decisions: to multiply out their probabilities, or to learn from them.
pub(crate) trait Witness {
    fn yes_or_no(&mut self, decider: Decider, features: &impl Features, yes: bool);

    fn one_of<F: Features>(&mut self, decider: Decider, options: &[F], chosen: usize);
}

/// What the decisions that it has been shown add to a log-likelihood.
pub(crate) struct Evidence<'a> {
    model: &'a Model,
    pub(crate) sum: f64,
}

impl<'a> Evidence<'a> {
    pub(crate) fn new(model: &'a Model) -> Self {
        Self { model, sum: 0.0 }
    }
}

impl Witness for Evidence<'_> {
    #[inline]
    fn yes_or_no(&mut self, decider: Decider, features: &impl Features, yes: bool) {
        self.sum += self.model.evidence_of(yes, decider, features);
    }

    fn one_of<F: Features>(&mut self, decider: Decider, options: &[F], chosen: usize) {
        let chance = self.model.chances(decider, options)[chosen];
        self.sum += self.model.evidence(decider.0, chance);
    }
}

impl Model {
    /// The model that was fitted to 11,091 games played online. Its [`credit`](Self::credit) names
    /// them.
    pub fn built_in() -> Self {
        static BUILT_IN: LazyLock<Model> = LazyLock::new(|| {
            let file = include_str!("../../models/people.json");
            Model::parse(file).expect("the built-in model is valid")
        });
        BUILT_IN.clone()
    }

    /// The model in which every choice is uniform.
    pub(crate) fn blank() -> Self {
        let weights = |habit: &Habit| Weights {
            values: vec![0.0; habit.layout().roles.len() * habit.layout().width()],
            trust: habit.first_trust(),
        };
        Self(Arc::new(Numbers {
            credit: String::new(),
            habits: Habit::ALL.iter().map(weights).collect(),
        }))
    }

    /// Whose games it was fitted to, and how.
    pub fn credit(&self) -> &str {
        &self.0.credit
    }

    pub(crate) fn set_credit(&mut self, credit: String) {
        Arc::make_mut(&mut self.0).credit = credit;
    }

    pub(crate) fn weights(&self, habit: Habit) -> &Weights {
        &self.0.habits[habit as usize]
    }

    pub(crate) fn weights_mut(&mut self, habit: Habit) -> &mut Weights {
        &mut Arc::make_mut(&mut self.0).habits[habit as usize]
    }

    #[inline]
    pub(crate) fn trust(&self, habit: Habit) -> f64 {
        self.weights(habit).trust
    }

    /// The exponential of the score of an option whose features have these values.
    #[inline]
    pub(crate) fn odds(&self, decider: Decider, values: &[f64]) -> f64 {
        libm::exp(self.score(decider, values))
    }

    #[inline]
    pub(crate) fn score(&self, Decider(habit, role): Decider, values: &[f64]) -> f64 {
        let weights = &self.weights(habit).values[role * values.len()..][..values.len()];
        // Separate sums let the additions overlap.
        let mut sums = [0.0; 4];
        let (weight_chunks, last_weights) = weights.as_chunks::<4>();
        let (value_chunks, last_values) = values.as_chunks::<4>();
        let mut add = |weights: &[f64], values: &[f64]| {
            for ((sum, weight), value) in sums.iter_mut().zip(weights).zip(values) {
                *sum += weight * value;
            }
        };
        for (weights, values) in weight_chunks.iter().zip(value_chunks) {
            add(weights, values);
        }
        add(last_weights, last_values);
        let score = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        score.clamp(-LARGEST_SCORE, LARGEST_SCORE)
    }

    /// The probability that the answer to a yes-or-no decision is `answer`.
    #[inline]
    pub(crate) fn chance_of(
        &self,
        answer: bool,
        decider: Decider,
        features: &impl Features,
    ) -> f64 {
        let odds = self.odds(decider, features.values().as_ref());
        (if answer { odds } else { 1.0 }) / (1.0 + odds)
    }

    /// The probability of each option.
    pub(crate) fn chances<F: Features>(&self, decider: Decider, options: &[F]) -> Vec<f64> {
        let odds = |option: &F| self.odds(decider, option.values().as_ref());
        let mut chances: Vec<f64> = options.iter().map(odds).collect();
        let total: f64 = chances.iter().sum();
        for chance in &mut chances {
            *chance /= total;
        }
        chances
    }

    /// What an answer to a yes-or-no decision adds to a log-likelihood.
    #[inline]
    pub(crate) fn evidence_of(
        &self,
        answer: bool,
        decider: Decider,
        features: &impl Features,
    ) -> f64 {
        self.evidence(decider.0, self.chance_of(answer, decider, features))
    }

    /// What a decision of this probability adds to a log-likelihood.
    #[inline]
    pub(crate) fn evidence(&self, habit: Habit, probability: f64) -> f64 {
        self.trust(habit) * libm::log(probability)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("credit", &self.credit())
            .finish_non_exhaustive()
    }
}
