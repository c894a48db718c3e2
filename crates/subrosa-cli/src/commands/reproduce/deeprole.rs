//! DeepRole: its solver's values, its networks' losses, and the fifth seat's win rates.

use indicatif::HumanCount;
use subrosa::arena::{Experiment, Rate, Statistics};
use subrosa::deeprole::{Belief, Settings, Situation, Solver, Stage};

use super::findings::{Published, shown};
use super::{Findings, Lab};
use crate::failure::Failure;
use crate::output::rough;

const OWN_WEIGHTS: &str = "It depends on the networks, and on which of the game's many equilibria the solves come near. Ours favour good more than theirs; we have not isolated why.";
const OWN_AGENTS: &str = "The networks, CFRBot and MO-ISMCTS are ours, our DeepRole plays without its 1% of noise, and our Assassin names only good seats.";
/// The fifth seat's win rate as DeepRole beside four DeepRole.
const SELF_PLAY: f64 = 0.471;
/// Each other agent, and the fifth seat's rate as it beside four DeepRole, as DeepRole beside four
/// of it, and as it beside four of itself.
const OTHERS: [(&str, [f64; 3]); 4] = [
    ("random", [0.207, 0.597, 0.480]),
    ("logicbot", [0.314, 0.467, 0.452]),
    ("cfrbot", [0.260, 0.437, 0.453]),
    ("mo-ismcts", [0.289, 0.436, 0.437]),
];

pub(super) fn run(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    findings.method(
        "The published figures are from the authors' program and its saved results.".to_owned(),
    );
    values(lab, findings)?;
    losses(lab, findings);
    // Their Assassin names any of five seats and so misses 4 times in 5. Ours misses 2 times in 3.
    for (agent, published) in [("random", 0.398), ("logicbot", 0.259)] {
        let found = lab.play(
            &Experiment::new("avalon", [agent]),
            lab.size(10_000, 100_000),
        )?;
        let result = format!("Good wins among {agent}; their {published}, scaled for our Assassin");
        findings.check_rate(
            result,
            Published(published * (2.0 / 3.0) / 0.8, 0.0),
            good_wins(&found, agent),
        );
    }
    fifth_seat(lab, findings)
}

fn values(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    // Their figures rest on an approximation of the fail cards, and on their Assassin.
    const PRECISION: f64 = 0.001;
    let solver = Solver::new(Settings::new().iterations(1_500).averaging_delay(500))?;
    let stages = [
        (Stage::new(2, 2, 4)?, 0.0678),
        (Stage::new(2, 2, 0)?, 0.152),
        (Stage::OPENING, 0.373),
    ];
    for (index, (stage, published)) in stages.into_iter().enumerate() {
        let wins = solver
            .solve(
                &Situation::new(stage, 0, Belief::uniform())?,
                &mut lab.networks.clone(),
            )
            .wins();
        let (result, agrees) = (
            format!("Good's chance at stage {stage}, from the uniform belief"),
            (wins - published).abs() <= PRECISION,
        );
        match index {
            0 => findings.check(result, published, format!("{wins:.4}"), agrees),
            _ => findings.compare(result, published, format!("{wins:.4}"), agrees, OWN_WEIGHTS),
        }
    }
    Ok(())
}

fn losses(lab: &Lab<'_>, findings: &mut Findings) {
    const PUBLISHED: f64 = 5.8e-4;
    findings.method(
        "Losses are those that training stored with the weights; `subrosa train` recomputes them."
            .to_owned(),
    );
    let (fits, stages) = (lab.networks.fits(), Stage::all().len());
    let learned = fits.iter().filter(|fit| fit.loss < fit.baseline).count();
    findings.check(
        "Stages whose network beats predicting the mean",
        "(our own check)",
        format!("{learned} of {stages}"),
        learned == stages,
    );
    let worst = fits
        .iter()
        .max_by(|one, other| one.loss.total_cmp(&other.loss));
    for (which, fit) in [
        ("the game's last stage", fits.first()),
        ("our worst stage", worst),
    ] {
        let Some(fit) = fit else { continue };
        let (result, agrees) = (
            format!("Held-out loss at {}, {which}", fit.stage),
            (fit.loss / PUBLISHED - 1.0).abs() < 0.1,
        );
        findings.compare(result, rough(PUBLISHED), rough(fit.loss), agrees, "Theirs is for the last stage at 20,000 samples. Our networks have other inputs and targets, and half the assignments.");
    }
}

/// Every game has one Merlin, who wins when good does.
fn good_wins(found: &Statistics, agent: &str) -> Rate {
    found.agents[agent].roles["merlin"]
}

fn fifth_seat(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    // Only the lead over Random is wide enough for a quick run to show.
    let (games, iterations, others) = lab.size((100, 30, &OTHERS[..1]), (600, 100, &OTHERS[..]));
    findings.method(format!(
        "A fifth seat plays {} games beside deeprole, and half as many beside others. A solve has {iterations} iterations; the authors use 100.",
        HumanCount(games)
    ));
    let plain = format!("deeprole:iterations={iterations}");
    let deeprole = &*lab
        .arguments
        .weights
        .as_ref()
        .map_or(plain.clone(), |path| format!("{plain},weights={path}"));
    let single = |name: String, agent: &str, beside: &str, games| -> Result<Rate, Failure> {
        Ok(lab
            .play_and_keep(
                &name,
                &Experiment::new("avalon", [beside]).single(agent),
                games,
            )?
            .agents[agent]
            .overall)
    };
    let alone = |name: &str, agent: &str, games| {
        lab.play_and_keep(
            &format!("{name}-alone"),
            &Experiment::new("avalon", [agent]),
            games,
        )
    };

    let found = alone("deeprole", deeprole, games)?;
    let own = found.agents[deeprole].overall;
    findings.compare_rate(
        "Good wins among deeprole",
        Published(0.357, 0.0),
        good_wins(&found, deeprole),
        OWN_AGENTS,
    );
    findings.compare_rate(
        "Fifth seat: deeprole beside four deeprole",
        Published(SELF_PLAY, 0.0),
        own,
        OWN_AGENTS,
    );
    for &(other, published) in others {
        let ours = [
            single(format!("{other}-beside-deeprole"), other, deeprole, games)?,
            single(
                format!("deeprole-beside-{other}"),
                deeprole,
                other,
                games / 2,
            )?,
            // Where all five seats are alike each is a fifth seat, so far fewer games are as precise.
            alone(other, other, games / 4)?.agents[other].overall,
        ];
        for ((fifth, four), (published, ours)) in
            [(other, "deeprole"), ("deeprole", other), (other, other)]
                .into_iter()
                .zip(published.into_iter().zip(ours))
        {
            findings.compare_rate(
                format!("  {fifth} beside four {four}"),
                Published(published, 0.0),
                ours,
                OWN_AGENTS,
            );
        }
        findings.check_lead(
            format!("  beside four deeprole, deeprole leads {other}"),
            [SELF_PLAY, published[0]],
            [own, ours[0]],
            lab.arguments.full,
        );
    }
    if lab.arguments.full {
        let untrained = format!("deeprole:weights=untrained,iterations={iterations}");
        findings.add(
            "  untrained networks beside four deeprole",
            shown(single(
                "untrained-beside-deeprole".to_owned(),
                &untrained,
                deeprole,
                games,
            )?),
        );
        let found = lab.play_and_keep(
            "deeprole-mixed",
            &Experiment::new("avalon", [deeprole, "logicbot"]),
            2 * games,
        )?;
        findings.add(
            "At mixed tables: deeprole wins",
            shown(found.agents[deeprole].overall),
        );
        findings.add("  logicbot wins", shown(found.agents["logicbot"].overall));
    }
    Ok(())
}
