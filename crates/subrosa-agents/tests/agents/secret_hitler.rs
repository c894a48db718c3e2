use subrosa_agents::{Inference, Selfish};
use subrosa_arena::{Arena, Experiment, Rate};
use subrosa_core::conformance::Conformance;
use subrosa_core::{Agent, Maker, Play, RandomAgent};
use subrosa_games::SecretHitler;
use subrosa_games::secret_hitler::{Role, Rules};

use crate::standard_error;

/// Reinhardt's program played 12,000 games for each row, and we play twice as many.
fn assert_near(ours: Rate, theirs: f64) {
    assert!(
        (ours.win_rate() - theirs).abs() < 3.5 * 3_f64.sqrt() * standard_error(ours),
        "{} against {theirs}",
        ours.win_rate()
    );
}

#[test]
fn random_and_selfish_give_the_figures_of_reinhardts_program() {
    let rows = [
        (
            vec![("random", [0.234, 0.766, 0.765])],
            [0.411, 0.354, 0.089, 0.146],
        ),
        (
            vec![("selfish", [0.250, 0.755, 0.751])],
            [0.411, 0.340, 0.124, 0.125],
        ),
        (
            vec![
                ("random", [0.235, 0.711, 0.708]),
                ("selfish", [0.283, 0.780, 0.771]),
            ],
            [0.406, 0.333, 0.131, 0.130],
        ),
    ];
    for (agents, endings) in rows {
        let mut arena = Arena::new(Experiment::new(
            "secret-hitler",
            agents.iter().map(|(name, _)| *name),
        ));
        for players in 5..=10 {
            let makers = [
                ("random", Maker::cloning(RandomAgent)),
                ("selfish", Maker::cloning(Selfish)),
            ];
            arena = arena
                .table(
                    "secret-hitler",
                    SecretHitler::new(players).unwrap().rules(Rules::Reinhardt),
                    makers,
                )
                .unwrap();
        }
        let found = arena.run(24_000).unwrap();
        for (ending, share) in [
            "hitler-elected",
            "fascist-policies",
            "liberal-policies",
            "hitler-killed",
        ]
        .into_iter()
        .zip(endings)
        {
            assert_near(found.ending(ending), share);
        }
        for (name, rates) in agents {
            for (role, rate) in ["liberal", "fascist", "hitler"].into_iter().zip(rates) {
                assert_near(found.agents[name].roles[role], rate);
            }
        }
    }
}

#[test]
fn selfish_decides_from_its_view_alone() {
    for players in 5..=10 {
        Conformance::new()
            .plays(100)
            .check_views(
                &SecretHitler::new(players).unwrap(),
                &[Maker::cloning(Selfish)],
            )
            .unwrap();
    }
}

fn inference(iterations: u64) -> Inference {
    Inference::new(Inference::settings().iterations(iterations)).unwrap()
}

#[test]
fn inference_decides_from_its_view_alone() {
    for (players, rules) in (5..=10).zip([Rules::Official, Rules::Reinhardt].into_iter().cycle()) {
        let game = SecretHitler::new(players).unwrap().rules(rules);
        Conformance::new()
            .plays(20)
            .check_views(&game, &[Maker::cloning(inference(10))])
            .unwrap();
    }
}

#[test]
fn inference_beats_selfish_beside_random() {
    let experiment = Experiment::new("secret-hitler", ["inference", "selfish", "random"]);
    let makers = [
        ("inference", Maker::cloning(inference(60))),
        ("selfish", Maker::cloning(Selfish)),
        ("random", Maker::cloning(RandomAgent)),
    ];
    let found = Arena::new(experiment)
        .table("five", SecretHitler::new(5).unwrap(), makers)
        .unwrap()
        .run(2_500)
        .unwrap();
    assert!(
        found.agents["inference"].overall.interval()[0]
            > found.agents["selfish"].overall.interval()[1]
    );
}

/// Scores a liberal's belief late in each game by the logarithm of the odds that it gives the true
/// deal, over those of an even belief among the possible ones.
#[test]
fn inference_learns_the_roles_from_behaviour() {
    let game = SecretHitler::new(7).unwrap();
    let score = |agent: &mut dyn Agent<SecretHitler>, seed| {
        let mut play = Play::new(&game, seed);
        while play.next_seat().unwrap().is_some() && play.state().enacted().cards().count() < 5 {
            play.ask(agent).unwrap();
        }
        play.next_seat().unwrap()?;
        let liberal = (0..7).find(|&seat| play.state().role(seat) == Role::Liberal)?;
        let deals = Inference::deals(&game, play.view(liberal));
        assert!((deals.iter().map(|(_, odds)| odds).sum::<f64>() - 1.0).abs() < 1e-9);
        Some(
            (deals
                .iter()
                .find(|(deal, _)| *deal == play.state().deal())
                .unwrap()
                .1
                * deals.len() as f64)
                .ln(),
        )
    };
    let mean = |agent: &mut dyn Agent<SecretHitler>| {
        let scores: Vec<f64> = (0..300).filter_map(|seed| score(agent, seed)).collect();
        scores.iter().sum::<f64>() / scores.len() as f64
    };
    // Selfish shows only its cards, and inference its votes and nominations too.
    let [random, selfish, planning] = [
        mean(&mut RandomAgent),
        mean(&mut Selfish),
        mean(&mut inference(10)),
    ];
    assert!(
        random < 0.0 && selfish > 0.1 && planning > selfish + 0.3,
        "{random} {selfish} {planning}"
    );
}
