//! Checks that views neither leak nor forget, and that drawn states fit them.
//!
//! At decisions along random plays, the true history gets twins: one drawn from the mover's
//! belief, and some with one move changed. A twin must give the mover the same observations
//! exactly when it gives them the same information set.

use super::{Conformance, Report};
use crate::{
    Agent, Drawable, FlawKind, Game, GameError, Maker, Play, Random, RandomAgent, Turn, View,
};

/// The decisions checked in each play, on average, and the changed twins of each.
const DECISIONS: usize = 4;
const CHANGED: usize = 4;

impl Conformance {
    /// Checks `game`'s observations and draws along random plays, and that each of `agents` makes
    /// one legal move, under one seed, in histories that its seat cannot tell apart.
    pub fn check_views<G: Drawable>(
        &self,
        game: &G,
        agents: &[Maker<G>],
    ) -> Result<Report, GameError> {
        let (mut random, mut nodes, mut length) = (Random::new(self.seed), 0, DECISIONS);
        for _ in 0..self.plays {
            let mut play = Play::new(game, random.bits()).limits(self.limits);
            while let Some(seat) = play.next_seat()? {
                if random.below(length) < DECISIONS {
                    nodes += 1;
                    check_decision(game, &play, seat, agents, &mut random)
                        .map_err(|kind| play.flaw(kind))?;
                }
                play.ask(&mut RandomAgent)?;
            }
            length = play.moves().len();
        }
        Ok(Report {
            nodes,
            exhaustive: false,
        })
    }
}

fn check_decision<G: Drawable>(
    game: &G,
    play: &Play<'_, G>,
    seat: usize,
    agents: &[Maker<G>],
    random: &mut Random,
) -> Result<(), FlawKind> {
    let (view, seed) = (View::replayed(game, seat, play.moves(), 0), random.bits());
    let draw = |view: &View<G>| {
        let mut moves = Vec::new();
        (
            game.draw(&game.belief(view), &mut Random::new(seed), Some(&mut moves)),
            moves,
        )
    };
    let (state, drawn) = draw(&view);
    if !is_legal(game, &drawn) {
        return Err(FlawKind::BadView("a drawn history has an illegal move"));
    }
    if game.turn(&state) != Turn::Player(seat)
        || View::replayed(game, seat, &drawn, 0).observations() != view.observations()
    {
        return Err(FlawKind::BadView(
            "a drawn history does not give the seat the same observations",
        ));
    }
    let mut twins = vec![drawn.clone()];
    twins.extend((0..CHANGED).filter_map(|_| changed(game, play.moves(), random)));
    // A twin in which the seat is not to move has no information set to compare.
    for twin in twins
        .iter()
        .map(|moves| View::replayed(game, seat, moves, 0))
        .filter(|twin| twin.infoset().is_some())
    {
        match (
            twin.observations() == view.observations(),
            twin.infoset() == view.infoset(),
        ) {
            (true, false) => {
                return Err(FlawKind::BadView(
                    "the information set holds something that the seat has not observed",
                ));
            }
            (false, true) => {
                return Err(FlawKind::BadView(
                    "the seat observes something that its information set leaves out",
                ));
            }
            (false, false) => continue,
            (true, true) if twin != view || draw(&twin).1 != drawn => {
                return Err(FlawKind::Nondeterministic("view or the drawn state"));
            }
            (true, true) => {}
        }
        for maker in agents {
            let [action, twin_action] =
                [&view, &twin].map(|view| maker.make().act(game, view, &mut Random::new(seed)));
            if !view.actions().contains(&action) {
                return Err(FlawKind::IllegalMove(game.action_label(action)));
            }
            if action != twin_action {
                return Err(FlawKind::Nondeterministic("move of an agent"));
            }
        }
    }
    let alone = game.draw(&game.belief(&view), random, None);
    if [state, alone].iter().any(|state| {
        game.turn(state) != Turn::Player(seat) || Some(&game.infoset(state)) != view.infoset()
    }) {
        return Err(FlawKind::BadView(
            "a drawn state is not in the seat's information set",
        ));
    }
    Ok(())
}

/// `moves` with one of them replaced, if the rest stay legal.
fn changed<G: Game>(game: &G, moves: &[G::Action], random: &mut Random) -> Option<Vec<G::Action>> {
    let (mut twin, place, mut state) = (moves.to_vec(), random.below(moves.len()), game.root());
    moves[..place]
        .iter()
        .for_each(|&action| game.apply(&mut state, action));
    *twin.get_mut(place)? = random.pick(&possible_moves(game, &state));
    is_legal(game, &twin).then_some(twin)
}

fn is_legal<G: Game>(game: &G, moves: &[G::Action]) -> bool {
    let mut state = game.root();
    moves.iter().all(|&action| {
        possible_moves(game, &state)
            .contains(&action)
            .then(|| game.apply(&mut state, action))
            .is_some()
    })
}

fn possible_moves<G: Game>(game: &G, state: &G::State) -> Vec<G::Action> {
    crate::moves(game, state)
        .into_iter()
        .filter(|(_, odds)| odds.is_positive())
        .map(|(action, _)| action)
        .collect()
}
