//! Checks that views neither leak nor forget, and that drawn states fit them.
//!
//! At decisions along random plays, the true history gets twins: one drawn from the mover's
//! belief, and some with one move changed. A twin must give the mover the same observations
//! exactly when it gives them the same information set.

use super::{Conformance, Report};
use crate::{
    Agent, AgentFailure, Drawable, FlawKind, Game, GameError, Maker, Play, Random, RandomAgent,
    Turn, View,
};

/// The decisions checked in each play, on average, and the changed twins of each.
const DECISIONS: usize = 4;
const CHANGED: usize = 4;

impl Conformance {
    /// Checks `game`'s observations and draws along random plays, and that each of `agents` makes
    /// one legal move, under one seed, in histories that its seat cannot tell apart.
    ///
    /// # Errors
    ///
    /// The first flaw found, or the failure of an agent.
    pub fn check_views<G: Drawable>(
        &self,
        game: &G,
        agents: &[Maker<G>],
    ) -> Result<Report, GameError> {
        let mut random = Random::new(self.seed);
        let mut nodes = 0;
        // The last play's length sets how often a decision is checked.
        let mut length = DECISIONS;
        for _ in 0..self.plays {
            let mut play = Play::new(game, random.bits()).limits(self.limits);
            while let Some(seat) = play.next_seat()? {
                if random.below(length) < DECISIONS {
                    nodes += 1;
                    check_decision(game, &play, seat, agents, &mut random)?;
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
) -> Result<(), GameError> {
    let bad_view = |problem| Err(play.flaw(FlawKind::BadView(problem)));
    let view_after = |moves: &[G::Action]| View::replayed(game, seat, moves, 0);
    let view = view_after(play.moves());
    let seed = random.bits();
    let draw = |view: &View<G>| {
        let mut moves = Vec::new();
        let state = game.draw(&game.belief(view), &mut Random::new(seed), Some(&mut moves));
        (state, moves)
    };
    let (state, drawn) = draw(&view);
    if !is_legal(game, &drawn) {
        return bad_view("a drawn history has an illegal move");
    }
    if game.turn(&state) != Turn::Player(seat)
        || view_after(&drawn).observations() != view.observations()
    {
        return bad_view("a drawn history does not give the seat the same observations");
    }

    let mut twins = vec![drawn.clone()];
    twins.extend((0..CHANGED).filter_map(|_| changed(game, play.moves(), random)));
    for moves in &twins {
        let twin = view_after(moves);
        // A twin in which the seat is not to move has no information set to compare.
        if twin.infoset().is_none() {
            continue;
        }
        let same_observations = twin.observations() == view.observations();
        let same_infoset = twin.infoset() == view.infoset();
        match (same_observations, same_infoset) {
            (true, false) => {
                return bad_view(
                    "the information set holds something that the seat has not observed",
                );
            }
            (false, true) => {
                return bad_view("the seat observes something that its information set leaves out");
            }
            (false, false) => continue,
            (true, true) => {}
        }
        if twin != view || draw(&twin).1 != drawn {
            return Err(play.flaw(FlawKind::Nondeterministic("view or the drawn state")));
        }
        for maker in agents {
            let ask = |view| {
                let answer = maker.make().try_act(game, view, &mut Random::new(seed));
                answer.map_err(|error| AgentFailure::new(seat, play.history(), error))
            };
            let action = ask(&view)?;
            if !view.actions().contains(&action) {
                return Err(play.flaw(FlawKind::IllegalMove(game.action_label(action))));
            }
            if ask(&twin)? != action {
                return Err(play.flaw(FlawKind::Nondeterministic("move of an agent")));
            }
        }
    }

    // A game may draw in another way when it is not asked for the history.
    let without_history = game.draw(&game.belief(&view), random, None);
    for state in [&state, &without_history] {
        if game.turn(state) != Turn::Player(seat) || Some(&game.infoset(state)) != view.infoset() {
            return bad_view("a drawn state is not in the seat's information set");
        }
    }
    Ok(())
}

/// `moves` with one of them replaced, if the rest stay legal.
fn changed<G: Game>(game: &G, moves: &[G::Action], random: &mut Random) -> Option<Vec<G::Action>> {
    let mut twin = moves.to_vec();
    let place = random.below(moves.len());
    let mut state = game.root();
    for &action in &moves[..place] {
        game.apply(&mut state, action);
    }
    *twin.get_mut(place)? = random.pick(&possible_moves(game, &state));
    is_legal(game, &twin).then_some(twin)
}

fn is_legal<G: Game>(game: &G, moves: &[G::Action]) -> bool {
    let mut state = game.root();
    for &action in moves {
        if !possible_moves(game, &state).contains(&action) {
            return false;
        }
        game.apply(&mut state, action);
    }
    true
}

fn possible_moves<G: Game>(game: &G, state: &G::State) -> Vec<G::Action> {
    crate::moves(game, state)
        .into_iter()
        .filter(|(_, probability)| probability.is_positive())
        .map(|(action, _)| action)
        .collect()
}
