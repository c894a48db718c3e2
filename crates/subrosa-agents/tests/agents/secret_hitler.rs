use subrosa_agents::Selfish;
use subrosa_arena::{Arena, Experiment, Rate, maker};
use subrosa_core::RandomAgent;
use subrosa_core::conformance::Conformance;
use subrosa_games::SecretHitler;
use subrosa_games::secret_hitler::Rules;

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
        (vec![("random", [0.234, 0.766, 0.765])], [0.411, 0.354, 0.089, 0.146]),
        (vec![("selfish", [0.250, 0.755, 0.751])], [0.411, 0.340, 0.124, 0.125]),
        (
            vec![("random", [0.235, 0.711, 0.708]), ("selfish", [0.283, 0.780, 0.771])],
            [0.406, 0.333, 0.131, 0.130],
        ),
    ];
    for (agents, endings) in rows {
        let mut arena = Arena::new(Experiment::new("secret-hitler", agents.iter().map(|(name, _)| *name)));
        for players in 5..=10 {
            let makers = agents
                .iter()
                .map(|(name, _)| if *name == "random" { maker(RandomAgent) } else { maker(Selfish) })
                .collect();
            arena = arena
                .table("secret-hitler", SecretHitler::new(players).unwrap().rules(Rules::Reinhardt), makers)
                .unwrap();
        }
        let found = arena.run(24_000).unwrap();
        for (ending, share) in ["hitler-elected", "fascist-policies", "liberal-policies", "hitler-killed"]
            .into_iter()
            .zip(endings)
        {
            assert_near(found.ending(ending), share);
        }
        for (name, rates) in agents {
            ["liberal", "fascist", "hitler"]
                .into_iter()
                .zip(rates)
                .for_each(|(role, rate)| assert_near(found.agents[name].roles[role], rate));
        }
    }
}

#[test]
fn selfish_decides_from_its_view_alone() {
    for players in 5..=10 {
        Conformance::new()
            .plays(100)
            .check_views(&SecretHitler::new(players).unwrap(), &[&|| Box::new(Selfish)])
            .unwrap();
    }
}
