//! A whole search: its budget, its hidden states, and the move that it picks.

use std::fmt;

use subrosa_core::{
    ActError, Agent, Control, FlawKind, Game, Observed, Random, Turn, View, Weighted,
};

use crate::budget::{Budget, Share};
use crate::descent::{Descent, Fault, flaw};
use crate::key::extend;
use crate::memory::Memory;
use crate::{Analysis, Even, Prior, Rollout, SearchError, Settings, Variant};

/// Inference weighs one history for this many iterations, within the two bounds.
const ITERATIONS_PER_HISTORY: u64 = 4;
const FEWEST_HISTORIES: u64 = 32;
const MOST_HISTORIES: u64 = 1024;

/// An ISMCTS search with its settings, which can be run on one view after another. The
/// [crate's front page](crate) has an example.
///
/// As an [`Agent`] it plays the best move, or a uniform one once its [control](Self::control) has
/// stopped it. [`try_act`](Agent::try_act), which arenas call, fails with the [`SearchError`] for a
/// flaw in the game. [`act`](Agent::act) cannot, and then picks uniformly.
#[doc(alias = "ISMCTS", alias = "MCTS")]
#[must_use]
pub struct Search<G: Game, P = Even, R = Even> {
    core: Core<G::Action>,
    prior: P,
    rollout: R,
}

/// The part of a search that does not depend on its prior and rollout policy.
#[derive(Clone, Debug)]
struct Core<A> {
    settings: Settings,
    control: Control,
    descent: Descent<A>,
    memory: Memory<A>,
    /// The seat and the number of its observations in the last search.
    last: Option<(usize, usize)>,
}

impl<G: Game> Search<G> {
    /// A search that draws hidden states and plays on [uniformly](Even).
    ///
    /// # Errors
    ///
    /// If a setting is out of range.
    pub fn new(settings: Settings) -> Result<Self, SearchError> {
        let settings = settings.checked()?;
        Ok(Self {
            core: Core {
                settings,
                control: Control::new(),
                descent: Descent::new(settings),
                memory: Memory::new(),
                last: None,
            },
            prior: Even,
            rollout: Even,
        })
    }
}

impl<G: Game, P, R> Search<G, P, R> {
    /// Draws hidden states with `prior`.
    pub fn prior<Q>(self, prior: Q) -> Search<G, Q, R> {
        Search {
            core: self.core,
            prior,
            rollout: self.rollout,
        }
    }

    /// Plays on from the edge of the tree with `rollout`.
    pub fn rollout<S>(self, rollout: S) -> Search<G, P, S> {
        Search {
            core: self.core,
            prior: self.prior,
            rollout,
        }
    }

    /// Ends each search with its answer so far when `control` says to stop.
    pub fn control(mut self, control: Control) -> Self {
        self.core.control = control;
        self
    }
}

impl<G: Observed, P: Prior<G>, R: Rollout<G>> Search<G, P, R> {
    /// Searches from a view whose seat is to move.
    ///
    /// With [`Variant::ManyTrees`], statistics carry over between searches of one game. A view that
    /// is not a longer one of the same seat starts afresh.
    ///
    /// # Errors
    ///
    /// If the seat is not to move, the game breaks its contract, a play passes the limit on depth,
    /// or the search was stopped before it began.
    pub fn run(
        &mut self,
        game: &G,
        view: &View<G>,
        random: &mut Random,
    ) -> Result<Analysis<G::Action>, SearchError> {
        let infoset = view.infoset().ok_or(SearchError::NotToMove(view.seat()))?;
        self.core.control.check()?;
        self.search(game, view, random)
            .map_err(|fault| match *fault {
                Fault::Flaw(kind) => SearchError::Flawed {
                    kind,
                    infoset: game.infoset_label(infoset),
                },
                Fault::TooDeep(excess) => excess.into(),
            })
    }

    fn search(
        &mut self,
        game: &G,
        view: &View<G>,
        random: &mut Random,
    ) -> Result<Analysis<G::Action>, Box<Fault>> {
        let settings = self.core.settings;
        let seat = view.seat();
        let legal = view.actions();
        if legal.is_empty() {
            return flaw(FlawKind::DeadEnd);
        }
        if seat >= game.num_players() {
            return flaw(FlawKind::UnknownPlayer(seat));
        }
        let mut budget = Budget::new(&settings, self.core.control.clone());
        let belief = self.prior.belief(game, view);
        let infers = settings.variant == Variant::ManyTrees && settings.trust > 0.0;
        let weighed = if infers {
            self.infer(game, view, &belief, &mut budget, random)?
        } else {
            None
        };

        let descent = &mut self.core.descent;
        let root = extend(u64::MAX, "root");
        let seed = random.bits();
        descent.begin(seat, game.num_players());
        // However the budget was spent, there is one iteration.
        budget.done += 1;
        loop {
            let first = descent.choose_first(root, legal, random);
            // Paired, the nth visit to each move meets the same hidden state and random numbers.
            let stream = if settings.paired {
                first.visits.into()
            } else {
                budget.done
            };
            let mut own = Random::stream(seed, stream);
            let state = match &weighed {
                Some(weighed) => weighed.draw(&mut own).clone(),
                None => self.prior.draw(game, &belief, &mut own, None),
            };
            if game.turn(&state) != Turn::Player(seat) {
                return flaw(FlawKind::BadView(
                    "a drawn state is not in the seat's information set",
                ));
            }
            descent.iterate(game, &mut self.rollout, state, Some(first), &mut own)?;
            if !budget.allows(Share::Whole) {
                break;
            }
        }
        if infers {
            self.core.memory.learn(&descent.forest);
        }

        Ok(Analysis::new(
            legal,
            descent.forest.edges_at(root),
            budget.done,
        ))
    }

    /// Hidden states weighed by what they explain, if there is anything to infer.
    fn infer(
        &mut self,
        game: &G,
        view: &View<G>,
        belief: &P::Belief,
        budget: &mut Budget,
        random: &mut Random,
    ) -> Result<Option<Weighted<G::State>>, Box<Fault>> {
        let Core {
            settings,
            descent,
            memory,
            last,
            ..
        } = &mut self.core;
        let seat = view.seat();
        let seen = view.observations().len();
        let is_same_game =
            last.is_some_and(|(last_seat, last_seen)| last_seat == seat && last_seen < seen);
        *last = Some((seat, seen));

        let mut moves = Vec::new();
        let mut draw = |memory: &mut Memory<G::Action>, random: &mut Random| {
            moves.clear();
            let state = self.prior.draw(game, belief, random, Some(&mut moves));
            let log_weight = memory.weigh(game, seat, &moves, settings.trust);
            (state, log_weight)
        };
        if !is_same_game {
            *memory = Memory::new();
            // No earlier search covers the others' moves so far, so a quarter of this one does.
            let (_, log_weight) = draw(memory, random);
            if log_weight.is_some() {
                descent.begin(seat, game.num_players());
                while budget.allows(Share::Quarter) {
                    descent.iterate(game, &mut self.rollout, game.root(), None, random)?;
                }
                memory.learn(&descent.forest);
            }
        }
        let count = if memory.is_empty() {
            0
        } else {
            (settings.most_iterations() / ITERATIONS_PER_HISTORY)
                .clamp(FEWEST_HISTORIES, MOST_HISTORIES)
        };
        let histories = (0..count)
            .take_while(|&drawn| drawn < FEWEST_HISTORIES || !budget.is_late(Share::Half))
            .map(|_| draw(memory, random));
        let logs: Vec<_> = histories
            .map(|(state, log)| (state, log.unwrap_or(0.0)))
            .collect();
        // Where all weigh the same, fresh draws are better.
        Ok(if logs.iter().all(|&(_, log)| log == logs[0].1) {
            None
        } else {
            Weighted::from_logs(logs)
        })
    }
}

impl<G: Observed, P: Prior<G>, R: Rollout<G>> Agent<G> for Search<G, P, R> {
    fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action {
        self.try_act(game, view, random)
            .unwrap_or_else(|_| random.pick(view.actions()))
    }

    fn try_act(
        &mut self,
        game: &G,
        view: &View<G>,
        random: &mut Random,
    ) -> Result<G::Action, ActError> {
        if let [only] = view.actions() {
            return Ok(*only);
        }
        match self.run(game, view, random) {
            Ok(analysis) => Ok(analysis.best().action),
            // A stopped search gives its answer so far, and so far no move is better than another.
            Err(SearchError::Interrupted(_)) => Ok(random.pick(view.actions())),
            Err(error) => Err(error.into()),
        }
    }
}

impl<G: Game, P: Clone, R: Clone> Clone for Search<G, P, R> {
    fn clone(&self) -> Self {
        Self {
            core: self.core.clone(),
            prior: self.prior.clone(),
            rollout: self.rollout.clone(),
        }
    }
}

impl<G: Game, P, R> fmt::Debug for Search<G, P, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("settings", &self.core.settings)
            .finish_non_exhaustive()
    }
}
