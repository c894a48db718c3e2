//! A game defined outside Subrosa, solved by LP and by CFR+: `cargo run --example own_game`.
//!
//! A smuggler has some nights in which to make one crossing. Customs can patrol on fewer nights
//! than that, and half the time has one patrol more than the smuggler knows of. The smuggler wins
//! 1 by crossing unpatrolled, loses 1 if caught, and gets 0 by never going. Patrols are seen the
//! next morning.
#![allow(clippy::print_stdout)]

use std::error::Error;

use subrosa::cfr::{Cfr, Settings};
use subrosa::exact::Lp;
use subrosa::{Driver, Game, Rational, Turn, compile};

const SMUGGLER: usize = 0;
const CUSTOMS: usize = 1;

struct Smuggling {
    nights: u8,
    patrols: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Action {
    /// Chance gives Customs this many patrols.
    Fund(u8),
    Rest,
    Patrol,
    Wait,
    Cross,
}

#[derive(Clone, Copy, Default)]
struct State {
    budget: Option<u8>,
    night: u8,
    /// Bit `n` is set if night `n` is past and was patrolled.
    seen: u16,
    /// Whether Customs patrols tonight, once it has decided.
    tonight: Option<bool>,
    crossed: bool,
}

impl Game for Smuggling {
    type State = State;
    type Action = Action;
    /// The night, the patrols seen, and for Customs its budget.
    type Infoset = (u8, u16, Option<u8>);

    fn num_players(&self) -> usize {
        2
    }

    fn root(&self) -> State {
        State::default()
    }

    fn turn(&self, state: &State) -> Turn {
        match (state.budget, state.tonight) {
            (None, _) => Turn::Chance,
            _ if state.crossed || state.night == self.nights => Turn::Terminal,
            (_, None) => Turn::Player(CUSTOMS),
            (_, Some(_)) => Turn::Player(SMUGGLER),
        }
    }

    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        match state.tonight {
            Some(_) => actions.extend([Action::Wait, Action::Cross]),
            None if state.budget > Some(state.seen.count_ones() as u8) => {
                actions.extend([Action::Rest, Action::Patrol])
            }
            None => actions.push(Action::Rest),
        }
    }

    fn outcomes(&self, _: &State, outcomes: &mut Vec<(Action, Rational)>) {
        outcomes
            .extend([0, 1].map(|extra| (Action::Fund(self.patrols + extra), Rational::new(1, 2))));
    }

    fn apply(&self, state: &mut State, action: Action) {
        match action {
            Action::Fund(patrols) => state.budget = Some(patrols),
            Action::Rest | Action::Patrol => state.tonight = Some(action == Action::Patrol),
            Action::Cross => state.crossed = true,
            Action::Wait => {
                state.seen |= u16::from(state.tonight.take() == Some(true)) << state.night;
                state.night += 1;
            }
        }
    }

    fn infoset(&self, state: &State) -> Self::Infoset {
        (
            state.night,
            state.seen,
            state.budget.filter(|_| state.tonight.is_none()),
        )
    }

    fn payoff(&self, state: &State, player: usize) -> Rational {
        let won = match state.tonight {
            None => 0,
            Some(true) => -1,
            Some(false) => 1,
        };
        Rational::from(if player == SMUGGLER { won } else { -won })
    }

    fn player_name(&self, player: usize) -> String {
        ["Smuggler", "Customs"][player].to_owned()
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let game = Smuggling {
        nights: 7,
        patrols: 2,
    };
    let form = compile(&game)?;

    let equilibrium = Lp::new().solve(&form)?;
    let value = &equilibrium.values()[SMUGGLER];
    println!(
        "LP:   the smuggler's value is {value} = {:.6}",
        value.to_f64()
    );
    let first_night = form.policy(&equilibrium.strategies()[SMUGGLER], &(0, 0, None));
    println!(
        "      on the first night: {:?}",
        first_night.ok_or("no such information set")?
    );

    let mut cfr = Cfr::new(&form, Settings::plus())?;
    let run = Driver::new().target(1e-4).run(&mut cfr)?;
    let found = form.evaluate(&cfr.average())?;
    println!(
        "CFR+: {:.6}, with NashConv {:.1e} after {} iterations",
        found.values[SMUGGLER], found.nash_conv, run.iterations
    );
    assert!((found.values[SMUGGLER] - value.to_f64()).abs() <= found.nash_conv);
    Ok(())
}

#[test]
fn keeps_the_contract_and_both_solvers_agree() {
    subrosa::conformance::assert_conforms(&Smuggling {
        nights: 7,
        patrols: 2,
    });
    main().unwrap();
}
