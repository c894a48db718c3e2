//! A short run of CFR, which gives the pivoting solvers a place to start. It affects their speed
//! and which equilibrium they find, and never whether they find one.

mod induction;

use subrosa_cfr::{Cfr, Settings};
use subrosa_core::{Control, Driver, Interrupted, SequenceForm, Strategy, Treeplex};

/// A game in which a player makes more moves than this is beyond a short run of CFR.
const DEEP: u32 = 32;

/// One player's rough strategy.
pub(crate) struct Guide {
    pub(crate) strategy: Strategy<f64>,
    /// The likeliest sequence at each information set.
    pub(crate) likeliest: Vec<usize>,
}

/// Both players' guides after `iterations`. Where floats cannot hold the game, they are even play.
pub(crate) fn guides(
    form: &SequenceForm,
    iterations: u64,
    control: &Control,
) -> Result<[Guide; 2], Interrupted> {
    let deep = (0..2).any(|player| depth(form.treeplex(player)) > DEEP);
    let dominant = deep.then(|| induction::dominant_sequences(form));
    let solved = dominant
        .as_ref()
        .is_some_and(|dominant| dominant.iter().flatten().all(Option::is_some));
    let mut average = Vec::new();
    if !solved
        && let Ok(mut solver) =
            Cfr::new(form, Settings::discounted().averaging_delay(iterations / 2))
    {
        let Ok(_) = Driver::new()
            .iterations(iterations)
            .control(control.silent())
            .run(&mut solver);
        average = solver.average();
    }
    control.check()?;
    let mut average = average.into_iter();
    Ok([0, 1].map(|player| {
        let strategy = average
            .next()
            .or_else(|| Strategy::uniform(form, player).ok())
            .expect("the game has two players");
        let likeliest =
            form.treeplex(player)
                .infosets()
                .enumerate()
                .map(|(infoset, (_, sequences))| {
                    if let Some(sequence) = dominant
                        .as_ref()
                        .and_then(|dominant| dominant[player][infoset])
                    {
                        return sequence;
                    }
                    let odds = strategy.at(form, infoset);
                    sequences.start
                        + (1..odds.len()).fold(
                            0,
                            |best, next| if odds[next] > odds[best] { next } else { best },
                        )
                });
        Guide {
            likeliest: likeliest.collect(),
            strategy,
        }
    }))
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
