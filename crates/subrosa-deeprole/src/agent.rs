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
pub fn check_game(game: &VotingGame) -> Result<(), DeepRoleError> {
    let table = game.table();
    let differences = [
        (
            table.players() != SEATS,
            format!("{} players", table.players()),
        ),
        (!game.is_avalon(), "no Merlin".to_owned()),
        (
            Table::official(SEATS).as_ref() != Ok(table),
            "other missions or another number of spies".to_owned(),
        ),
        (
            game.roles()
                .iter()
                .any(|role| Role::OPTIONAL.contains(role)),
            "optional roles".to_owned(),
        ),
        (
            *game != game.clone().fifth(Fifth::Loses),
            "a forced fifth proposal".to_owned(),
        ),
    ];
    differences
        .into_iter()
        .find(|(differs, _)| *differs)
        .map_or(Ok(()), |(_, difference)| {
            Err(DeepRoleError::Unsupported(difference))
        })
}

/// Plays five-player Avalon by the solution of the current proposal, less its noise.
///
/// It takes every seat to play as it would, and updates the public belief accordingly. A solve
/// depends only on what is public, so clones at one table share theirs.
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
    /// Those that some clone still holds.
    live: Mutex<Vec<Weak<Solution>>>,
}

/// Where a view stands.
struct Place {
    solution: Arc<Solution>,
    /// `None` before the leader has proposed.
    proposal: Option<Proposal>,
    viewpoint: Option<Viewpoint>,
}

impl<E: Evaluator> DeepRole<E> {
    /// The agent for `game`, which must be the one that it plays.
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
        let public = proposal.map_or(Some(solution.situation.belief), |proposal| {
            solution.belief_after(proposal)
        })?;
        viewpoint.map_or(Some(public), |viewpoint| public.given(viewpoint))
    }

    /// The solution of the proposal that is under way, or of the last in a game that has had all.
    pub fn solution(&mut self, view: &View<VotingGame>) -> Option<Arc<Solution>> {
        Some(self.follow(view)?.solution)
    }

    /// Each legal move, and the chance that the agent makes it.
    pub fn policy(&mut self, view: &View<VotingGame>) -> Option<Vec<(Action, f64)>> {
        let Place {
            solution,
            proposal,
            viewpoint,
        } = self.follow(view)?;
        let viewpoint = viewpoint?;
        let noise = solution.noise;
        let odds = |&action: &Action| {
            let noisy = match action {
                Action::Propose(team) => {
                    solution
                        .proposals(viewpoint)?
                        .iter()
                        .find(|(offered, _)| *offered == team)?
                        .1
                }
                Action::Approve => solution.approval(viewpoint, proposal?)?,
                Action::Reject => 1.0 - solution.approval(viewpoint, proposal?)?,
                Action::Fail => solution.sabotage(viewpoint, proposal?)?,
                Action::Succeed => 1.0 - solution.sabotage(viewpoint, proposal?)?,
                Action::Assassinate(seat) => {
                    solution
                        .assassination(viewpoint, proposal?)?
                        .iter()
                        .find(|(target, _)| *target == usize::from(seat))?
                        .1
                }
                _ => return None,
            };
            Some(if noise < 1.0 {
                (noisy - noise / view.actions().len() as f64).max(0.0)
            } else {
                noisy
            })
        };
        let weights: Vec<f64> = view.actions().iter().map(odds).collect::<Option<_>>()?;
        let total: f64 = weights.iter().sum();
        (total > 0.0).then(|| {
            view.actions()
                .iter()
                .zip(weights)
                .map(|(&action, weight)| (action, weight / total))
                .collect()
        })
    }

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
                (place.solution, place.proposal) = (self.solve(depth, &situation), None);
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
            Some(policy) => policy[random.index(policy.iter().map(|&(_, odds)| odds))].0,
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
