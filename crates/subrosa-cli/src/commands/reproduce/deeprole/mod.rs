//! DeepRole: its solver's values, its networks' losses, and the fifth seat's win rates.

mod soundness;

use indicatif::HumanCount;
use subrosa::arena::{Experiment, Rate, Statistics};
use subrosa::deeprole::{Belief, Settings, Situation, Solver, Stage};

use super::findings::{Published, shown};
use super::{Findings, Lab};
use crate::failure::Failure;
use crate::output::rough;

const OWN_WEIGHTS: &str = "It depends on the networks, which are ours.";
const OWN_AGENTS: &str = "The networks, CFRBot and MO-ISMCTS are ours, our DeepRole plays without \
    its 1% of noise and allows for other kinds of player, and our Assassin names only good seats.";
/// The fifth seat's win rate as DeepRole beside four DeepRole.
const SELF_PLAY: f64 = 0.471;
const OWN_NETWORKS: &str = "Theirs is for the last stage at 20,000 samples. Our networks have \
    other inputs and targets, and half the assignments.";

/// Another agent, and the fifth seat's published win rates with it.
struct Rival {
    name: &'static str,
    /// It sits beside four DeepRole.
    beside_deeprole: f64,
    /// DeepRole sits beside four of it.
    deeprole_beside: f64,
    /// It sits beside four of itself.
    alone: f64,
}

const RIVALS: [Rival; 4] = [
    Rival {
        name: "random",
        beside_deeprole: 0.207,
        deeprole_beside: 0.597,
        alone: 0.480,
    },
    Rival {
        name: "logicbot",
        beside_deeprole: 0.314,
        deeprole_beside: 0.467,
        alone: 0.452,
    },
    Rival {
        name: "cfrbot",
        beside_deeprole: 0.260,
        deeprole_beside: 0.437,
        alone: 0.453,
    },
    Rival {
        name: "mo-ismcts",
        beside_deeprole: 0.289,
        deeprole_beside: 0.436,
        alone: 0.437,
    },
];

pub(super) fn run(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    findings.method(
        "The published figures are from the authors' program and its saved results.".to_owned(),
    );
    values(lab, findings)?;
    soundness::known_pair(lab, findings)?;
    losses(lab, findings);
    let iterations = lab.size(30, 100);
    soundness::deviations(lab, iterations, findings)?;
    // Their Assassin names any of five seats and so misses 4 times in 5. Ours misses 2 times in 3.
    for (agent, published) in [("random", 0.398), ("logicbot", 0.259)] {
        let found = lab.play(
            &Experiment::new("avalon", [agent]),
            lab.size(10_000, 100_000),
        )?;
        let result = format!("Good wins among {agent}; their {published}, scaled for our Assassin");
        findings.check_rate(
            result,
            Published::bare(published * (2.0 / 3.0) / 0.8),
            good_wins(&found, agent),
        );
    }
    fifth_seat(lab, iterations, findings)
}

fn values(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    // Their figures rest on an approximation of the fail cards, and on their Assassin.
    const PRECISION: f64 = 0.001;
    let solver = Solver::new(Settings::new().iterations(1_500).averaging_delay(500))?;
    let last_proposal = Stage::new(2, 2, 4)?;
    let stages = [
        (last_proposal, 0.0678),
        (Stage::new(2, 2, 0)?, 0.152),
        (Stage::OPENING, 0.373),
    ];
    for (stage, published) in stages {
        let situation = Situation::new(stage, 0, Belief::uniform())?;
        let wins = solver.solve(&situation, &mut lab.networks.clone()).wins();
        let result = format!("Good's chance at stage {stage}, from the uniform belief");
        let ours = format!("{wins:.4}");
        let agrees = (wins - published).abs() <= PRECISION;
        // Only the game's last proposal is solved without any network.
        if stage == last_proposal {
            findings.check(result, published, ours, agrees);
        } else {
            findings.compare(result, published, ours, agrees, OWN_WEIGHTS);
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
    let fits = lab.networks.fits();
    let stages = Stage::all().len();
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
        let result = format!("Held-out loss at {}, {which}", fit.stage);
        let agrees = (fit.loss / PUBLISHED - 1.0).abs() < 0.1;
        findings.compare(
            result,
            rough(PUBLISHED),
            rough(fit.loss),
            agrees,
            OWN_NETWORKS,
        );
    }
    let in_play = fits
        .iter()
        .filter_map(|fit| Some((fit.play_loss?, fit.stage)));
    if let Some((loss, stage)) = in_play.max_by(|one, other| one.0.total_cmp(&other.0)) {
        let result = format!("Held-out loss at {stage}, our worst stage on beliefs of self-play");
        findings.add(result, rough(loss));
    }
}

/// Every game has one Merlin, who wins when good does.
fn good_wins(found: &Statistics, agent: &str) -> Rate {
    found.agents[agent].roles["merlin"]
}

fn fifth_seat(lab: &Lab<'_>, iterations: u64, findings: &mut Findings) -> Result<(), Failure> {
    // Only the lead over Random is wide enough for a quick run to show.
    let rivals = lab.size(&RIVALS[..1], &RIVALS[..]);
    let games = lab.size(100, 600);
    findings.method(format!(
        "A fifth seat plays {} games beside deeprole, and half as many beside others but LogicBot. A solve has \
         {iterations} iterations; the authors use 100.",
        HumanCount(games)
    ));
    let mut deeprole = format!("deeprole:iterations={iterations}");
    if let Some(path) = &lab.arguments.weights {
        deeprole += &format!(",weights={path}");
    }
    let deeprole = deeprole.as_str();
    // The win rate of `agent` in the fifth seat, beside four of another.
    let single = |name: &str, agent: &str, beside: &str, games| -> Result<Rate, Failure> {
        let experiment = Experiment::new("avalon", [beside]).single(agent);
        Ok(lab.play_and_keep(name, &experiment, games)?.agents[agent].overall)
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
        Published::bare(0.357),
        good_wins(&found, deeprole),
        OWN_AGENTS,
    );
    findings.compare_rate(
        "Fifth seat: deeprole beside four deeprole",
        Published::bare(SELF_PLAY),
        own,
        OWN_AGENTS,
    );
    for rival in rivals {
        let other = rival.name;
        let beside_deeprole = single(&format!("{other}-beside-deeprole"), other, deeprole, games)?;
        let name = format!("deeprole-beside-{other}");
        // Its lead alone among LogicBots is a few points, which takes more games to show.
        let alone_games = if other == "logicbot" {
            3 * games
        } else {
            games / 2
        };
        let deeprole_beside = single(&name, deeprole, other, alone_games)?;
        // Where all five seats are alike each is a fifth seat, so far fewer games are as precise.
        let among_itself = alone(other, other, games / 4)?.agents[other].overall;
        for (fifth, four, published, ours) in [
            (other, "deeprole", rival.beside_deeprole, beside_deeprole),
            ("deeprole", other, rival.deeprole_beside, deeprole_beside),
            (other, other, rival.alone, among_itself),
        ] {
            let result = format!("  {fifth} beside four {four}");
            findings.compare_rate(result, Published::bare(published), ours, OWN_AGENTS);
        }
        findings.check_lead(
            format!("  beside four deeprole, deeprole leads {other}"),
            [SELF_PLAY, rival.beside_deeprole],
            [own, beside_deeprole],
            lab.arguments.full,
        );
    }
    if lab.arguments.full {
        let untrained = format!("deeprole:weights=untrained,iterations={iterations}");
        let rate = single("untrained-beside-deeprole", &untrained, deeprole, games)?;
        findings.add("  untrained networks beside four deeprole", shown(rate));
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
