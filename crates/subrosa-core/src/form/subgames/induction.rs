//! Solves a game's parts from the leaves up, in one tour.
//!
//! When the tour leaves a subgame, all those inside it have values, so its own part is complete.
//! The part is solved and dropped, and its values become a leaf of the part above. Only the parts
//! along the current path are ever in memory.

use std::fmt;

use super::part::{Choice, Contest, Solitaire, played};
use super::tour::{Event, Mover};
use super::{Subgames, by_infoset, is_choice};
use crate::{
    EvaluateError, Fixed, GameError, Limit, Limits, Meter, Rational, Scalar, SequenceForm, Strategy,
};

/// Backward induction over subgames. It solves the parts in which one player chooses, and hands
/// the others to the caller: call [`next_part`](Self::next_part) and [`answer`](Self::answer) in
/// turn, and then [`finish`](Self::finish).
///
/// It is shared by Subrosa's own crates, and is not part of the stable API.
pub struct Induction<'s, 'g> {
    subgames: &'s mut Subgames<'g>,
    fixed: Option<&'s Fixed>,
    limits: Limits,
    /// Whether the parts that chance can reach keep the probabilities that they began with.
    keeps_possible: bool,
    /// By player and sequence of the whole game, the probability of its last action.
    probabilities: Vec<Vec<Rational>>,
    /// By player and information set, the part's number for its first sequence. It is 0 for a set
    /// that is no choice, or has not been met.
    firsts: Vec<Vec<u32>>,
    next_subgame: usize,
    open: Vec<Part>,
    /// The part that awaits an answer.
    asked: Option<(Vec<Choice>, Box<Contest>, SequenceForm)>,
    /// For each node of the path, the probability of chance's and the held moves since its part
    /// began. A subgame's root has two entries: one in the part above it, and one in its own.
    reaches: Vec<Rational>,
    /// For each of those entries in turn, each player's sequence in the part.
    sequences: Vec<u32>,
    /// A buffer for a leaf's payoffs.
    payoffs: Vec<Rational>,
}

/// A part that the tour is in.
struct Part {
    depth: usize,
    /// Whether chance and the held sets can lead to it.
    is_possible: bool,
    choices: Vec<Choice>,
    sums: Sums,
}

enum Sums {
    Solitaire(Solitaire),
    Contest(Box<Contest>),
    /// The part is not to be solved.
    Kept,
}

impl<'s, 'g> Induction<'s, 'g> {
    /// An induction over all the parts, which leaves the sets that `fixed` holds as they are.
    pub fn new(subgames: &'s mut Subgames<'g>, fixed: Option<&'s Fixed>, limits: Limits) -> Self {
        subgames.tour.restart();
        let form = subgames.tour.form;
        let mut probabilities = Vec::new();
        for player in 0..form.num_players() {
            let treeplex = form.treeplex(player);
            let mut own = vec![Rational::ONE; treeplex.num_sequences()];
            for (infoset, (_, sequences)) in treeplex.infosets().enumerate() {
                if let Some(held) = fixed.and_then(|fixed| fixed.at(player, infoset)) {
                    own[sequences].clone_from_slice(held);
                }
            }
            probabilities.push(own);
        }
        Self {
            subgames,
            fixed,
            limits,
            keeps_possible: false,
            probabilities,
            firsts: by_infoset(form, 0),
            next_subgame: 0,
            open: Vec::new(),
            asked: None,
            reaches: Vec::new(),
            sequences: Vec::new(),
            payoffs: vec![Rational::ZERO; form.num_players()],
        }
    }

    /// Solves only the subgames behind a move of probability zero, by chance or at a held set, and
    /// plays as `profile` does elsewhere. A sequence form has no payoffs for those subgames.
    #[must_use]
    pub fn keeping(self, profile: &[Strategy<Rational>]) -> Self {
        let own = profile.iter().map(|own| own.by_sequence().to_vec());
        Self {
            keeps_possible: true,
            probabilities: own.collect(),
            ..self
        }
    }

    /// Goes on to the next part in which several players choose, and returns it as a game of those
    /// players. It is `None` once the whole game is solved.
    ///
    /// # Errors
    ///
    /// If a part is past the limit on memory, or the work is stopped.
    pub fn next_part(&mut self) -> Result<Option<&SequenceForm>, GameError> {
        let control = self.subgames.tour.control.clone();
        let meter = Meter::new(&control);
        while self.asked.is_none()
            && let Some(event) = self.subgames.tour.advance()?
        {
            match event {
                Event::Enter(mover) => {
                    self.descend();
                    if self.subgames.begins(self.next_subgame) {
                        self.begin();
                    }
                    self.meet(mover);
                }
                Event::Leaf => {
                    self.descend();
                    self.visit_leaf()?;
                }
                Event::Leave => self.leave(&meter)?,
            }
        }
        Ok(self.asked.as_ref().map(|(_, _, form)| form))
    }

    /// Takes an exact equilibrium of the part that [`next_part`](Self::next_part) returned.
    ///
    /// # Errors
    ///
    /// If it is not a profile of that part, or the work is stopped.
    pub fn answer(&mut self, profile: &[Strategy<Rational>]) -> Result<(), EvaluateError> {
        let values = self.values(profile)?;
        self.take(profile, &values);
        Ok(())
    }

    /// Takes an approximate equilibrium instead. The part's values are rounded to floats, which
    /// keeps them short.
    ///
    /// # Errors
    ///
    /// As for [`answer`](Self::answer).
    pub fn answer_roughly(&mut self, profile: &[Strategy<f64>]) -> Result<(), EvaluateError> {
        let Some((_, _, form)) = &self.asked else {
            return Ok(());
        };
        let exact = profile.iter().map(|strategy| strategy.to_exact(form));
        let exact = exact.collect::<Result<Vec<_>, _>>()?;
        let rounded = self.values(profile)?.into_iter().map(Rational::from_f64);
        let values = match rounded.collect() {
            Some(values) => values,
            // A player who does not choose here may have payoffs that no float holds.
            None => self.values(&exact)?,
        };
        self.take(&exact, &values);
        Ok(())
    }

    /// Each player's strategy in the whole game, once [`next_part`](Self::next_part) has returned
    /// `None`.
    pub fn finish(self) -> Vec<Strategy<Rational>> {
        let form = self.subgames.tour.form;
        let strategy =
            |(player, own)| Strategy::from_probabilities(form.treeplex(player), player, own);
        let players = self.probabilities.into_iter().enumerate();
        players.map(strategy).collect()
    }

    /// What the part that awaits an answer pays each player. Nothing needs the whole game's values.
    fn values<T: Scalar>(&self, profile: &[Strategy<T>]) -> Result<Vec<T>, EvaluateError> {
        let Some((_, contest, form)) = &self.asked else {
            return Ok(Vec::new());
        };
        form.check_profile(profile)?;
        if self.open.is_empty() {
            return Ok(Vec::new());
        }
        let meter = Meter::new(&self.subgames.tour.control);
        Ok(contest.values(&form.plans(profile)?, &meter)?)
    }

    /// Copies an answer into the whole game's strategies, and passes its values up.
    fn take(&mut self, profile: &[Strategy<Rational>], values: &[Rational]) {
        let Some((choices, contest, _)) = self.asked.take() else {
            return;
        };
        for choice in &choices {
            let seat = contest.choosers.partition_point(|&own| own < choice.player);
            let played = played(&profile[seat], choice);
            self.probabilities_at(choice).clone_from_slice(played);
        }
        self.end_node(values);
    }

    fn probabilities_at(&mut self, choice: &Choice) -> &mut [Rational] {
        let treeplex = self.subgames.tour.form.treeplex(choice.player);
        &mut self.probabilities[choice.player][treeplex.sequences(choice.infoset)]
    }

    /// Where the current node's row of `sequences` starts.
    fn row(&self) -> usize {
        self.sequences.len() - self.probabilities.len()
    }

    /// Adds the reach and the sequences of the node that the tour has just reached.
    fn descend(&mut self) {
        let tour = &self.subgames.tour;
        let (Some((mover, child)), Some(reach)) = (tour.last_move(), self.reaches.last()) else {
            return;
        };
        self.sequences.extend_from_within(self.row()..);
        let reach = match mover {
            Mover::Chance => reach * tour.probability(child),
            Mover::Player { player, infoset } => match self.firsts[player][infoset] {
                0 => match self.fixed.and_then(|fixed| fixed.at(player, infoset)) {
                    Some(held) => reach * &held[child],
                    None => reach.clone(),
                },
                first => {
                    let row = self.row();
                    self.sequences[row + player] = first + child as u32;
                    reach.clone()
                }
            },
        };
        self.reaches.push(reach);
    }

    fn ascend(&mut self) {
        if self.reaches.pop().is_some() {
            self.sequences.truncate(self.row());
        }
    }

    /// Opens the part whose root the tour has just reached.
    fn begin(&mut self) {
        let players = self.probabilities.len();
        let is_possible = self.open.last().is_none_or(|above| above.is_possible)
            && self.reaches.last().is_none_or(Rational::is_positive);
        let choosers = self.subgames.choosers(self.next_subgame, self.fixed);
        let sums = match choosers[..] {
            _ if self.keeps_possible && is_possible => Sums::Kept,
            [] => Sums::Solitaire(Solitaire::new(0, players)),
            [chooser] => Sums::Solitaire(Solitaire::new(chooser, players)),
            _ => Sums::Contest(Box::new(Contest::new(choosers, players))),
        };
        self.open.push(Part {
            depth: self.subgames.tour.depth(),
            is_possible,
            choices: Vec::new(),
            sums,
        });
        self.next_subgame += 1;
        self.reaches.push(Rational::ONE);
        self.sequences.extend(std::iter::repeat_n(0, players));
    }

    /// Gives the current node's information set its sequences, if it is a choice that is new.
    fn meet(&mut self, mover: Mover) {
        let form = self.subgames.tour.form;
        let row = self.row();
        let (Mover::Player { player, infoset }, Some(part)) = (mover, self.open.last_mut()) else {
            return;
        };
        if self.firsts[player][infoset] != 0 || !is_choice(form, self.fixed, player, infoset) {
            return;
        }
        let parent = self.sequences[row + player];
        let actions = form.treeplex(player).sequences(infoset).len();
        let sequences = match &mut part.sums {
            Sums::Solitaire(solitaire) => solitaire.add_set(actions),
            Sums::Contest(contest) => contest.add_set(player, parent, actions),
            Sums::Kept => return,
        };
        self.firsts[player][infoset] = sequences.start as u32;
        // Most parts have one choice, and a deep game has many parts open at once.
        if part.choices.is_empty() {
            part.choices.reserve_exact(1);
        }
        part.choices.push(Choice {
            player,
            infoset,
            parent: parent as usize,
            sequences,
        });
    }

    fn visit_leaf(&mut self) -> Result<(), GameError> {
        let tour = &self.subgames.tour;
        let mut payoffs = std::mem::take(&mut self.payoffs);
        tour.payoffs(&mut payoffs);
        // Taking a constant off a player's payoffs changes no equilibrium. As in the compile, it
        // turns one side's wins into zeros, which need no entries.
        let last = payoffs.len() - 1;
        payoffs[last] -= tour.form.payoffs().offset(last);
        self.end_node(&payoffs);
        self.payoffs = payoffs;
        if let Some(Sums::Contest(contest)) = self.open.last().map(|part| &part.sums) {
            self.limits.check(Limit::Memory, contest.bytes)?;
        }
        Ok(())
    }

    /// Adds the current node, a leaf or a solved subgame, to the part that it ends.
    fn end_node(&mut self, payoffs: &[Rational]) {
        if let Some(reach) = self.reaches.last().filter(|reach| !reach.is_zero()) {
            let sequences = &self.sequences[self.row()..];
            match self.open.last_mut().map(|part| &mut part.sums) {
                Some(Sums::Solitaire(solitaire)) => solitaire.add_leaf(sequences, reach, payoffs),
                Some(Sums::Contest(contest)) => contest.add_leaf(sequences, reach, payoffs),
                Some(Sums::Kept) | None => {}
            }
        }
        self.ascend();
    }

    /// Leaves an inner node, and closes its part if it is a subgame's root.
    fn leave(&mut self, meter: &Meter<'_>) -> Result<(), GameError> {
        self.ascend();
        let depth = self.subgames.tour.depth();
        let Some(part) = self.open.pop_if(|part| part.depth == depth) else {
            return Ok(());
        };
        match part.sums {
            Sums::Solitaire(solitaire) => {
                let values = solitaire.solve(&part.choices, |choice, best| {
                    let probabilities = self.probabilities_at(choice);
                    probabilities.fill(Rational::ZERO);
                    probabilities[best] = Rational::ONE;
                });
                for value in &values {
                    meter.count_digits(value)?;
                }
                self.end_node(&values);
            }
            Sums::Contest(mut contest) => {
                let form = contest.form(self.subgames.tour.form, meter)?;
                self.asked = Some((part.choices, contest, form));
            }
            Sums::Kept => self.ascend(),
        }
        Ok(())
    }
}

impl fmt::Debug for Induction<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Induction")
            .field("parts_begun", &self.next_subgame)
            .finish_non_exhaustive()
    }
}
