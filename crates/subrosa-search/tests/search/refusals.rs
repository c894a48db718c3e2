//! Bad settings, broken games, and budgets.

use std::time::Duration;

use subrosa_core::adapters::Enumerated;
use subrosa_core::{
    Agent, Control, Drawable, Game, Limits, Observed, Random, Rational, Turn, View,
};
use subrosa_games::Leduc;
use subrosa_search::{Search, SearchError, Settings};
use subrosa_testkit::{Tree, q};

use crate::{analyse, variants, view_after};

#[test]
fn settings_out_of_range_are_named() {
    let plain = Settings::many_trees();
    let bad = [
        (plain.iterations(0), "iterations"),
        (plain.iterations(u64::MAX), "iterations"),
        (plain.time_limit(Duration::ZERO), "time"),
        (plain.exploration(f64::NAN), "exploration"),
        (plain.exploration(-1.0), "exploration"),
        (plain.horizon(0), "horizon"),
        (plain.trust(1.0), "trust"),
    ];
    for (settings, name) in bad {
        assert!(
            Search::<Leduc>::new(settings)
                .unwrap_err()
                .to_string()
                .starts_with(&format!("{name} must be"))
        );
    }
}

/// After its first move it has this turn for ever, with so many actions.
struct Broken(Turn, u8);

impl Game for Broken {
    type State = bool;
    type Action = u8;
    type Infoset = &'static str;

    fn num_players(&self) -> usize {
        1
    }
    fn root(&self) -> bool {
        false
    }
    fn turn(&self, &moved: &bool) -> Turn {
        if moved { self.0 } else { Turn::Player(0) }
    }
    fn actions(&self, &moved: &bool, actions: &mut Vec<u8>) {
        actions.extend(0..if moved { self.1 } else { 2 });
    }
    fn apply(&self, moved: &mut bool, _: u8) {
        *moved = true;
    }
    fn infoset(&self, _: &bool) -> &'static str {
        "here"
    }
    fn payoff(&self, _: &bool, _: usize) -> Rational {
        Rational::ZERO
    }
}

impl Observed for Broken {
    type Observation = ();

    fn observe(&self, _: &bool, _: u8, _: usize) -> Option<()> {
        None
    }
}

impl Drawable for Broken {
    type Belief = ();

    fn belief(&self, _: &View<Self>) {}
    fn draw(&self, (): &(), _: &mut Random, _: Option<&mut Vec<u8>>) -> bool {
        self.0 == Turn::Terminal
    }
}

#[test]
fn a_broken_game_is_an_error() {
    let broken = [
        (Broken(Turn::Player(0), 0), "dead end"),
        (
            Broken(Turn::Chance, 0),
            "in a search from information set \"\\\"here\\\"\"",
        ),
        (Broken(Turn::Player(3), 1), "player index 3"),
        (Broken(Turn::Player(0), 2), "depth limit of 1000000"),
        (Broken(Turn::Terminal, 0), "a drawn state"),
    ];
    for ((game, reason), settings) in broken
        .iter()
        .flat_map(|broken| variants().map(|settings| (broken, settings)))
    {
        let error = Search::new(settings)
            .unwrap()
            .run(game, &view_after(game, ""), &mut Random::new(0))
            .unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");

        let mut agent = Search::new(settings).unwrap();
        let view = view_after(game, "");
        let failure = agent.try_act(game, &view, &mut Random::new(0)).unwrap_err();
        assert_eq!(failure.downcast_ref(), Some(&error));
        assert!(
            view.actions()
                .contains(&agent.act(game, &view, &mut Random::new(0)))
        );
    }
}

#[test]
fn a_search_needs_its_turn_and_stops_when_told() {
    let game = Enumerated::new(Leduc).unwrap();
    let control = Control::new();
    let run = |settings, view: &View<_>| {
        Search::new(settings).unwrap().control(control.clone()).run(
            &game,
            view,
            &mut Random::new(0),
        )
    };
    let view = view_after(&game, "Js; Kh; raise");
    for settings in variants() {
        assert_eq!(
            run(settings, &View::after(&game, 0, &[]).unwrap()),
            Err(SearchError::NotToMove(0))
        );
        // Each ends by its other budget, and has tried a move.
        assert!(
            run(settings.time_limit(Duration::from_nanos(1)), &view)
                .unwrap()
                .best()
                .visits
                > 0
        );
        assert_eq!(
            run(settings.time_limit(Duration::MAX).iterations(77), &view)
                .unwrap()
                .iterations(),
            77
        );
        assert_eq!(run(settings.iterations(1), &view).unwrap().best().visits, 1);
    }
    control.cancel();
    assert!(matches!(
        run(Settings::many_trees(), &view),
        Err(SearchError::Interrupted(_))
    ));
}

#[test]
fn no_memory_and_extreme_payoffs_still_give_the_best_move() {
    for (settings, scale) in variants().into_iter().zip(["1e400", "1e-100", "1"]) {
        let rows = [[0, -1], [1, 1], [-1, 0]]
            .map(|row| row.map(|cell| q(scale) * Rational::from(cell)).to_vec());
        let game = Enumerated::new(Tree::matrix(&rows)).unwrap();
        for memory in [0, 1 << 20] {
            assert_eq!(
                analyse(&game, "", settings.limits(Limits::new().memory(memory)), 0)
                    .best()
                    .action,
                1
            );
        }
    }
}
