//! A whole search: its budget, its hidden states, and the move that it picks.

use std::fmt;

use subrosa_core::{Agent, Control, FlawKind, Game, Observed, Random, Turn, View, Weighted};

use crate::budget::Budget;
use crate::descent::{Descent, Fault, flaw};
use crate::key::extend;
use crate::memory::Memory;
use crate::{Analysis, Candidate, Even, Prior, Rollout, SearchError, Settings, Variant};

/// Inference weighs a history for every four iterations, within these bounds.
const HISTORIES: [u64; 2] = [32, 1024];

/// A search with its settings, which can be run on one view after another.
///
/// As an [`Agent`] it plays the best move. If it meets a flaw in the game it picks evenly; use
/// [`run`](Self::run) to be told.
#[must_use]
pub struct Search<G: Game, P = Even, R = Even> {
    core: Core<G::Action>,
    prior: P,
    rollout: R,
}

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
    /// A search that draws and plays on evenly.
    pub fn new(settings: Settings) -> Result<Self, SearchError> {
        let (settings, control, memory) = (settings.checked()?, Control::new(), Memory::new());
        Ok(Self {
            core: Core {
                settings,
                control,
                descent: Descent::new(settings),
                memory,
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
    /// Many trees takes a longer view of the same seat to be of the same game as the last, and
    /// otherwise forgets what it learned.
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
        let (settings, seat, legal, control) = (
            self.core.settings,
            view.seat(),
            view.actions(),
            self.core.control.clone(),
        );
        if seat >= game.num_players() || legal.is_empty() {
            return flaw(if legal.is_empty() {
                FlawKind::DeadEnd
            } else {
                FlawKind::UnknownPlayer(seat)
            });
        }
        let mut budget = Budget::new(&settings, control);
        let belief = self.prior.belief(game, view);
        let infers = settings.variant == Variant::ManyTrees && settings.trust > 0.0;
        let weighed = if infers {
            self.infer(game, view, &belief, &mut budget, random)?
        } else {
            None
        };

        let (descent, root, seed) = (
            &mut self.core.descent,
            extend(u64::MAX, "root"),
            random.bits(),
        );
        descent.begin(seat, game.num_players());
        // However the budget was spent, there is one iteration.
        budget.done += 1;
        loop {
            let first = descent.choose_first(root, legal, random);
            let mut own = Random::stream(
                seed,
                if settings.paired {
                    first.visits.into()
                } else {
                    budget.done
                },
            );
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
            if !budget.allows(1) {
                break;
            }
        }
        if infers {
            self.core.memory.learn(&descent.forest);
        }

        let mut candidates: Vec<_> = legal
            .iter()
            .map(|&action| Candidate {
                action,
                visits: 0,
                value: None,
            })
            .collect();
        let mut best = 0;
        // Moves were first tried in a random order, which settles a tie.
        for edge in descent.forest.edges_at(root) {
            let position = legal
                .iter()
                .position(|&action| action == edge.action)
                .unwrap_or(0);
            let found = Candidate {
                action: edge.action,
                visits: edge.visits.into(),
                value: Some(edge.mean),
            };
            if (found.visits, found.value) > (candidates[best].visits, candidates[best].value) {
                best = position;
            }
            candidates[position] = found;
        }
        Ok(Analysis {
            candidates,
            best,
            iterations: budget.done,
        })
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
        let (
            Core {
                settings,
                descent,
                memory,
                last,
                ..
            },
            now,
        ) = (&mut self.core, (view.seat(), view.observations().len()));
        let mut moves = Vec::new();
        let mut draw = |memory: &mut Memory<G::Action>, random: &mut Random| {
            moves.clear();
            let state = self.prior.draw(game, belief, random, Some(&mut moves));
            (
                state,
                memory.weigh(game, view.seat(), &moves, settings.trust),
            )
        };
        if last
            .replace(now)
            .is_none_or(|(seat, seen)| seat != now.0 || seen >= now.1)
        {
            *memory = Memory::new();
            // No earlier search covers the others' moves so far, so a quarter of this one does.
            if draw(memory, random).1.is_some() {
                descent.begin(view.seat(), game.num_players());
                while budget.allows(4) {
                    descent.iterate(game, &mut self.rollout, game.root(), None, random)?;
                }
                memory.learn(&descent.forest);
            }
        }
        let count = if memory.is_empty() {
            0
        } else {
            (settings.most_iterations() / 4).clamp(HISTORIES[0], HISTORIES[1])
        };
        let histories = (0..count)
            .take_while(|&drawn| drawn < HISTORIES[0] || !budget.is_late(2))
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
        if let [only] = view.actions() {
            return *only;
        }
        match self.run(game, view, random) {
            Ok(analysis) => analysis.best().action,
            Err(_) => random.pick(view.actions()),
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
