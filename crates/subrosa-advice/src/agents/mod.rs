//! The model and the adviser as agents. A game between agents has no claims.

mod views;

use subrosa_core::{ActError, Agent, Random, View};
use subrosa_games::{SecretHitler, VotingGame};

use crate::reading::{Position, Reading};
use crate::{AdviceError, Adviser, Model};
use views::Followed;
pub(crate) use views::Memory;

/// Plays as a [`Model`] says that people do, in Avalon, The Resistance and Secret Hitler.
///
/// Where the model lets a player's moves depend on roles that they were not shown, it draws those
/// from its own beliefs.
///
/// ```
/// use subrosa_advice::{Humanlike, Model};
/// use subrosa_core::Play;
/// use subrosa_games::SecretHitler;
///
/// let game = SecretHitler::new(7)?;
/// let mut agents = vec![Humanlike::new(Model::built_in()); 7];
/// let mut play = Play::new(&game, 1);
/// while let Some(seat) = play.next_seat()? {
///     play.ask(&mut agents[seat])?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Humanlike {
    model: Model,
    memory: Memory,
}

impl Humanlike {
    /// The agent that plays by `model`.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            memory: Memory::default(),
        }
    }

    fn choose<G: Followed>(
        &mut self,
        game: &G,
        view: &View<G>,
        random: &mut Random,
    ) -> Result<G::Action, AdviceError> {
        let position = position(&self.model, &mut self.memory, game, view)?;
        let mut options: Vec<_> = position
            .moves()
            .into_iter()
            .zip(position.habits(random))
            .collect();
        options.retain(|(action, _)| view.actions().contains(action));
        let total: f64 = options.iter().map(|(_, chance)| chance).sum();
        let drawn = random.index(options.iter().map(|(_, chance)| chance / total));
        options
            .get(drawn)
            .map(|&(action, _)| action)
            .ok_or_else(no_move)
    }
}

impl Adviser {
    fn choose<G: Followed>(
        &mut self,
        game: &G,
        view: &View<G>,
        random: &mut Random,
    ) -> Result<G::Action, AdviceError> {
        self.check()?;
        let position = position(&self.model, &mut self.memory, game, view)?;
        if let [only] = position.moves()[..] {
            return Ok(only);
        }
        let search = self.search(&position, random.bits());
        let trials = search.rank(&position, |action| view.actions().contains(&action))?;
        trials.first().map(|best| best.action).ok_or_else(no_move)
    }
}

fn position<G: Followed>(
    model: &Model,
    memory: &mut Memory,
    game: &G,
    view: &View<G>,
) -> Result<impl Position<Action = G::Action> + use<G>, AdviceError> {
    let reading = memory.catch_up(model, game, view)?;
    reading.position(false).ok_or_else(no_move)
}

fn no_move() -> AdviceError {
    AdviceError::Player("the view leaves this seat no move".to_owned())
}

macro_rules! agent {
    ($agent:ty, $game:ty) => {
        impl Agent<$game> for $agent {
            fn act(
                &mut self,
                game: &$game,
                view: &View<$game>,
                random: &mut Random,
            ) -> <$game as subrosa_core::Game>::Action {
                self.try_act(game, view, random)
                    .unwrap_or_else(|_| random.pick(view.actions()))
            }

            fn try_act(
                &mut self,
                game: &$game,
                view: &View<$game>,
                random: &mut Random,
            ) -> Result<<$game as subrosa_core::Game>::Action, ActError> {
                match view.actions() {
                    &[only] => Ok(only),
                    _ => Ok(self.choose(game, view, random)?),
                }
            }
        }
    };
}

agent!(Humanlike, VotingGame);
agent!(Humanlike, SecretHitler);
agent!(Adviser, VotingGame);
agent!(Adviser, SecretHitler);
