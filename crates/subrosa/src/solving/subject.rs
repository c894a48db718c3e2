//! A game behind a trait object.
//!
//! Only compiling, sampling and reading labels need a game's own types. Each of those runs at full
//! speed inside one call here, and all the rest of a solve is built once, not for each game.

use std::io;
use std::path::Path;

use subrosa_cfr::{Cfr, CfrError, Mccfr, Sampling};
use subrosa_core::checkpoint::{CheckpointError, Decoder, Encoder, Resumable};
use subrosa_core::{
    Compiled, Control, Driver, Fingerprint, Fixed, Game, GameError, Interrupted, Iterative, Limits,
    Rational, Run, RunError, SequenceForm, Step, Strategy, Subgames,
};
use subrosa_formats::{Solution, SolutionError};

use super::{Profile, Solvable, SolverError};

/// The game to solve.
pub(crate) trait Subject {
    fn players(&self) -> usize;

    fn compile(
        &self,
        limits: Limits,
        control: Control,
    ) -> Result<Box<dyn CompiledGame + '_>, GameError>;

    /// Has `run` drive Monte Carlo CFR on the game, uncompiled. The partial solution lists the
    /// visited sets if there are at most `most_listed`.
    fn sample(
        &self,
        sampling: Sampling,
        most_listed: usize,
        run: &dyn Fn(&mut dyn SamplerState) -> Result<Run, SolverError>,
    ) -> Result<(Solution, Run), SolverError>;
}

/// A game together with its sequence form.
pub(crate) trait CompiledGame {
    fn form(&self) -> &SequenceForm;

    fn sampler<'s>(
        &'s self,
        sampling: Sampling,
        fixed: Option<&'s Fixed>,
        start: Option<&[Strategy<f64>]>,
    ) -> Result<Box<dyn Learner + 's>, SolverError>;

    fn strategies(&self, solution: &Solution) -> Result<Vec<Strategy<f64>>, SolutionError>;

    /// The same in fractions, and uniform for a player of whom `solution` lists nothing.
    fn opponents(&self, solution: &Solution) -> Result<Vec<Strategy<Rational>>, SolutionError>;

    fn fixed(&self, solution: &Solution, control: &Control) -> Result<Fixed, SolutionError>;

    fn subgames(&self, control: Control) -> Result<Subgames<'_>, GameError>;

    /// Adds `profile` to `solution`, by the game's labels.
    fn list(&self, solution: Solution, profile: &Profile, fixed: Option<&Fixed>) -> Solution;

    #[cfg(feature = "explore")]
    fn page(
        &self,
        profile: &[Strategy<f64>],
    ) -> Result<subrosa_explore::Page, subrosa_explore::ExploreError>;
}

/// An iterative solver on a compiled game.
pub(crate) trait Learner {
    fn run(&mut self, driver: &Driver, checkpoint: Option<&Path>) -> Result<Run, SolverError>;

    /// Its answer so far, at the information sets that are not held fixed.
    fn profile(&self) -> Result<Vec<Strategy<f64>>, SolverError>;
}

/// Monte Carlo CFR on any game.
pub(crate) trait SamplerState: Resumable<Error = CfrError> {}

impl<G: Game> SamplerState for Mccfr<'_, G> {}

impl<S: Solvable> Subject for S {
    fn players(&self) -> usize {
        S::rules(self).num_players()
    }

    fn compile(
        &self,
        limits: Limits,
        control: Control,
    ) -> Result<Box<dyn CompiledGame + '_>, GameError> {
        let compiled = S::compiled(self, limits, control)?;
        Ok(Box::new((S::rules(self), compiled)))
    }

    fn sample(
        &self,
        sampling: Sampling,
        most_listed: usize,
        run: &dyn Fn(&mut dyn SamplerState) -> Result<Run, SolverError>,
    ) -> Result<(Solution, Run), SolverError> {
        let game = S::rules(self);
        let mut mccfr = Mccfr::new(game, sampling)?;
        let run = run(&mut mccfr)?;
        let visited = (mccfr.num_visited() <= most_listed).then(|| mccfr.visited());
        Ok((Solution::partial(game, visited.into_iter().flatten()), run))
    }
}

impl<G: Game> CompiledGame for (&G, Compiled<G>) {
    fn form(&self) -> &SequenceForm {
        &self.1
    }

    fn sampler<'s>(
        &'s self,
        sampling: Sampling,
        fixed: Option<&'s Fixed>,
        start: Option<&[Strategy<f64>]>,
    ) -> Result<Box<dyn Learner + 's>, SolverError> {
        let (game, compiled) = self;
        let mut mccfr = Mccfr::new(*game, sampling)?.measured_on(compiled)?;
        if let Some(fixed) = fixed {
            mccfr = mccfr.fix(compiled, fixed)?;
        }
        if let Some(start) = start {
            mccfr = mccfr.starting_from(compiled, start)?;
        }
        Ok(Box::new(Sampler {
            mccfr,
            compiled,
            fixed,
        }))
    }

    fn strategies(&self, solution: &Solution) -> Result<Vec<Strategy<f64>>, SolutionError> {
        let (game, compiled) = self;
        solution.strategies(*game, compiled)
    }

    fn opponents(&self, solution: &Solution) -> Result<Vec<Strategy<Rational>>, SolutionError> {
        let (game, compiled) = self;
        solution.opponents(*game, compiled)
    }

    fn subgames(&self, control: Control) -> Result<Subgames<'_>, GameError> {
        let (game, compiled) = self;
        Subgames::find(*game, compiled, control)
    }

    fn fixed(&self, solution: &Solution, control: &Control) -> Result<Fixed, SolutionError> {
        let (game, compiled) = self;
        solution.to_fixed_with(*game, compiled, control)
    }

    fn list(&self, solution: Solution, profile: &Profile, fixed: Option<&Fixed>) -> Solution {
        let (game, compiled) = self;
        match profile {
            Profile::Exact(profile) => solution.listing(*game, compiled, profile, fixed),
            Profile::Float(profile) => solution.listing(*game, compiled, profile, fixed),
        }
    }

    #[cfg(feature = "explore")]
    fn page(
        &self,
        profile: &[Strategy<f64>],
    ) -> Result<subrosa_explore::Page, subrosa_explore::ExploreError> {
        let (game, compiled) = self;
        subrosa_explore::Page::new(*game, compiled, profile)
    }
}

struct Sampler<'g, G: Game> {
    mccfr: Mccfr<'g, G>,
    compiled: &'g Compiled<G>,
    fixed: Option<&'g Fixed>,
}

impl<G: Game> Learner for Sampler<'_, G> {
    fn run(&mut self, driver: &Driver, checkpoint: Option<&Path>) -> Result<Run, SolverError> {
        drive_sampler(&mut self.mccfr, driver, checkpoint)
    }

    fn profile(&self) -> Result<Vec<Strategy<f64>>, SolverError> {
        let whole = self.mccfr.average(self.compiled)?;
        match self.fixed {
            Some(fixed) => Ok(fixed.restrict(&whole)?),
            None => Ok(whole),
        }
    }
}

impl Learner for Cfr<'_> {
    fn run(&mut self, driver: &Driver, checkpoint: Option<&Path>) -> Result<Run, SolverError> {
        drive(self, driver, checkpoint, |never| match never {})
    }

    fn profile(&self) -> Result<Vec<Strategy<f64>>, SolverError> {
        Ok(self.average())
    }
}

pub(super) fn drive_sampler(
    state: &mut dyn SamplerState,
    driver: &Driver,
    checkpoint: Option<&Path>,
) -> Result<Run, SolverError> {
    drive(&mut AnySampler(state), driver, checkpoint, SolverError::Cfr)
}

fn drive<S: Resumable>(
    state: &mut S,
    driver: &Driver,
    checkpoint: Option<&Path>,
    failed: fn(S::Error) -> SolverError,
) -> Result<Run, SolverError> {
    let Some(path) = checkpoint else {
        return driver.run(state).map_err(failed);
    };
    let run = driver.run_with_checkpoint(state, path);
    run.map_err(|error| match error {
        RunError::Solver(error) => failed(error),
        RunError::Checkpoint(error) => SolverError::Checkpoint {
            path: path.to_owned(),
            error,
        },
    })
}

/// Wraps the trait object, since the driver needs a `Sized` solver.
struct AnySampler<'s>(&'s mut dyn SamplerState);

impl Iterative for AnySampler<'_> {
    type Error = CfrError;

    fn step(&mut self, control: &Control) -> Result<Step, CfrError> {
        self.0.step(control)
    }

    fn iterations(&self) -> u64 {
        self.0.iterations()
    }

    fn nash_conv(&self) -> Option<f64> {
        self.0.nash_conv()
    }

    fn nash_conv_with(&self, control: &Control) -> Result<Option<f64>, Interrupted> {
        self.0.nash_conv_with(control)
    }
}

impl Resumable for AnySampler<'_> {
    fn fingerprints(&self) -> Vec<Fingerprint> {
        self.0.fingerprints()
    }

    fn settings(&self) -> String {
        self.0.settings()
    }

    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        self.0.encode(out)
    }

    fn decode(&mut self, input: Decoder<'_>) -> Result<(), CheckpointError> {
        self.0.decode(input)
    }
}
