//! Our own checks that DeepRole is near an equilibrium: a value that theory gives, and simple
//! deviations that must gain little.

use indicatif::HumanCount;
use rayon::prelude::*;
use subrosa::Random;
use subrosa::deeprole::{Belief, DeepRole, Settings, SimpleDeviation, Situation, Solver, Stage};
use subrosa::games::resistance::Table;
use subrosa::games::{Seats, VotingGame};

use super::super::findings::{ALLOWED, USUAL};
use super::{Findings, Lab};
use crate::failure::Failure;

/// With the evil pair known, good passes every mission, and the Assassin names one of three seats.
const KNOWN_PAIR_VALUE: f64 = 2.0 / 3.0;
const KNOWN_PAIR_PRECISION: f64 = 0.05;
const MOST_GAIN: f64 = 0.03;

/// Each deviation, and the sign of its effect on good's chance when it gains.
const DEVIATIONS: [(&str, SimpleDeviation, f64); 3] = [
    (
        "evil acting as servants",
        SimpleDeviation::EvilAsServant,
        -1.0,
    ),
    ("evil always failing", SimpleDeviation::AlwaysFail, -1.0),
    (
        "Merlin acting as a servant",
        SimpleDeviation::MerlinAsServant,
        1.0,
    ),
];

/// A mean, and the variance of that mean.
#[derive(Clone, Copy)]
struct Estimate {
    mean: f64,
    variance: f64,
}

impl Estimate {
    fn of(samples: &[f64]) -> Self {
        let count = samples.len() as f64;
        let mean = samples.iter().sum::<f64>() / count;
        let squares: f64 = samples.iter().map(|sample| (sample - mean).powi(2)).sum();
        let variance = squares / (count - 1.0) / count;
        Self { mean, variance }
    }

    /// With its 95% interval.
    fn shown(self) -> String {
        let half = USUAL * self.variance.sqrt();
        let mean = self.mean;
        format!("{mean:.3} ({:.3} to {:.3})", mean - half, mean + half)
    }
}

pub(super) fn known_pair(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    for (successes, fails) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
        let stage = Stage::new(successes, fails, 0)?;
        let mut values = Vec::new();
        for pair in Seats::all(5).subsets(2) {
            let belief = Belief::new(|assignment| f64::from(assignment.evil() == pair))?;
            let situation = Situation::new(stage, 0, belief)?;
            let solution = Solver::default().solve(&situation, &mut lab.networks.clone());
            values.push(solution.wins());
        }
        let mean = Estimate::of(&values).mean;
        findings.check(
            format!("Good's chance at stage {stage}, with the evil pair known"),
            "(our own check) 2/3",
            format!("{mean:.3}"),
            (mean - KNOWN_PAIR_VALUE).abs() <= KNOWN_PAIR_PRECISION,
        );
    }
    Ok(())
}

pub(super) fn deviations(
    lab: &Lab<'_>,
    iterations: u64,
    findings: &mut Findings,
) -> Result<(), Failure> {
    let games = lab.size(60, 1_200);
    findings.method(format!(
        "Each deviation is tried in {} games of self-play, with their luck taken out. A gain may \
         pass its bound by four standard errors.",
        HumanCount(games)
    ));
    let game = VotingGame::avalon(Table::official(5)?, &[])?;
    let solver = Solver::new(Settings::new().iterations(iterations))?;
    let agent = DeepRole::new(&game, solver, lab.networks.clone())?;
    let good_wins = |agent: DeepRole, seed: u64| {
        let _spinner = lab.context.status.begin("deviating", None);
        let play = |agent: &mut DeepRole, game| agent.estimate(&mut Random::stream(seed, game));
        let estimates: Vec<f64> = (0..games).into_par_iter().map_with(agent, play).collect();
        Estimate::of(&estimates)
    };

    let faithful = good_wins(agent.clone(), 0);
    findings.add("Good's chance if nobody deviates", faithful.shown());
    let mut best: f64 = 0.0;
    for ((name, deviation, sign), seed) in DEVIATIONS.into_iter().zip(1..) {
        let deviating = good_wins(agent.clone().deviation(deviation), seed);
        let gain = Estimate {
            mean: sign * (deviating.mean - faithful.mean),
            variance: deviating.variance + faithful.variance,
        };
        findings.check(
            format!("  the gain from {name}"),
            format!("(our own check) at most {MOST_GAIN}"),
            gain.shown(),
            gain.mean <= MOST_GAIN + ALLOWED * gain.variance.sqrt(),
        );
        best = best.max(gain.mean);
    }
    findings.add(
        "  the best gain, a lower bound on exploitability",
        format!("{best:.3}"),
    );
    Ok(())
}
