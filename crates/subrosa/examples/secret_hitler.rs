//! Every solver on Secret Hitler: `cargo run --release --example secret_hitler`.
//!
//! Monte Carlo CFR takes the whole game. The others take an endgame, which two adapters cut out.
#![allow(clippy::print_stdout)]

use std::error::Error;

use subrosa::adapters::{FixedSeats, Position};
use subrosa::cfr::{Cfr, Mccfr, Sampling, Settings};
use subrosa::exact::{Lemke, Lp};
use subrosa::games::secret_hitler::{Action, Hand, Role, State};
use subrosa::games::{Seats, SecretHitler};
use subrosa::{Drawable, Driver, Game, GameError, Play, RandomAgent, Rational, View, compile};

/// The moves of a random game up to its last two elections: three players live, the next policy wins,
/// and two more failed votes bring chaos.
fn last_elections(game: &SecretHitler) -> Result<Vec<Action>, GameError> {
    let mut seed = 0;
    loop {
        let mut play = Play::new(game, seed);
        while let Some(seat) = play.next_seat()? {
            let nominating = matches!(play.view(seat).actions(), [Action::Nominate(_), ..]);
            if nominating
                && play.state().enacted()
                    == (Hand {
                        liberal: 4,
                        fascist: 5,
                    })
                && play.state().tracker() == 1
            {
                return Ok(play.moves().to_vec());
            }
            play.ask(&mut RandomAgent)?;
        }
        seed += 1;
    }
}

/// The same history with each deal of the roles that a spectator thinks possible.
fn deals(game: &SecretHitler, moves: &[Action]) -> Result<Vec<State>, GameError> {
    let players = game.num_players();
    let redealt = |&(fascists, hitler): &(Seats, usize)| {
        let role = |seat| match seat {
            _ if seat == hitler => Role::Hitler,
            _ if fascists.contains(seat) => Role::Fascist,
            _ => Role::Liberal,
        };
        let mut state = game.root();
        let deal = (0..players).map(|seat| Action::Deal(role(seat)));
        deal.chain(moves[players..].iter().copied())
            .for_each(|action| game.apply(&mut state, action));
        state
    };
    Ok(game
        .belief(&View::after(game, players, moves)?)
        .deals()
        .iter()
        .map(redealt)
        .collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let game = SecretHitler::new(5)?;
    println!(
        "Whole game, compiled: {}",
        compile(&game).err().ok_or("it should be refused")?
    );
    let mut mccfr = Mccfr::new(&game, Sampling::outcome())?;
    Driver::new().iterations(200).run(&mut mccfr)?;
    println!(
        "Whole game, sampled: {} information sets in 200 iterations",
        mccfr.num_visited()
    );
    assert!(mccfr.num_visited() > 10_000);

    let states = deals(&game, &last_elections(&game)?)?;
    let endgame = Position::new(&game, states.iter().map(|&state| (state, Rational::ONE)))?;
    let form = compile(&endgame)?;
    let mut cfr = Cfr::new(&form, Settings::plus())?;
    Driver::new().iterations(2_000).run(&mut cfr)?;
    let found = form.evaluate(&cfr.average())?;
    println!(
        "Endgame of {} nodes, CFR+: win rates {:.3?}, NashConv {:.1e}",
        form.summary().nodes,
        found.values,
        found.nash_conv
    );
    assert!(found.nash_conv < 0.01);

    // The president and one other seat stay free, and the third plays at random.
    let president = states[0].president();
    let other = states[0]
        .alive()
        .iter()
        .find(|&seat| seat != president)
        .ok_or("three are alive")?;
    let two_free = compile(&FixedSeats::new(
        &endgame,
        &[president, other],
        |_, _, _| Rational::ONE,
    )?)?
    .into_form();
    println!(
        "Two free seats, Lemke: win rates {:?}",
        Lemke::new().solve(&two_free)?.values()
    );
    assert!(two_free.constant_sum().is_none());

    // In the deals where the two are opponents, exactly one of them wins.
    let opposed = states
        .iter()
        .filter(|state| state.role(president).party() != state.role(other).party());
    let duel = Position::new(&game, opposed.map(|&state| (state, Rational::ONE)))?;
    let duel = compile(&FixedSeats::new(&duel, &[president, other], |_, _, _| {
        Rational::ONE
    })?)?
    .into_form();
    let exact = Lp::new().solve(&duel)?;
    println!("Two opponents, LP: win rates {:?}", exact.values());
    assert_eq!(exact.values(), Lemke::new().solve(&duel)?.values());
    Ok(())
}

#[test]
fn every_solver_plugs_in() {
    main().unwrap();
}
