//! Beliefs about players of other kinds.

use subrosa_agents::LogicBot;
use subrosa_core::{Agent, Play, RandomAgent, View};
use subrosa_deeprole::{Assignment, DeepRole, Networks};
use subrosa_games::VotingGame;

use crate::agent::agent;
use crate::{avalon, deals};

const SPECTATOR: usize = 5;

/// For each of `readers`, the mean log-loss of the true roles at the end of games of `players`.
fn log_losses(players: &mut dyn Agent<VotingGame>, mut readers: [DeepRole; 2]) -> [f64; 2] {
    const GAMES: u64 = 40;
    let game = avalon();
    let mut losses = [0.0; 2];
    for seed in 0..GAMES {
        let mut play = Play::new(&game, seed);
        while play.next_seat().unwrap().is_some() {
            play.ask(players).unwrap();
        }
        let dealt = |(_, deal): &(Assignment, Vec<_>)| play.moves().starts_with(deal);
        let (truth, _) = deals().find(dealt).unwrap();
        let view = View::after(&game, SPECTATOR, play.moves()).unwrap();
        for (loss, reader) in losses.iter_mut().zip(&mut readers) {
            *loss -= reader.belief(&view).unwrap().probability(truth).ln() / GAMES as f64;
        }
    }
    losses
}

#[test]
fn doubt_reads_other_agents_better_and_still_reads_its_own_kind() {
    let doubting = agent(10, Networks::built_in());
    let trusting = doubting.clone().with_doubt(0.0).unwrap();
    let readers = [doubting.clone(), trusting];
    let knowing_nothing = 30_f64.ln();

    let [with, without] = log_losses(&mut RandomAgent, readers.clone());
    assert!(without > with + 2.0, "{with} {without}");
    let [with, without] = log_losses(&mut LogicBot, readers.clone());
    assert!(with < 1.5 && without > with + 1.0, "{with} {without}");
    let [with, _] = log_losses(&mut doubting.clone(), readers);
    assert!(with < knowing_nothing - 1.0, "{with}");
}

#[test]
fn a_doubt_that_is_no_probability_is_refused() {
    for doubt in [-0.1, 1.5, f64::NAN] {
        let refusal = agent(2, Networks::built_in())
            .with_doubt(doubt)
            .unwrap_err();
        assert!(refusal.to_string().contains("from 0 to 1"), "{refusal}");
    }
}
