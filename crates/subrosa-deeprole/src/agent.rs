//! The agent, which solves again at each proposal.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use subrosa_core::{Agent, Random, View};
use subrosa_games::VotingGame;
use subrosa_games::resistance::Table;
use subrosa_games::voting::{Action, Fifth, Observation, Role};

use crate::roles::SEATS;
use crate::{
    Belief, DeepRoleError, Evaluator, Networks, Proposal, Situation, Solution, Solver, Viewpoint,
};

/// Refuses any game but five-player Avalon with no optional roles and a vote on every proposal.
///
/// # Errors
///
/// [`DeepRoleError::Unsupported`], which says how the game differs.
pub fn check_game(game: &VotingGame) -> Result<(), DeepRoleError> {
    let table = game.table();
    let has_optional_roles = game
        .roles()
        .iter()
        .any(|role| Role::OPTIONAL.contains(role));
    let difference = if table.players() != SEATS {
        &format!("{} players", table.players())
    } else if !game.is_avalon() {
        "no Merlin"
    } else if Table::official(SEATS).as_ref() != Ok(table) {
        "other missions or another number of spies"
    } else if has_optional_roles {
        "optional roles"
    } else if *game != game.clone().fifth(Fifth::Loses) {
        "a forced fifth proposal"
    } else {
        return Ok(());
    };
    Err(DeepRoleError::Unsupported(difference.to_owned()))
}

/// Plays five-player Avalon by solving each proposal, and following that solution without its
/// noise.
///
/// It takes every seat to play as it would, and updates the public belief accordingly. A solve
/// depends only on what is public, so clones at one table share theirs.
///
/// ```
/// use subrosa_core::Play;
/// use subrosa_deeprole::{DeepRole, Networks, Settings, Solver};
/// use subrosa_games::VotingGame;
/// use subrosa_games::resistance::Table;
///
/// let game = VotingGame::avalon(Table::official(5)?, &[])?;
/// let solver = Solver::new(Settings::new().iterations(10))?;
/// let mut agent = DeepRole::new(&game, solver, Networks::built_in())?;
/// let mut play = Play::new(&game, 1);
/// while play.next_seat()?.is_some() {
///     play.ask(&mut agent)?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct DeepRole<E = Networks> {
    solver: Solver,
    evaluator: E,
    /// This game's proposals so far.
    solved: Vec<Arc<Solution>>,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    opening: OnceLock<Arc<Solution>>,
    /// The solutions that some clone still holds.
    live: Mutex<Vec<Weak<Solution>>>,
}

/// The proposal that a view has reached, and what its seat knows.
struct Place {
    solution: Arc<Solution>,
    /// `None` before the leader has proposed.
    proposal: Option<Proposal>,
    viewpoint: Option<Viewpoint>,
}

impl Place {
    /// The probability, noise included, that the solution has the seat take `action`.
    fn probability(&self, action: Action) -> Option<f64> {
        let solution = &self.solution;
        let viewpoint = self.viewpoint?;
        match action {
            Action::Propose(team) => look_up(&solution.proposals(viewpoint)?, team),
            Action::Approve => solution.approval(viewpoint, self.proposal?),
            Action::Reject => Some(1.0 - self.probability(Action::Approve)?),
            Action::Fail => solution.sabotage(viewpoint, self.proposal?),
            Action::Succeed => Some(1.0 - self.probability(Action::Fail)?),
            Action::Assassinate(seat) => {
                let targets = solution.assassination(viewpoint, self.proposal?)?;
                look_up(&targets, seat.into())
            }
            _ => None,
        }
    }
}

fn look_up<T: PartialEq>(distribution: &[(T, f64)], choice: T) -> Option<f64> {
    let (_, probability) = distribution
        .iter()
        .find(|(offered, _)| *offered == choice)?;
    Some(*probability)
}

impl<E: Evaluator> DeepRole<E> {
    /// The agent for `game`, which must be the one that it plays.
    ///
    /// # Errors
    ///
    /// As [`check_game`].
    pub fn new(game: &VotingGame, solver: Solver, evaluator: E) -> Result<Self, DeepRoleError> {
        check_game(game)?;
        Ok(Self {
            solver,
            evaluator,
            solved: Vec::new(),
            shared: Arc::default(),
        })
    }

    /// What the view's seat believes about the roles. For a spectator that is the public belief.
    /// It is `None` for a view of another game.
    pub fn belief(&mut self, view: &View<VotingGame>) -> Option<Belief> {
        let Place {
            solution,
            proposal,
            viewpoint,
        } = self.follow(view)?;
        let public = match proposal {
            Some(proposal) => solution.belief_after(proposal)?,
            None => solution.situation.belief,
        };
        match viewpoint {
            Some(viewpoint) => public.given(viewpoint),
            None => Some(public),
        }
    }

    /// The solution of the proposal that is under way, or of the last one if no other follows.
    pub fn solution(&mut self, view: &View<VotingGame>) -> Option<Arc<Solution>> {
        Some(self.follow(view)?.solution)
    }

    /// Each legal move, and the chance that the agent makes it.
    pub fn policy(&mut self, view: &View<VotingGame>) -> Option<Vec<(Action, f64)>> {
        let place = self.follow(view)?;
        let noise = place.solution.noise;
        let mut policy = Vec::new();
        for &action in view.actions() {
            let mut weight = place.probability(action)?;
            if noise < 1.0 {
                weight = (weight - noise / view.actions().len() as f64).max(0.0);
            }
            policy.push((action, weight));
        }
        let total: f64 = policy.iter().map(|&(_, weight)| weight).sum();
        for (_, weight) in &mut policy {
            *weight /= total;
        }
        (total > 0.0).then_some(policy)
    }

    /// Goes through a view from the start of the game, solving each proposal on the way.
    fn follow(&mut self, view: &View<VotingGame>) -> Option<Place> {
        let mut place = Place {
            solution: self.solve(0, &Situation::opening()),
            proposal: None,
            viewpoint: None,
        };
        let mut depth = 0;
        for &observation in view.observations() {
            match observation {
                Observation::Role(role, seen) => {
                    let evil = if role.is_evil() {
                        seen.with(view.seat())
                    } else {
                        seen
                    };
                    place.viewpoint = Some(Viewpoint::new(
                        view.seat(),
                        (!seen.is_empty()).then_some(evil),
                    )?);
                }
                Observation::Proposal(team) => place.proposal = Some(Proposal::new(team)),
                Observation::Vote {
                    approvals: Some(approvals),
                    ..
                } => place.proposal = Some(place.proposal?.approvals(approvals)),
                Observation::Card {
                    fails: Some(fails), ..
                } => place.proposal = Some(place.proposal?.fails(fails.into())),
                _ => continue,
            }
            if let Some(situation) = place
                .proposal
                .and_then(|proposal| place.solution.next(proposal))
            {
                depth += 1;
                place.solution = self.solve(depth, &situation);
                place.proposal = None;
            }
        }
        Some(place)
    }

    /// The solution of a game's proposal number `depth`.
    fn solve(&mut self, depth: usize, situation: &Situation) -> Arc<Solution> {
        if let Some(solution) = self
            .solved
            .get(depth)
            .filter(|solution| solution.situation == *situation)
        {
            return solution.clone();
        }
        let live = || {
            self.shared
                .live
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let known = live()
            .iter()
            .filter_map(Weak::upgrade)
            .find(|solution| solution.situation == *situation);
        let solution = known.unwrap_or_else(|| {
            let solution = Arc::new(self.solver.solve(situation, &mut self.evaluator));
            let mut live = live();
            live.retain(|other| other.strong_count() > 0);
            live.push(Arc::downgrade(&solution));
            solution
        });
        if depth == 0 {
            self.shared.opening.get_or_init(|| solution.clone());
        }
        self.solved.truncate(depth);
        self.solved.push(solution.clone());
        solution
    }
}

impl<E: Evaluator> Agent<VotingGame> for DeepRole<E> {
    fn act(&mut self, _: &VotingGame, view: &View<VotingGame>, random: &mut Random) -> Action {
        match self.policy(view) {
            Some(policy) => {
                let probabilities = policy.iter().map(|&(_, probability)| probability);
                policy[random.index(probabilities)].0
            }
            None => random.pick(view.actions()),
        }
    }
}

impl<E> fmt::Debug for DeepRole<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DeepRole")
            .field("solver", &self.solver)
            .finish_non_exhaustive()
    }
}
