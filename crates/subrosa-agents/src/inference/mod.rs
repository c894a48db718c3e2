//! A Secret Hitler agent that infers the roles from behaviour, and searches on that belief.

mod evidence;
mod habits;

use subrosa_core::{ActError, Agent, Drawable, Random, View, Weighted};
use subrosa_games::secret_hitler::{Action, Belief, State};
use subrosa_games::{Seats, SecretHitler};
use subrosa_search::{Analysis, Candidate, Prior, Search, SearchError, Settings};

use habits::Habits;

/// The head start of a move that habit favours, in wins among its playouts.
const HEAD_START: f64 = 2.0;

/// Weighs each deal by how well it explains the policies, votes, nominations and executions so
/// far, and compares its moves by playouts from deals drawn with those weights.
///
/// It knows nothing of the other agents. It takes each to favour its party's cards most of the
/// time, and perhaps to vote and nominate for its side.
///
/// ```
/// use subrosa_agents::Inference;
/// use subrosa_core::Play;
/// use subrosa_games::SecretHitler;
///
/// let game = SecretHitler::new(5)?;
/// let mut agent = Inference::new(Inference::settings().iterations(50))?;
/// let mut play = Play::new(&game, 1);
/// while play.next_seat()?.is_some() {
///     play.ask(&mut agent)?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Inference(Search<SecretHitler, Weighed>);

/// The prior that weighs deals.
#[derive(Clone, Copy, Debug)]
struct Weighed;

impl Prior<SecretHitler> for Weighed {
    /// The seat's knowledge, and a distribution over the indices of its deals.
    type Belief = (Belief, Weighted<usize>);

    fn belief(&mut self, game: &SecretHitler, view: &View<SecretHitler>) -> Self::Belief {
        let belief = game.belief(view);
        let deals = Weighted::new(evidence::weigh(game, view, &belief).into_iter().enumerate());
        (belief, deals.unwrap_or_else(|| Weighted::only(0)))
    }

    #[inline]
    fn draw(
        &mut self,
        game: &SecretHitler,
        (belief, deals): &Self::Belief,
        random: &mut Random,
        moves: Option<&mut Vec<Action>>,
    ) -> State {
        game.draw_with_deal(belief, *deals.draw(random), random, moves)
    }
}

impl Inference {
    /// The agent that searches with `settings`, which should start from
    /// [`settings`](Self::settings).
    ///
    /// # Errors
    ///
    /// If a setting is out of range.
    pub fn new(settings: Settings) -> Result<Self, SearchError> {
        Ok(Self(Search::new(settings)?.prior(Weighed)))
    }

    /// Its settings, with 10,000 iterations. The tree holds only the seat's own move, so that the
    /// other players act by the model and not as if they searched too.
    pub fn settings() -> Settings {
        Settings::single_observer().horizon(1).exploration(2.0)
    }

    /// Each deal that the seat cannot rule out, as the fascists besides Hitler and Hitler, with
    /// its probability.
    pub fn deals(game: &SecretHitler, view: &View<SecretHitler>) -> Vec<((Seats, usize), f64)> {
        let belief = game.belief(view);
        belief
            .deals()
            .iter()
            .copied()
            .zip(evidence::weigh(game, view, &belief))
            .collect()
    }

    /// Each move's visits and chance of winning. The agent's own choice also leans a little to
    /// habit.
    ///
    /// # Errors
    ///
    /// As [`Search::run`].
    pub fn analyse(
        &self,
        game: &SecretHitler,
        view: &View<SecretHitler>,
        random: &mut Random,
    ) -> Result<Analysis<Action>, SearchError> {
        self.0
            .clone()
            .rollout(Habits { seat: view.seat() })
            .run(game, view, random)
    }
}

impl Agent<SecretHitler> for Inference {
    /// If the search fails, it picks uniformly.
    fn act(
        &mut self,
        game: &SecretHitler,
        view: &View<SecretHitler>,
        random: &mut Random,
    ) -> Action {
        let chosen = self.try_act(game, view, random);
        chosen.unwrap_or_else(|_| random.pick(view.actions()))
    }

    fn try_act(
        &mut self,
        game: &SecretHitler,
        view: &View<SecretHitler>,
        random: &mut Random,
    ) -> Result<Action, ActError> {
        let analysis = self.analyse(game, view, random)?;
        // What habit favours for this seat is the same in every state that it cannot rule out.
        let state = game.draw(&game.belief(view), random, None);
        let favours = Habits::favours(&state, view.seat(), view.actions());
        let score = |candidate: &Candidate<Action>| {
            let head_start = HEAD_START * f64::from(favours(candidate.action));
            Some(candidate.value? + head_start / candidate.visits as f64)
        };
        let mut best = analysis.best();
        for candidate in analysis.candidates() {
            if score(candidate) > score(best) {
                best = candidate;
            }
        }
        Ok(best.action)
    }
}
