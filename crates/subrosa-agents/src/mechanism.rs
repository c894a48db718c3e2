//! Ambrose, Gila and Laprade's mechanism: the two-team equilibrium, played in the voting game.
//!
//! The two-team game names a team by the first seats of each class. Keeping the real seats in an
//! order in which every class is a run turns one into the other.

use std::fmt;

use subrosa_core::{
    ActError, Agent, Control, Drawable, GameError, Limits, Random, StrategyAgent, View,
    compile_with,
};
use subrosa_exact::{Lp, SolveError};
use subrosa_games::resistance::{self, Infoset, RESISTANCE, SPIES};
use subrosa_games::voting::{Action, Belief, Observation, Role};
use subrosa_games::{Resistance, Seats, VotingGame};

use crate::choices::{Decision, card, team, vote};

/// Draws each round's team from the equilibrium with the round's public random number, proposes
/// it, and rejects every other. Clones share one solution.
///
/// As a spy it does the same in public. The first spy on a team fails it by the equilibrium, and
/// the others stay quiet unless a second card is needed. Followers who hold all the good seats win
/// at least the two-team game's value, whatever the spies do.
///
/// ```
/// use subrosa_agents::Mechanism;
/// use subrosa_core::{Control, Play};
/// use subrosa_games::VotingGame;
/// use subrosa_games::resistance::Table;
///
/// let game = VotingGame::resistance(Table::official(5)?);
/// let mut agent = Mechanism::new(&game, Control::new())?;
/// let mut play = Play::new(&game, 1);
/// while play.next_seat()?.is_some() {
///     play.ask(&mut agent)?;
///     // Followers agree on every team.
///     assert_eq!(play.state().rejections(), 0);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mechanism {
    equilibrium: StrategyAgent<Resistance>,
}

/// Why there is no [`Mechanism`] for a game.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MechanismError {
    /// In Avalon good players have secrets to share, which the two-team game leaves out.
    #[error("the mechanism is for The Resistance, and not for Avalon")]
    Avalon,
    /// The two-team game could not be compiled.
    #[error(transparent)]
    Game(#[from] GameError),
    /// It could not be solved.
    #[error(transparent)]
    Solve(#[from] SolveError),
}

subrosa_core::debug_as_display!(MechanismError);

/// The real seats of each class, and the missions in the two-team game's terms.
struct Classes {
    classes: Vec<Seats>,
    missions: Vec<(Seats, bool)>,
}

impl Classes {
    fn of(game: &VotingGame, belief: &Belief) -> Self {
        let mut known = Self {
            classes: vec![Seats::all(game.table().players())],
            missions: Vec::new(),
        };
        for mission in belief.missions() {
            known
                .missions
                .push((known.canonical(mission.team), mission.failed));
            known.divide(mission.team);
        }
        known
    }

    /// Splits each class into those who went with `team` and those who stayed.
    fn divide(&mut self, team: Seats) {
        self.classes = self
            .classes
            .iter()
            .flat_map(|class| [class.intersection(team), class.difference(team)])
            .filter(|class| !class.is_empty())
            .collect();
    }

    /// As many of the first places of each class as `seats` has members there.
    fn canonical(&self, seats: Seats) -> Seats {
        let mut places = Seats::default();
        let mut start = 0;
        for class in &self.classes {
            let members = class.intersection(seats).len();
            places = places.union((start..start + members).collect());
            start += class.len();
        }
        places
    }

    /// The seats at these places, when the seats are listed class by class.
    fn real(&self, places: Seats) -> Seats {
        let mut seats = Seats::default();
        for (place, seat) in self
            .classes
            .iter()
            .flat_map(|class| class.iter())
            .enumerate()
        {
            if places.contains(place) {
                seats = seats.with(seat);
            }
        }
        seats
    }
}

impl Mechanism {
    /// Solves the two-team game at `game`'s table, exactly. Ten players take several seconds.
    ///
    /// # Errors
    ///
    /// For Avalon, for a table whose game is too large to solve, or if `control` stops the work.
    pub fn new(game: &VotingGame, control: Control) -> Result<Self, MechanismError> {
        if game.is_avalon() {
            return Err(MechanismError::Avalon);
        }
        let form = compile_with(
            &Resistance::new(game.table().clone()),
            Limits::new(),
            control.clone(),
        )?;
        let found = Lp::new().control(control).solve(&form)?;
        Ok(Self {
            equilibrium: StrategyAgent::new(form, found.strategies())
                .map_err(|_| SolveError::CheckFailed)?,
        })
    }

    /// This round's team, which every follower works out alike.
    fn agreed(&self, game: &VotingGame, view: &View<VotingGame>, belief: &Belief) -> Action {
        let known = Classes::of(game, belief);
        let mut public = Random::new(view.public_number(belief.round_start()).unwrap_or(0));
        let infoset = Infoset::new(known.missions.iter().copied(), None);
        match self.equilibrium.draw(RESISTANCE, &infoset, &mut public) {
            Some(resistance::Action::Send(places)) => Action::Propose(known.real(places)),
            // Spies who let a winning fail go by can leave the two-team game's tree.
            _ => {
                let size = game.table().missions()[known.missions.len()].size();
                team(game, size, &[], &mut public)
            }
        }
    }

    /// The card of the spy in `seat`.
    fn sabotage(
        &self,
        game: &VotingGame,
        seat: usize,
        belief: &Belief,
        team: Seats,
        random: &mut Random,
    ) -> Action {
        let mut known = Classes::of(game, belief);
        let spies = belief.seen().with(seat);
        let needed = game.table().missions()[known.missions.len()].fails_needed();
        let aboard = team.intersection(spies);
        match aboard.iter().position(|spy| spy == seat) {
            _ if aboard.len() < needed => Action::Succeed,
            Some(0) => {
                let places = known.canonical(team);
                known.divide(team);
                let infoset = Infoset::new(
                    known.missions.iter().copied(),
                    Some((places, known.canonical(spies))),
                );
                // Where the Spies have no choice, they fail.
                let choice = self.equilibrium.draw(SPIES, &infoset, random);
                card(choice != Some(resistance::Action::Pass))
            }
            rank => card(rank.is_some_and(|rank| rank < needed)),
        }
    }
}

impl Agent<VotingGame> for Mechanism {
    fn act(&mut self, game: &VotingGame, view: &View<VotingGame>, random: &mut Random) -> Action {
        let belief = game.belief(view);
        match Decision::of(view, &belief) {
            Decision::Propose(_) => self.agreed(game, view, &belief),
            Decision::Vote(_, team) => {
                vote(Action::Propose(team) == self.agreed(game, view, &belief))
            }
            Decision::Sabotage(team) => self.sabotage(game, view.seat(), &belief, team, random),
            Decision::Other => random.pick(view.actions()),
        }
    }
}

/// Fails missions as a [`Mechanism`] does, and proposes and votes just as another agent would in
/// its seat if it were good.
///
/// Its public moves then tell nothing of its role. So spies who all imitate the agent that they
/// face hold it to at most the two-team game's value, which is the paper's theorem.
pub struct Imitator {
    mechanism: Mechanism,
    model: Box<dyn Agent<VotingGame>>,
}

impl Imitator {
    /// Imitates `model`, which must decide from the view's observations.
    pub fn new(mechanism: Mechanism, model: impl Agent<VotingGame> + 'static) -> Self {
        Self {
            mechanism,
            model: Box::new(model),
        }
    }
}

impl Agent<VotingGame> for Imitator {
    fn act(&mut self, game: &VotingGame, view: &View<VotingGame>, random: &mut Random) -> Action {
        self.try_act(game, view, random)
            .unwrap_or_else(|_| random.pick(view.actions()))
    }

    fn try_act(
        &mut self,
        game: &VotingGame,
        view: &View<VotingGame>,
        random: &mut Random,
    ) -> Result<Action, ActError> {
        if view.actions().contains(&Action::Succeed) {
            return self.mechanism.try_act(game, view, random);
        }
        let innocent = view.edited(|observation| match observation {
            Observation::Role(..) => Observation::Role(Role::Resistance, Seats::default()),
            Observation::Card { own, fails } => Observation::Card {
                own: own.map(|_| Action::Succeed),
                fails,
            },
            public => public,
        });
        self.model.try_act(game, &innocent, random)
    }
}

impl fmt::Debug for Imitator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Imitator").finish_non_exhaustive()
    }
}
