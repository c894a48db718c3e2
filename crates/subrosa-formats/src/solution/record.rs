//! From strategies to a solution.

use subrosa_core::{
    Compiled, Fingerprint, Fixed, Game, Rational, Scalar, SequenceForm, Strategy, StrategyError,
    Visited,
};

use super::entries::Probability;
use super::json::Document;
use super::names::{GameNames, Names};
use super::{ActionEntry, InfosetEntry, Refinement, Solution};

impl Solution {
    /// Records `profile`, with its values and NashConv as computed here.
    ///
    /// # Errors
    ///
    /// If `profile` is not one strategy for each of the game's players, in order.
    pub fn new<G: Game, T: Scalar>(
        game: &G,
        compiled: &Compiled<G>,
        profile: &[Strategy<T>],
    ) -> Result<Self, StrategyError> {
        let summary = Self::without_strategy(compiled, profile)?;
        Ok(summary.listing(game, compiled, profile, None))
    }

    /// Records the values and NashConv of `profile`, and not the strategies themselves.
    ///
    /// # Errors
    ///
    /// If `profile` is not one strategy for each of the game's players, in order.
    pub fn without_strategy<T: Scalar>(
        form: &SequenceForm,
        profile: &[Strategy<T>],
    ) -> Result<Self, StrategyError> {
        let found = form.evaluate(profile)?;
        Ok(Self::measured(form, &found.values, &found.nash_conv, None))
    }

    /// Records the information sets that a sampling solver visited in a game too large to compile.
    ///
    /// The file states no values. It leaves out the sets that are played uniformly, which in a
    /// vast game is nearly all.
    pub fn partial<G: Game>(game: &G, visited: impl IntoIterator<Item = Visited>) -> Self {
        let players = (0..game.num_players()).map(|player| game.player_name(player));
        Self::stated(Document {
            fingerprint: Some(Fingerprint::of_tree(game).to_string()),
            partial: true,
            strategy: Some(visited.into_iter().filter_map(visited_entry).collect()),
            ..Document::new(players.collect())
        })
    }

    /// For `subrosa`: a solution whose values and NashConv the caller has just computed.
    /// With `fixed`, NashConv counts the free sets alone.
    #[doc(hidden)]
    pub fn measured<T: Scalar>(
        form: &SequenceForm,
        values: &[T],
        nash_conv: &T,
        fixed: Option<&Fixed>,
    ) -> Self {
        let summary = form.summary();
        let equilibrium = match nash_conv.as_exact() {
            Some(exact) => exact.is_zero(),
            None => nash_conv.to_f64() <= form.equilibrium_tolerance(),
        };
        let total = |form: &SequenceForm| form.summary().total_infosets();
        let document = Document {
            fingerprint: Some(form.fingerprint().to_string()),
            values: Some(values.iter().map(finite).collect()),
            exact_values: values
                .iter()
                .map(|value| value.as_exact().cloned())
                .collect(),
            nash_conv: finite(nash_conv),
            equilibrium: Some(equilibrium),
            nodes: Some(summary.nodes),
            infosets: Some(summary.infosets.clone()),
            constant_sum: Some(summary.constant_sum.is_some()),
            fixed_infosets: fixed.map(|fixed| total(form) - total(fixed.rest())),
            ..Document::new(summary.players.clone())
        };
        Self {
            is_measured: true,
            ..Self::stated(document)
        }
    }

    /// For `subrosa`: records that `refinement` was asked for, and whether it `holds`.
    #[doc(hidden)]
    pub fn with_refinement(mut self, refinement: Refinement, holds: bool) -> Self {
        self.document.refinement = holds.then(|| refinement.name().to_owned());
        self.document.subgame_perfect = Some(holds);
        self
    }

    /// For `subrosa`: records what each player's strategy earns against a given opponent.
    #[doc(hidden)]
    pub fn with_values_against(mut self, values: Vec<Rational>) -> Self {
        self.document.values_against = Some(values.iter().map(finite).collect());
        self.document.exact_values_against = Some(values);
        self
    }

    /// For `subrosa`: records the λ of a quantal response equilibrium.
    #[doc(hidden)]
    pub fn with_lambda(mut self, lambda: f64) -> Self {
        self.document.lambda = Some(lambda).filter(|lambda| lambda.is_finite());
        self
    }

    /// For `subrosa`: adds the strategies that were [`measured`](Self::measured).
    #[doc(hidden)]
    pub fn listing<G: Game, T: Scalar>(
        mut self,
        game: &G,
        compiled: &Compiled<G>,
        profile: &[Strategy<T>],
        fixed: Option<&Fixed>,
    ) -> Self {
        self.document.strategy = Some(entries(&GameNames { game, compiled }, profile, fixed));
        self
    }
}

/// The number as a float, unless it is past their range.
fn finite<T: Scalar>(value: &T) -> Option<f64> {
    Some(value.to_f64()).filter(|value| value.is_finite())
}

fn entries<T: Scalar>(
    names: &dyn Names,
    profile: &[Strategy<T>],
    fixed: Option<&Fixed>,
) -> Vec<InfosetEntry> {
    let form = names.form();
    let mut entries = Vec::new();
    for (player, strategy) in profile.iter().enumerate() {
        for infoset in 0..form.treeplex(player).num_infosets() {
            let probabilities = strategy.at(form, infoset).iter().enumerate();
            let played = probabilities.filter(|(_, probability)| !probability.is_zero());
            let actions = played.map(|(index, probability)| ActionEntry {
                index: Some(index),
                label: names.action_label(player, infoset, index),
                probability: Probability::of(probability),
            });
            entries.push(InfosetEntry {
                player,
                label: names.label(player, infoset),
                name: names.name(player, infoset),
                fixed: fixed.is_some_and(|fixed| fixed.at(player, infoset).is_some()),
                actions: actions.collect(),
            });
        }
    }
    entries
}

/// It is `None` for a set that is played uniformly.
fn visited_entry(visited: Visited) -> Option<InfosetEntry> {
    let first = visited.actions.first()?.1;
    if visited.actions.iter().all(|action| action.1 == first) {
        return None;
    }
    let mut actions = Vec::new();
    for (index, (label, probability)) in visited.actions.into_iter().enumerate() {
        if probability > 0.0 {
            actions.push(ActionEntry {
                index: Some(index),
                label,
                probability: Probability::Float(probability),
            });
        }
    }
    Some(InfosetEntry {
        player: visited.player,
        label: visited.label,
        name: None,
        fixed: false,
        actions,
    })
}
