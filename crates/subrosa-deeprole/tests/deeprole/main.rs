//! DeepRole against the Avalon engine, general CFR and enumeration.

mod agent;
mod hiding;
mod reading;
mod subgames;
mod weights;

use subrosa_deeprole::Assignment;
use subrosa_games::VotingGame;
use subrosa_games::resistance::Table;
use subrosa_games::voting::{Action, Role};

fn avalon() -> VotingGame {
    VotingGame::avalon(Table::official(5).unwrap(), &[]).unwrap()
}

/// The engine's 60 deals, each with its assignment.
fn deals() -> impl Iterator<Item = (Assignment, Vec<Action>)> {
    Assignment::all().flat_map(|assignment| {
        assignment.evil().iter().map(move |assassin| {
            let role = |seat| match assignment.evil().contains(seat) {
                true if seat == assassin => Role::Assassin,
                true => Role::Minion,
                false if seat == assignment.merlin() => Role::Merlin,
                false => Role::Servant,
            };
            (
                assignment,
                (0..5).map(|seat| Action::Deal(role(seat))).collect(),
            )
        })
    })
}
