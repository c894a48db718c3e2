//! A short run of CFR, which gives the pivoting solvers a place to start. It affects their speed
//! and which equilibrium they find, and never whether they find one.

mod induction;

use subrosa_cfr::{Cfr, CfrError, Settings};
use subrosa_core::{Control, Driver, Interrupted, Meter, SequenceForm, Strategy, Treeplex};

/// A game in which a player makes more moves than this is beyond a short run of CFR.
const DEEP: u32 = 32;

/// One player's rough strategy.
pub(crate) struct Guide {
    pub(crate) strategy: Strategy<f64>,
    /// The likeliest sequence at each information set.
    pub(crate) likeliest: Vec<usize>,
}

/// Both players' guides after `iterations`. Where floats cannot hold the game, they are uniform.
pub(crate) fn guides(
    form: &SequenceForm,
    iterations: u64,
    control: &Control,
) -> Result<[Guide; 2], Interrupted> {
    let is_deep = (0..2).any(|player| depth(form.treeplex(player)) > DEEP);
    let mut dominant = [Vec::new(), Vec::new()];
    if is_deep {
        dominant = induction::dominant_sequences(form, &Meter::new(control))?;
    }
    let is_solved = is_deep && dominant.iter().flatten().all(Option::is_some);
    let average = if is_solved {
        Vec::new()
    } else {
        cfr_average(form, iterations, control)?
    };
    control.check()?;

    let mut average = average.into_iter();
    Ok([0, 1].map(|player| {
        let strategy = average
            .next()
            .or_else(|| Strategy::uniform(form, player).ok())
            .expect("the game has two players");
        let treeplex = form.treeplex(player);
        let likeliest = |infoset| match dominant[player].get(infoset) {
            Some(&Some(sequence)) => sequence,
            _ => treeplex.sequences(infoset).start + first_largest(strategy.at(form, infoset)),
        };
        Guide {
            likeliest: (0..treeplex.num_infosets()).map(likeliest).collect(),
            strategy,
        }
    }))
}

/// The average strategies of discounted CFR, or none if it cannot take the game.
fn cfr_average(
    form: &SequenceForm,
    iterations: u64,
    control: &Control,
) -> Result<Vec<Strategy<f64>>, Interrupted> {
    let settings = Settings::discounted().averaging_delay(iterations / 2);
    let mut solver = match Cfr::new_with(form, settings, control.clone()) {
        Ok(solver) => solver,
        Err(CfrError::Interrupted(interrupted)) => return Err(interrupted),
        Err(_) => return Ok(Vec::new()),
    };
    let driver = Driver::new().iterations(iterations);
    let Ok(_) = driver.control(control.silent()).run(&mut solver);
    control.check()?;
    Ok(solver.average())
}

fn first_largest(probabilities: &[f64]) -> usize {
    let mut best = 0;
    for (index, &probability) in probabilities.iter().enumerate() {
        if probability > probabilities[best] {
            best = index;
        }
    }
    best
}

/// The most moves in a sequence.
fn depth(treeplex: &Treeplex) -> u32 {
    let mut depths = vec![0; treeplex.num_sequences()];
    for (parent, sequences) in treeplex.infosets() {
        let depth = depths[parent] + 1;
        depths[sequences].fill(depth);
    }
    depths.into_iter().max().unwrap_or(0)
}
