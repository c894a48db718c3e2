//! The iterations that CFR needs from each kind of start. They are counts, and the same on any
//! machine.

use subrosa::cfr::{Cfr, Settings};
use subrosa::exact::Lp;
use subrosa::games::{Leduc, LiarsDice};
use subrosa::{Driver, Game, Random, SequenceForm, Strategy, compile};
use subrosa_benches::{print_lines, resistance};

type Profile = Vec<Strategy<f64>>;
type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// The target is the start's NashConv over this.
const IMPROVEMENT: f64 = 5.0;

/// `equilibrium` with random errors, which shrink until its NashConv is at most `nash_conv`.
fn disturbed(form: &SequenceForm, equilibrium: &Profile, nash_conv: f64) -> Outcome<Profile> {
    let mut size = 1.0;
    loop {
        let mut random = Random::new(0);
        let mut profile = Vec::new();
        for strategy in equilibrium {
            let weight =
                |infoset, action: usize| strategy.at(form, infoset)[action] + size * random.unit();
            profile.push(Strategy::from_weights(form, strategy.player(), weight)?);
        }
        if form.evaluate(&profile)?.nash_conv <= nash_conv {
            return Ok(profile);
        }
        size *= 0.9;
    }
}

fn earlier_run(form: &SequenceForm, nash_conv: f64) -> Outcome<Profile> {
    let mut solver = Cfr::new(form, Settings::plus())?;
    Driver::new().target(nash_conv).run(&mut solver)?;
    Ok(solver.average())
}

fn first_actions(form: &SequenceForm) -> Outcome<Profile> {
    let first = |_, action| f64::from(action == 0);
    let players = 0..form.num_players();
    let profile = players.map(|player| Strategy::from_weights(form, player, first));
    Ok(profile.collect::<Result<_, _>>()?)
}

fn count<G: Game>(name: &str, game: &G, nash_conv: f64) -> Outcome<()> {
    let form = compile(game)?;
    let exact = Lp::new().solve(&form)?;
    let by_lp = exact.strategies().iter().map(Strategy::to_f64).collect();
    let by_cfr = earlier_run(&form, nash_conv / 100.0)?;
    let starts = [
        ("uniform play", None),
        (
            "CFR's equilibrium with errors",
            Some(disturbed(&form, &by_cfr, nash_conv)?),
        ),
        (
            "the LP's equilibrium with errors",
            Some(disturbed(&form, &by_lp, nash_conv)?),
        ),
        ("an earlier run", Some(earlier_run(&form, nash_conv)?)),
        ("the first actions", Some(first_actions(&form)?)),
    ];
    let driver = Driver::new().target(nash_conv / IMPROVEMENT);
    for (start_name, start) in starts {
        let mut counts = Vec::new();
        for settings in [
            Settings::plus(),
            Settings::discounted(),
            Settings::predictive_plus(),
        ] {
            let mut solver = Cfr::new(&form, settings)?;
            if let Some(start) = &start {
                solver = solver.starting_from(start)?;
            }
            counts.push(driver.run(&mut solver)?.iterations.to_string());
        }
        let counts = counts.join(", ");
        print_lines([Some(format!("{name}, from {start_name}: {counts}"))]);
    }
    Ok(())
}

fn main() -> Outcome<()> {
    count("leduc", &Leduc, 1e-2)?;
    count("liars-dice", &LiarsDice, 1e-2)?;
    count("resistance", &resistance(5), 1e-3)
}
