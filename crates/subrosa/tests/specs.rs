//! Games, agents and solvers by name, when the name is damaged.

use proptest::prelude::*;
use subrosa::arena::Experiment;
use subrosa::catalog::{GameVisitor, LoadError, Loader, MatchError};
use subrosa::spec::Spec;
use subrosa::{Game, Method, Random, Rational, Turn, moves};
use subrosa_testkit::{cases, damaged_texts};

const GAMES: [&str; 10] = [
    "resistance:players=6,spies=2,missions=2-3-2,two-fails=2,prune=true",
    "resistance-table:players=7,fifth=forced",
    "avalon:players=7,roles=percival-morgana,assassin=morgana,lady=true",
    "avalon-mediated:players=3,missions=1-2-2,part=1",
    "secret-hitler:players=7,rules=rebalanced",
    "kuhn:players=3",
    "leduc:ranks=4,suits=3,raises=2,players=3",
    "liars-dice:dice=2,sides=3",
    "goofspiel:cards=5,order=random",
    "battleship:width=3,height=2,ships=2-1,values=4-1,shots=3",
];

/// Those that need no training and no file.
const AGENTS: [&str; 5] = [
    "so-ismcts:iterations=2,exploration=0.7,paired=true,horizon=3",
    "mo-ismcts:iterations=2,time=5ms",
    "mt-ismcts:iterations=2,trust=0.5",
    "inference:iterations=2",
    "adviser:iterations=2",
];

/// Plays at random to the end, and checks each node on the way.
struct RandomPlay(Random);

impl GameVisitor for RandomPlay {
    type Output = ();

    fn visit<G: Game>(mut self, game: &G) {
        let mut state = game.root();
        while game.turn(&state) != Turn::Terminal {
            let offered = moves(game, &state);
            assert!(!offered.is_empty());
            if game.turn(&state) == Turn::Chance {
                let total: Rational = offered.iter().map(|(_, probability)| probability).sum();
                assert_eq!(total, Rational::ONE);
            }
            let (action, _) = offered[self.0.below(offered.len())];
            assert!(!game.action_label(action).is_empty());
            game.apply(&mut state, action);
        }
        for player in 0..game.num_players() {
            assert!(game.payoff(&state, player).to_f64().is_finite());
        }
    }
}

proptest! {
    #![proptest_config(cases(1_000))]

    #[test]
    fn a_damaged_game_can_be_played_or_is_refused(name in damaged_texts(GAMES), seed: u64) {
        let name = name.text();
        match Loader::new().game(&name) {
            Ok(game) => {
                let spec: Spec = name.parse().unwrap();
                prop_assert_eq!(&spec.to_string().parse::<Spec>().unwrap(), &spec);
                game.visit(RandomPlay(Random::new(seed)));
            }
            Err(LoadError::Spec(_) | LoadError::Setup(_) | LoadError::File { .. }) => {}
            Err(error) => panic!("{error}"),
        }
    }

    #[test]
    fn a_damaged_solver_is_read_or_quoted(
        name in damaged_texts(Method::ALL.iter().map(|method| method.name())),
    ) {
        let name = name.text();
        match name.parse::<Method>() {
            Ok(method) => prop_assert_eq!(method.name(), subrosa::spec::normalize(&name)),
            Err(error) => prop_assert!(error.to_string().contains(&format!("{name:?}")), "{error}"),
        }
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn a_damaged_agent_plays_or_is_named_in_the_error(name in damaged_texts(AGENTS)) {
        let name = name.text();
        let experiment = Experiment::new("secret-hitler", ["random"]).seat(0, &*name);
        match Loader::new().arena(&experiment) {
            // A longer search would only take longer.
            Ok(arena) if name.contains("iterations=2,") || name.ends_with("iterations=2") => {
                prop_assert_eq!(arena.run(1).unwrap().games, 1);
            }
            Ok(_) => {}
            Err(MatchError::Agent { name, .. }) => prop_assert_ne!(name, "random"),
            Err(error) => panic!("{error}"),
        }
    }
}
