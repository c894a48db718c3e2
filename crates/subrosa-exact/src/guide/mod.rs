//! A run of CFR, which gives the pivoting solvers a place to start. It affects their speed
//! and which equilibrium they find, and never whether they find one.

mod induction;

use subrosa_cfr::{Cfr, CfrError, Settings};
use subrosa_core::{Control, Interrupted, Iterative, Meter, SequenceForm, Strategy, Treeplex};

/// A game in which a player makes more moves than this is beyond a short run of CFR.
const DEEP: u32 = 32;

/// One player's rough strategy.
pub(crate) struct Guide {
    pub(crate) strategy: Strategy<f64>,
    /// The likeliest sequence at each information set.
    pub(crate) likeliest: Vec<usize>,
}

/// A run of discounted CFR that can be taken further.
pub(crate) struct Guiding<'f> {
    form: &'f SequenceForm,
    /// There is none if floats cannot hold the game, or backward induction has solved it.
    solver: Option<Cfr<'f>>,
    /// For each player of a deep game, the dominant sequence at each set where there is one.
    dominant: [Vec<Option<usize>>; 2],
}

/// Both players' guides after `iterations`.
pub(crate) fn guides(
    form: &SequenceForm,
    iterations: u64,
    control: &Control,
) -> Result<[Guide; 2], Interrupted> {
    Guiding::new(form, iterations, control)?.after(iterations, control)
}

impl<'f> Guiding<'f> {
    /// A run whose average leaves out the first half of its `first_iterations`.
    pub(crate) fn new(
        form: &'f SequenceForm,
        first_iterations: u64,
        control: &Control,
    ) -> Result<Self, Interrupted> {
        let is_deep = (0..2).any(|player| depth(form.treeplex(player)) > DEEP);
        let mut dominant = [Vec::new(), Vec::new()];
        if is_deep {
            dominant = induction::dominant_sequences(form, &Meter::new(control))?;
        }
        let is_solved = is_deep && dominant.iter().flatten().all(Option::is_some);
        let mut solver = None;
        if !is_solved {
            let settings = Settings::discounted()
                .averaging_delay(first_iterations / 2)
                .fold(false);
            match Cfr::new_with(form, settings, control.clone()) {
                Ok(cfr) => solver = Some(cfr),
                Err(CfrError::Interrupted(interrupted)) => return Err(interrupted),
                Err(_) => {}
            }
        }
        Ok(Self {
            form,
            solver,
            dominant,
        })
    }

    /// Both players' guides after `iterations` in all. Without CFR their strategies are uniform.
    pub(crate) fn after(
        &mut self,
        iterations: u64,
        control: &Control,
    ) -> Result<[Guide; 2], Interrupted> {
        let mut average = Vec::new();
        if let Some(solver) = &mut self.solver {
            while solver.iterations() < iterations {
                control.check()?;
                let Ok(_) = solver.step(control);
            }
            average = solver.average();
        }
        control.check()?;

        let mut average = average.into_iter();
        Ok([0, 1].map(|player| {
            let strategy = average
                .next()
                .or_else(|| Strategy::uniform(self.form, player).ok())
                .expect("the game has two players");
            self.guide(strategy)
        }))
    }

    fn guide(&self, strategy: Strategy<f64>) -> Guide {
        let treeplex = self.form.treeplex(strategy.player());
        let likeliest = |infoset| match self.dominant[strategy.player()].get(infoset) {
            Some(&Some(sequence)) => sequence,
            _ => treeplex.sequences(infoset).start + first_largest(strategy.at(self.form, infoset)),
        };
        Guide {
            likeliest: (0..treeplex.num_infosets()).map(likeliest).collect(),
            strategy,
        }
    }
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
