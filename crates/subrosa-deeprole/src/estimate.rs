//! Good's chance in self-play, with most of the luck taken out.
//!
//! Every seat's strategy is known, so each proposal's outcomes can be listed with their
//! probabilities, and valued by the evaluator. The outcome that is drawn, less the mean of them all,
//! is luck, and has a mean of zero however poor the evaluator is. Taking it off the game's result
//! leaves the mean as it is (Burch, Schmid, Moravčík, Morrill and Bowling, "AIVAT").

use subrosa_core::Random;

use crate::conduct::Conduct;
use crate::reading::Reading;
use crate::roles::{ASSIGNMENTS, members, pair_of};
use crate::{Assignment, DeepRole, Evaluator, Proposal, Situation};

/// Outcomes that are less likely than this are not valued one by one.
const RARE: f64 = 1e-4;

impl<E: Evaluator> DeepRole<E> {
    /// Plays one game against itself, and returns an estimate of good's chance of winning.
    ///
    /// The mean of such estimates is good's win rate in an arena of this agent, with any
    /// [deviation](Self::deviation). They vary far less than wins and losses do, and may fall a
    /// little outside 0 to 1.
    ///
    /// ```
    /// use subrosa_core::Random;
    /// use subrosa_deeprole::{DeepRole, SimpleDeviation, Networks, Settings, Solver};
    /// use subrosa_games::VotingGame;
    /// use subrosa_games::resistance::Table;
    ///
    /// let game = VotingGame::avalon(Table::official(5)?, &[])?;
    /// let solver = Solver::new(Settings::new().iterations(10))?;
    /// let agent = DeepRole::new(&game, solver, Networks::built_in())?;
    /// let estimate = agent.deviation(SimpleDeviation::AlwaysFail).estimate(&mut Random::new(1));
    /// assert!((-1.0..2.0).contains(&estimate));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(hidden)]
    pub fn estimate(&mut self, random: &mut Random) -> f64 {
        let truth = Assignment(random.below(ASSIGNMENTS));
        let mut solution = self.solve(0, &Situation::opening());
        let mut reading = Reading::new(self.doubt);
        let mut luck = solution.wins[truth.0] - solution.wins();
        for depth in 1.. {
            let conduct = &Conduct::new(&solution, &reading, self.deviation);
            let outcomes = self.outcomes(conduct, &reading, truth);
            let total: f64 = outcomes.iter().map(|outcome| outcome.probability).sum();
            let shares = outcomes.iter().map(|outcome| outcome.probability / total);
            let drawn = &outcomes[random.index(shares.clone())];
            let mean = shares
                .zip(&outcomes)
                .map(|(share, outcome)| share * outcome.wins);
            luck += drawn.wins - mean.sum::<f64>();

            let Some(after) = reading.after(&solution, drawn.proposal) else {
                break;
            };
            let Some(next) = after.next(&solution, drawn.proposal) else {
                return final_wins(conduct, &after, drawn.proposal, truth) - luck;
            };
            reading = after;
            solution = self.solve(depth, &next);
        }
        unreachable!("a listed outcome keeps to the rules")
    }

    /// The outcomes of one proposal that can happen under `truth`.
    fn outcomes(
        &mut self,
        conduct: &Conduct,
        reading: &Reading,
        truth: Assignment,
    ) -> Vec<Outcome> {
        let solution = conduct.solution;
        let mut outcomes = Vec::new();
        for proposal in Proposal::all(solution.situation.stage) {
            let probability = proposal
                .likelihood(
                    truth,
                    solution.situation.leader,
                    |leader| conduct.proposing(leader, proposal),
                    |voter| conduct.approval(voter, proposal),
                    |player| conduct.sabotage(player, proposal),
                )
                .unwrap_or(0.0);
            let mut wins = solution.wins[truth.0];
            if probability >= RARE
                && let Some(after) = reading.after(solution, proposal)
            {
                wins = match after.next(solution, proposal) {
                    Some(next) => self.guess(&next, truth),
                    None => final_wins(conduct, &after, proposal, truth),
                };
            }
            if probability > 0.0 {
                outcomes.push(Outcome {
                    proposal,
                    probability,
                    wins,
                });
            }
        }
        outcomes
    }

    fn guess(&mut self, situation: &Situation, truth: Assignment) -> f64 {
        let belief = situation.belief.0.map(|probability| probability as f32);
        let mut wins = [0.0; ASSIGNMENTS];
        self.evaluator
            .evaluate(situation.stage, situation.leader, &belief, &mut wins);
        wins[truth.0].into()
    }
}

struct Outcome {
    proposal: Proposal,
    probability: f64,
    /// A guess at good's chance from there.
    wins: f64,
}

/// Good's chance after the game's last proposal: that the Assassin misses, if it comes to that.
fn final_wins(conduct: &Conduct, reading: &Reading, proposal: Proposal, truth: Assignment) -> f64 {
    let assassin = truth.viewpoint(members(pair_of(truth.0))[0]);
    let targets = assassin.and_then(|assassin| conduct.assassination(assassin, proposal, reading));
    let targets = targets.filter(|_| proposal.fails == Some(0)).into_iter();
    let misses = targets
        .flatten()
        .filter(|&(seat, _)| seat != truth.merlin());
    misses.map(|(_, chance)| chance).sum()
}
