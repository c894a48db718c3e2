//! Beliefs and moves at real tables: a usual one of each game, and the costliest that the rules allow.

use std::error::Error;

use criterion::{Criterion, SamplingMode};
use subrosa::advice::{AdviceError, Adviser, Model, Player, TableLog};

/// Avalon with every optional role, in which every round runs to its fifth proposal. The good seats
/// come first, and the second and third missions take the last seat and fail.
fn avalon(players: usize, sizes: &[usize]) -> Result<TableLog, AdviceError> {
    let roles = if players == 10 {
        "percival-morgana-mordred-oberon"
    } else {
        "percival-morgana"
    };
    let mut log = TableLog::new(&format!("avalon:players={players},roles={roles}"))?;
    for (round, &size) in sizes.iter().enumerate() {
        let fails = usize::from(round == 1 || round == 2);
        let mut team: Vec<String> = (1..=size - fails).map(|seat| seat.to_string()).collect();
        team.extend((fails == 1).then(|| players.to_string()));
        for proposal in 0..5 {
            let leader = (5 * round + proposal) % players + 1;
            log.push(&format!("{leader} proposes {}", team.join(",")))?;
            log.push(if proposal == 4 {
                "approve all"
            } else {
                "approve 1,2"
            })?;
        }
        log.push(&format!("fails {fails}"))?;
    }
    Ok(log)
}

/// Secret Hitler with these policies, in which two governments are rejected before each that is elected.
fn secret_hitler(players: usize, policies: &str) -> Result<TableLog, AdviceError> {
    let mut log = TableLog::new(&format!("secret-hitler:players={players}"))?;
    for (round, policy) in policies.chars().enumerate() {
        for election in 0..3 {
            let president = (3 * round + election) % players + 1;
            let is_nominated =
                |seat: &usize| log.push(&format!("{president} nominates {seat}")).is_ok();
            let chancellor = (1..=players).find(is_nominated).unwrap_or(0);
            if election < 2 {
                log.push("ja 1,2")?;
                continue;
            }
            log.push("ja all")?;
            log.push(&format!("enact {policy}"))?;
            log.push(&format!("{president} claims {policy}FF"))?;
            log.push(&format!("{chancellor} claims {policy}F"))?;
            // This is refused where the board gives no investigation.
            let _ = log.push(&format!(
                "{president} investigates {}",
                president % players + 1
            ));
        }
    }
    Ok(log)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let model = Model::built_in();
    let adviser = Adviser::new(model.clone());
    for (name, log, role) in [
        ("avalon 7", avalon(7, &[2, 3, 3, 4, 4])?, "servant"),
        ("avalon 10", avalon(10, &[3, 4, 4, 5, 5])?, "servant"),
        ("secret-hitler 7", secret_hitler(7, "LFLLFL")?, "liberal"),
        ("secret-hitler 10", secret_hitler(10, "LFLLFL")?, "liberal"),
    ] {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        model.beliefs(&log)?;
        group.bench_function("beliefs", |bencher| bencher.iter(|| model.beliefs(&log)));
        group.bench_function("beliefs and clues", |bencher| {
            bencher.iter(|| adviser.advise(&log))
        });
        // The first move has the longest playouts.
        let opening = TableLog::new(log.game())?;
        let leader = Player::new(0, role);
        group.bench_function("first move", |bencher| {
            bencher.iter(|| adviser.advise_player(&opening, &leader));
        });
        group.finish();
    }
    criterion.final_summary();
    Ok(())
}
