use subrosa::adapters::{Enumerated, InfosetViews};
use subrosa::arena::Arena;
use subrosa::{
    ActError, Agent, Exploitability, Game, Maker, Observed, Random, Rational, Roles, View, forward,
};

use crate::Outcome;
use crate::hidden_roles::Mole;
use crate::poker::Poker;

/// In poker it checks and folds. As the inspector it accuses seat 1.
#[derive(Clone)]
struct First;

impl<G: Observed> Agent<G> for First {
    fn act(&mut self, _: &G, view: &View<G>, _: &mut Random) -> G::Action {
        view.actions()[0]
    }
}

#[derive(Clone)]
struct Offline;

impl<G: Observed> Agent<G> for Offline {
    fn act(&mut self, _: &G, _: &View<G>, _: &mut Random) -> G::Action {
        unreachable!("the library calls try_act")
    }

    fn try_act(&mut self, _: &G, _: &View<G>, _: &mut Random) -> Result<G::Action, ActError> {
        Err("the model is offline".into())
    }
}

struct Doubled<G>(G);

impl<G: Game> Game for Doubled<G> {
    forward!(Game to self.0: G, except payoff);

    fn payoff(&self, state: &G::State, player: usize) -> Rational {
        self.0.payoff(state, player) * 2
    }
}

impl<G: Roles> Roles for Doubled<G> {
    forward!(Roles to self.0: G);
}

/// The solution earns -1/10 as the dealer against either guest. As the guest it earns 1/10 against
/// itself and 2/5 against a dealer who always checks.
#[test]
fn the_solution_plays_and_the_arena_counts_the_stakes() -> Outcome {
    let table = InfosetViews::new(Poker::new());
    let solved = subrosa::solve(&Poker::new())?.agent(&table)?;
    let agents = [
        ("solved", Maker::cloning(solved)),
        ("first", Maker::cloning(First)),
    ];
    let results = Arena::of("poker", table, agents)?.run(20_000)?;
    let payoffs = results.agents["solved"].payoffs.as_ref().unwrap();
    let [low, high] = payoffs.overall.interval().unwrap();
    assert!(0.0 < low && (payoffs.overall.value() - 0.075).abs() < high - low);
    assert!((payoffs.roles["guest"].value() - 0.25).abs() < 0.05);
    assert_eq!(results.ranking()[0].0, "solved");
    assert!(results.has_stakes());
    assert!(
        subrosa::explore::ArenaPlot::new("Poker", &results)
            .svg()?
            .contains("solved")
    );
    Ok(())
}

#[test]
fn the_games_own_roles_are_kept_through_adapters_and_wrappers() -> Outcome {
    let listed = Enumerated::new(Mole)?.keep_roles();
    let wrapped = InfosetViews::new(Doubled(Mole)).keep_roles();
    for results in [
        Arena::of("mole", listed, [("first", Maker::cloning(First))])?.run(5_000)?,
        Arena::of("mole", wrapped, [("first", Maker::cloning(First))])?.run(5_000)?,
    ] {
        let mole = results.agents["first"].roles["mole"];
        assert!((mole.win_rate() - 0.4).abs() < 0.025);
        assert_eq!(mole.wins(), results.endings["escaped"]);
    }
    Ok(())
}

#[test]
fn an_agents_failure_is_an_error() -> Outcome {
    let table = InfosetViews::new(Poker::new());
    let arena = Arena::of("poker", table, [("model", Maker::cloning(Offline))])?;
    assert!(
        arena
            .run(3)
            .unwrap_err()
            .to_string()
            .contains("the model is offline")
    );
    Ok(())
}

/// Against a guest who always folds the dealer can take 1 and not -2/5. Against a dealer who
/// always checks the guest can do nothing.
#[test]
fn any_agents_exploitability_is_measured() -> Outcome {
    let table = InfosetViews::new(Poker::new());
    let timid = Exploitability::new().measure(&table, &Maker::cloning(First))?;
    assert!((timid.nash_conv() - 1.4).abs() < 1e-12);
    let solved = subrosa::solve(&table)?.agent(&table)?;
    let best = Exploitability::new().measure(&table, &Maker::cloning(solved))?;
    assert!(best.exploitability() < 1e-12);
    Ok(())
}
