//! One iteration: down the trees, on to the end, and the payoffs back.

use subrosa_core::{FlawKind, Game, Limit, LimitExceeded, Observed, Random, Rational, Turn};

use crate::forest::{Choice, Forest};
use crate::key::{extend, infoset_key};
use crate::{Rollout, Settings, Variant};

/// Payoffs are cut to this size, so that their differences are finite.
const LARGEST_PAYOFF: f64 = 1e150;

/// Why an iteration could not end. It is boxed to keep the results on the fast path small.
pub(crate) enum Fault {
    Flaw(FlawKind),
    TooDeep(LimitExceeded),
}

type Outcome<T> = Result<T, Box<Fault>>;

#[cold]
pub(crate) fn flaw<T>(kind: FlawKind) -> Outcome<T> {
    Err(Box::new(Fault::Flaw(kind)))
}

/// The trees of one search, and the buffers of an iteration.
#[derive(Clone, Debug)]
pub(crate) struct Descent<A> {
    settings: Settings,
    pub(crate) forest: Forest<A>,
    seat: usize,
    /// The seats whose observations are followed, each with the hash of those so far.
    observers: Vec<(usize, u64)>,
    /// Each edge taken, and whose choice it was.
    path: Vec<(u32, usize)>,
    /// A hash of those choices.
    trail: u64,
    scales: Vec<Scale>,
    legal: Vec<A>,
    outcomes: Vec<(A, Rational)>,
}

/// One player's payoffs: the latest, the extremes so far, and the exploration constant for those.
#[derive(Clone, Copy, Debug)]
struct Scale {
    latest: f64,
    least: f64,
    most: f64,
    exploration: f64,
}

impl<A: Copy + Eq> Descent<A> {
    pub(crate) fn new(settings: Settings) -> Self {
        Self {
            settings,
            forest: Forest::new(settings.limits.get(Limit::Memory)),
            seat: 0,
            observers: Vec::new(),
            path: Vec::new(),
            trail: 0,
            scales: Vec::new(),
            legal: Vec::new(),
            outcomes: Vec::new(),
        }
    }

    /// Begins a search for `seat`, with empty trees.
    pub(crate) fn begin(&mut self, seat: usize, players: usize) {
        self.forest.clear();
        self.seat = seat;
        self.observers = match self.settings.variant {
            // The seat past the last player is a spectator, who sees only what is public.
            Variant::SingleObserver => vec![(seat, 0), (players, 0)],
            Variant::MultipleObserver => (0..players).map(|player| (player, 0)).collect(),
            Variant::ManyTrees => Vec::new(),
        };
        self.scales = vec![
            Scale {
                latest: 0.0,
                least: f64::INFINITY,
                most: f64::NEG_INFINITY,
                exploration: 0.0
            };
            players
        ];
    }

    /// The seat's own move, which does not depend on the hidden state and so is picked before it.
    #[inline]
    pub(crate) fn choose_first(
        &mut self,
        root: u64,
        legal: &[A],
        random: &mut Random,
    ) -> Choice<A> {
        self.forest
            .choose(root, 0, legal, self.scales[self.seat].exploration, random)
    }

    /// Runs an iteration from `state`, in which the seat makes the move `first` if that is given.
    #[inline]
    pub(crate) fn iterate<G: Observed<Action = A>>(
        &mut self,
        game: &G,
        rollout: &mut impl Rollout<G>,
        mut state: G::State,
        first: Option<Choice<A>>,
        random: &mut Random,
    ) -> Outcome<()> {
        self.path.clear();
        self.trail = 0;
        for (observer, key) in &mut self.observers {
            *key = extend(0, *observer);
        }
        let mut in_tree = true;
        let mut depth = 0;
        if let Some(first) = first {
            in_tree = self.take(first, self.seat);
            self.advance(game, &mut state, first.action, in_tree);
        }
        while in_tree {
            let action = match self.turn(game, &state, &mut depth)? {
                Turn::Terminal => break,
                Turn::Chance => self.outcomes[random.outcome(&self.outcomes)].0,
                Turn::Player(_) if self.legal.len() == 1 => self.legal[0],
                Turn::Player(player) => {
                    let key = self.key(game, &state, player);
                    if self.forest.is_full() && !self.forest.holds(key, &self.legal) {
                        break;
                    }
                    let choice = self.forest.choose(
                        key,
                        self.trail,
                        &self.legal,
                        self.scales[player].exploration,
                        random,
                    );
                    in_tree = self.take(choice, player);
                    choice.action
                }
            };
            self.advance(game, &mut state, action, in_tree);
        }
        self.play_on(game, rollout, &mut state, depth, random)?;
        self.reward(game, &state);
        Ok(())
    }

    /// The rollout, from the edge of the tree to the end of the game.
    #[inline]
    fn play_on<G: Game<Action = A>>(
        &mut self,
        game: &G,
        rollout: &mut impl Rollout<G>,
        state: &mut G::State,
        mut depth: u64,
        random: &mut Random,
    ) -> Outcome<()> {
        loop {
            rollout.skip_ahead(game, state, random);
            let action = match self.turn(game, state, &mut depth)? {
                Turn::Terminal => return Ok(()),
                Turn::Chance => self.outcomes[random.outcome(&self.outcomes)].0,
                Turn::Player(player) => rollout.choose(game, state, player, &self.legal, random),
            };
            game.apply(state, action);
        }
    }

    /// Whose turn it is, with their moves in `legal` or `outcomes`.
    #[inline(always)]
    fn turn<G: Game<Action = A>>(
        &mut self,
        game: &G,
        state: &G::State,
        depth: &mut u64,
    ) -> Outcome<Turn> {
        let turn = game.turn(state);
        let offered = match turn {
            Turn::Terminal => return Ok(turn),
            Turn::Chance => {
                self.outcomes.clear();
                game.outcomes(state, &mut self.outcomes);
                self.outcomes.len()
            }
            Turn::Player(player) if player >= self.scales.len() => {
                return flaw(FlawKind::UnknownPlayer(player));
            }
            Turn::Player(_) => {
                self.legal.clear();
                game.actions(state, &mut self.legal);
                self.legal.len()
            }
        };
        *depth += 1;
        self.settings
            .limits
            .check(Limit::Depth, *depth)
            .map_err(Fault::TooDeep)?;
        if offered == 0 {
            flaw(FlawKind::DeadEnd)
        } else {
            Ok(turn)
        }
    }

    /// The key of the node at which `player` chooses in `state`.
    #[inline(always)]
    fn key<G: Game>(&mut self, game: &G, state: &G::State, player: usize) -> u64 {
        let observer = match self.settings.variant {
            Variant::SingleObserver => usize::from(player != self.seat),
            Variant::MultipleObserver => player,
            Variant::ManyTrees => return infoset_key(game, state, player),
        };
        extend(self.observers[observer].1, player)
    }

    /// Notes a choice, and says whether the next is made in the tree too.
    #[inline(always)]
    fn take(&mut self, choice: Choice<A>, player: usize) -> bool {
        self.path.push((choice.edge, player));
        self.trail = extend(self.trail, choice.rank);
        choice.visits > 0 && self.path.len() < self.settings.horizon
    }

    #[inline(always)]
    fn advance<G: Observed<Action = A>>(
        &mut self,
        game: &G,
        state: &mut G::State,
        action: A,
        in_tree: bool,
    ) {
        if in_tree {
            for (observer, key) in &mut self.observers {
                if let Some(observation) = game.observe(state, action, *observer) {
                    *key = extend(*key, observation);
                }
            }
        }
        game.apply(state, action);
    }

    /// Backpropagation: credits each choice on the path with the payoff of the player who made it.
    #[inline]
    fn reward<G: Game>(&mut self, game: &G, state: &G::State) {
        for (player, scale) in self.scales.iter_mut().enumerate() {
            let latest = game
                .payoff(state, player)
                .to_f64()
                .clamp(-LARGEST_PAYOFF, LARGEST_PAYOFF);
            scale.latest = latest;
            if latest < scale.least || latest > scale.most {
                scale.least = scale.least.min(latest);
                scale.most = scale.most.max(latest);
                // While all payoffs are equal, any bonus that survives rounding spreads the visits.
                let range = if scale.least < scale.most {
                    scale.most - scale.least
                } else {
                    latest.abs().max(1.0)
                };
                scale.exploration = self.settings.exploration * range;
            }
        }
        for &(edge, player) in &self.path {
            self.forest.reward(edge, self.scales[player].latest);
        }
    }
}
