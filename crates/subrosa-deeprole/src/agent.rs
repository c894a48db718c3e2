//! The agent, which solves again at each proposal.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use subrosa_core::{Agent, Random, View};
use subrosa_games::VotingGame;
use subrosa_games::resistance::Table;
use subrosa_games::voting::{Action, Fifth, Observation, Role};

use crate::conduct::Conduct;
use crate::reading::Reading;
use crate::roles::SEATS;
use crate::{
    Belief, DeepRoleError, Evaluator, Networks, Proposal, SimpleDeviation, Situation, Solution,
    Solver, Viewpoint,
};

/// The chance, before any move, that a seat is another kind of player.
const DOUBT: f64 = 0.1;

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
    } else if !game.roles().contains(&Role::Merlin) {
        "no Merlin"
    } else if Table::official(SEATS).as_ref() != Ok(table) {
        "other missions or another number of spies"
    } else if has_optional_roles {
        "optional roles"
    } else if *game != game.clone().fifth(Fifth::Loses) {
        "a forced fifth proposal"
    } else if game.has_lady() {
        "the Lady of the Lake"
    } else if game.chosen_assassin().is_some() {
        "a chosen assassin"
    } else {
        return Ok(());
    };
    Err(DeepRoleError::Unsupported(difference.to_owned()))
}

/// Plays five-player Avalon by solving each proposal, and following that solution without its
/// noise.
///
/// It updates the public belief as if each seat played as it would, but for some
/// [doubt](Self::with_doubt). A solve depends only on what is public, so clones at one table share theirs.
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
    pub(crate) evaluator: E,
    pub(crate) doubt: f64,
    pub(crate) deviation: Option<SimpleDeviation>,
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
    /// The reading at the start of this proposal, and that of all that has been seen.
    earlier: Reading,
    reading: Reading,
    viewpoint: Option<Viewpoint>,
}

impl Place {
    /// The probability that the seat takes `action`.
    fn probability(&self, action: Action, conduct: &Conduct) -> Option<f64> {
        let viewpoint = self.viewpoint?;
        match action {
            Action::Propose(team) => conduct.proposing(viewpoint, Proposal::new(team)),
            Action::Approve => conduct.approval(viewpoint, self.proposal?),
            Action::Reject => Some(1.0 - conduct.approval(viewpoint, self.proposal?)?),
            Action::Fail => conduct.sabotage(viewpoint, self.proposal?),
            Action::Succeed => Some(1.0 - conduct.sabotage(viewpoint, self.proposal?)?),
            Action::Assassinate(named) => {
                let targets = conduct.assassination(viewpoint, self.proposal?, &self.reading)?;
                let (_, chance) = targets
                    .iter()
                    .find(|(seat, _)| *seat == usize::from(named))?;
                Some(*chance)
            }
            _ => None,
        }
    }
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
            doubt: DOUBT,
            deviation: None,
            solved: Vec::new(),
            shared: Arc::default(),
        })
    }

    /// Sets the chance, before any move, that a seat is another kind of player: one that acts as a
    /// servant would, one that goes by logic alone, or one that moves at random. It is 0.1 by
    /// default. With 0, one surprising move can settle the belief.
    ///
    /// # Errors
    ///
    /// If `doubt` is not from 0 to 1.
    pub fn with_doubt(self, doubt: f64) -> Result<Self, DeepRoleError> {
        DeepRoleError::require((0.0..=1.0).contains(&doubt), "the doubt", "from 0 to 1")?;
        Ok(Self { doubt, ..self })
    }

    /// Has the agent deviate in the roles that `deviation` names. It still reads the table as if
    /// nobody did.
    #[must_use]
    #[doc(hidden)]
    pub fn deviation(self, deviation: SimpleDeviation) -> Self {
        Self {
            deviation: Some(deviation),
            ..self
        }
    }

    /// What the view's seat believes about the roles. For a spectator that is the public belief.
    /// It is `None` for a view of another game.
    pub fn belief(&mut self, view: &View<VotingGame>) -> Option<Belief> {
        let Place {
            reading, viewpoint, ..
        } = self.follow(view)?;
        let public = reading.belief()?;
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
        let conduct = Conduct::new(&place.solution, &place.earlier, self.deviation);
        let mut policy = Vec::new();
        for &action in view.actions() {
            policy.push((action, place.probability(action, &conduct)?));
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
            earlier: Reading::new(self.doubt),
            reading: Reading::new(self.doubt),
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
            let Some(proposal) = place.proposal else {
                continue;
            };
            place.reading = place.earlier.after(&place.solution, proposal)?;
            if let Some(situation) = place.reading.next(&place.solution, proposal) {
                place.earlier = place.reading.clone();
                depth += 1;
                place.solution = self.solve(depth, &situation);
                place.proposal = None;
            }
        }
        Some(place)
    }

    /// The solution of a game's proposal number `depth`.
    pub(crate) fn solve(&mut self, depth: usize, situation: &Situation) -> Arc<Solution> {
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
