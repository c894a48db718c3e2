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
    random: &Random,
) -> Option<Decided<G::Action>> {
    let (labels, mut advice): (Vec<_>, _) = (
        view.actions()
            .iter()
            .map(|&action| game.action_label(action))
            .collect(),
        None,
    );
    let mut advise = || {
        let action = adviser.act(game, view, &mut random.clone());
        view.actions()
            .iter()
            .position(|&legal| legal == action)
            .unwrap_or(0)
    };
    let index = person.choose(&game.narrate(view), &labels, &mut || {
        *advice.get_or_insert_with(&mut advise)
    })?;
    view.actions().get(index).copied().map(Decided)
}
