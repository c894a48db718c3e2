//! A seat that a person takes.

use subrosa_core::{Agent, Observed, Random, Rational, View};

/// The name of a person's seat in a record.
pub(crate) const PERSON: &str = "person";

/// Someone who plays any game through text, by [`Arena::sit`](crate::Arena::sit).
pub trait Person {
    /// The index of one of `moves`, or `None` to leave. `seen` is all that the seat knows, as
    /// [`Observed::narrate`] tells it, and `hint` gives an agent's choice.
    fn choose(
        &mut self,
        seen: &[String],
        moves: &[String],
        hint: &mut dyn FnMut() -> usize,
    ) -> Option<usize>;

    /// Called after [`choose`](Self::choose) if the agent that gives hints failed, so that its hint
    /// was only the first move. The game goes on. By default this does nothing.
    fn hint_failed(&mut self, error: &dyn std::error::Error) {
        let _ = error;
    }

    /// The game is over, with these payoffs by seat.
    fn finish(&mut self, seen: &[String], payoffs: &[Rational]);
}

/// An agent whose move is decided.
pub(crate) struct Decided<A>(A);

impl<G: Observed> Agent<G> for Decided<G::Action> {
    fn act(&mut self, _: &G, _: &View<G>, _: &mut Random) -> G::Action {
        self.0
    }
}

/// Asks for a move. The adviser has numbers of its own, so that a hint changes nothing in the game.
pub(crate) fn consult<G: Observed>(
    person: &mut dyn Person,
    adviser: &mut dyn Agent<G>,
    game: &G,
    view: &View<G>,
    random: &mut Random,
) -> Option<Decided<G::Action>> {
    let actions = view.actions();
    let labels: Vec<_> = actions
        .iter()
        .map(|&action| game.action_label(action))
        .collect();
    let mut advice = None;
    let mut failure = None;
    let mut advise = || match adviser.try_act(game, view, random) {
        Ok(action) => actions
            .iter()
            .position(|&legal| legal == action)
            .unwrap_or(0),
        Err(error) => {
            failure = Some(error);
            0
        }
    };
    let mut hint = || *advice.get_or_insert_with(&mut advise);
    let index = person.choose(&game.narrate(view), &labels, &mut hint);
    if let Some(error) = failure {
        person.hint_failed(&*error);
    }
    actions.get(index?).copied().map(Decided)
}
