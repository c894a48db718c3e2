//! Ambrose, Gila and Laprade: the three-round game by LP, the whole game by CFR, and their theorem.

use indicatif::HumanCount;
use subrosa::arena::Experiment;
use subrosa::exact::{Lp, NormalForm};
use subrosa::games::resistance::{Action, SPIES, State, Table};
use subrosa::games::{Resistance, Seats};
use subrosa::{Game, Strategy, Turn, moves};

use super::findings::{shown, slack};
use super::two_teams::{Form, failing_teams_over, plan_guarantees, solve, vanilla_cfr};
use super::{Findings, Lab};
use crate::failure::Failure;

const ITERATIONS: u64 = 4_000;
/// Their Table 1's two figures are this far apart, so neither is better than that.
const PRECISION: f64 = 0.001;
/// By the spies on the first mission, the Spies' chance of winning.
const TABLE_2: [f64; 3] = [0.4119, 0.79345, 0.99484];
const LEFT_OUT: &str = "They leave out sending both members of a failed first mission again, which \
    does not change the value.";
const ONE_EQUILIBRIUM: &str =
    "Table 2 describes one equilibrium of many. Only its mean, 7/10, is fixed.";

pub(super) fn run(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    three_rounds(lab, findings)?;
    five_rounds(lab, findings)?;
    theorem(lab, findings)
}

fn three_rounds(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    let game = Resistance::new(Table::official(5)?.first_missions(3)?);
    let form = lab.context.compile(&game)?;
    let matrix = NormalForm::new(&form)?;
    findings.check_tenths(
        "Three rounds: the Spies win, by the normal form's LP",
        6,
        &matrix.solve(&Lp::new())?.values()[SPIES],
    );
    findings.check_tenths(
        "  by the sequence form's LP",
        6,
        &solve(lab, &form)?.values()[SPIES],
    );
    let published = "150 by 4";
    let shape = format!("{} by {}", matrix.plans(0).count(), matrix.plans(1).count());
    findings.compare(
        "  the reduced normal form",
        published,
        &shape,
        shape == published,
        LEFT_OUT,
    );
    let footnote = plan_guarantees(&form, |infoset| {
        let failed: Vec<bool> = infoset.missions().map(|(_, failed)| failed).collect();
        match failed[..] {
            [] | [false, _] => "AB",
            [_] => "ACD",
            _ => "AC",
        }
    })?;
    findings.check_tenths(
        "  footnote 5's plan guarantees the Resistance",
        4,
        &footnote,
    );
    findings.check_tenths(
        "  failing the first mission guarantees the Spies",
        6,
        &failing_teams_over(&form, 0)?,
    );
    findings.check_tenths("  so does passing it", 6, &failing_teams_over(&form, 2)?);
    Ok(())
}

fn five_rounds(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    let game = Resistance::new(Table::official(5)?);
    findings.check_tenths(
        "Five rounds: the Spies win",
        7,
        &solve(lab, &lab.context.compile(&game)?)?.values()[SPIES],
    );
    findings.method(format!(
        "Tables 1 and 2 are from their {} iterations of vanilla CFR, with prune=true.",
        HumanCount(ITERATIONS)
    ));
    let game = game.prune(true);
    let form = lab.context.compile(&game)?;
    let profile = vanilla_cfr(lab, &form, ITERATIONS)?;
    let found = form.evaluate(&profile)?;
    let table = [
        (
            "Table 1: the Spies win by CFR's strategy",
            0.69914,
            found.values[SPIES],
        ),
        (
            "  by their best response",
            0.70002,
            found.best_responses[SPIES],
        ),
    ];
    for (result, published, ours) in table {
        findings.check(
            result,
            published,
            format!("{ours:.5}"),
            (ours - published).abs() <= PRECISION,
        );
    }
    let mut tally = Tally {
        game: &game,
        form: &form,
        profile: &profile,
        totals: [[0.0; 2]; 3],
    };
    tally.walk(game.root(), 1.0, Opening::default());
    for (spies, published) in TABLE_2.into_iter().enumerate() {
        let [reach, wins] = tally.totals[spies];
        let result = format!("Table 2: the Spies win with {spies} on the first mission");
        let ours = wins / reach;
        findings.compare(
            result,
            published,
            format!("{ours:.5}"),
            (ours - published).abs() <= PRECISION,
            ONE_EQUILIBRIUM,
        );
    }
    Ok(())
}

/// The first team, and the spies as last placed. Later placings keep each spy within its class, so
/// the number on the first team stays the same.
#[derive(Clone, Copy, Default)]
struct Opening {
    team: Option<Seats>,
    spies: Seats,
}

/// A walk of the whole tree under `profile`, which sums Table 2.
struct Tally<'a> {
    game: &'a Resistance,
    form: &'a Form,
    profile: &'a [Strategy<f64>],
    /// By the spies on the first mission, the chance of that, and of that and their win.
    totals: [[f64; 2]; 3],
}

impl Tally<'_> {
    fn walk(&mut self, state: State, reach: f64, opening: Opening) {
        let offered = match self.game.turn(&state) {
            Turn::Terminal => {
                let aboard = opening.spies.intersection(opening.team.unwrap_or_default());
                let [total, wins] = &mut self.totals[aboard.len()];
                *total += reach;
                *wins += reach * self.game.payoff(&state, SPIES).to_f64();
                return;
            }
            Turn::Chance => moves(self.game, &state)
                .into_iter()
                .map(|(action, probability)| (action, probability.to_f64()))
                .collect(),
            Turn::Player(player) => self
                .form
                .policy(&self.profile[player], &self.game.infoset(&state))
                .unwrap_or_default(),
        };
        for (action, probability) in offered {
            let mut next = state;
            let mut opening = opening;
            match action {
                Action::Send(team) => opening.team = opening.team.or(Some(team)),
                Action::Place(spies) => opening.spies = spies,
                Action::Pass | Action::Fail => {}
            }
            self.game.apply(&mut next, action);
            self.walk(next, reach * probability, opening);
        }
    }
}

/// Followers of the mechanism win at least the value, and imitating spies hold anyone to it.
fn theorem(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    const VALUE: f64 = 0.3;
    let games = lab.size(8_000, 50_000);
    findings.method(format!(
        "The theorem is tried in {} games a row, with proposals and votes. A rate may pass its \
         bound by four standard errors.",
        HumanCount(games)
    ));
    let resistance_wins = |good: &str, spies: &str| -> Result<_, Failure> {
        let experiment = Experiment::new("resistance-table", [good]).side("spies", spies);
        Ok(lab.play(&experiment, games)?.agents[good].roles["resistance"])
    };
    for agent in [
        "random",
        "jigglypuff",
        "expert-jigglypuff",
        "logicbot",
        "mechanism",
    ] {
        let won = resistance_wins("mechanism", agent)?;
        findings.check(
            format!("The mechanism wins against {agent} spies"),
            "at least 0.3",
            shown(won),
            won.win_rate() >= VALUE - slack(won),
        );
        let won = resistance_wins(agent, &format!("mechanism:imitate={agent}"))?;
        findings.check(
            format!("  {agent} wins against imitating spies"),
            "at most 0.3",
            shown(won),
            won.win_rate() <= VALUE + slack(won),
        );
    }
    Ok(())
}
