//! `subrosa arena`.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use subrosa::arena::{Experiment, Report};
use subrosa::catalog::AnyGame;
use subrosa::cluster::{Rank, Shard};
use subrosa::spec::split_list;

use crate::context::{Context, count, join};
use crate::failure::Failure;
use crate::files::check_output;
use crate::{plot, standings};

#[derive(Args)]
pub(crate) struct Arguments {
    /// name[:key=value,...], where players=5-10 draws the table size, or the path of a game file
    game: String,
    /// The agents from which each seat draws evenly
    #[arg(long, value_name = "A,B,C")]
    agents: Option<String>,
    /// Fix an agent to a seat, counted from 1; may be repeated
    #[arg(long, value_name = "N=AGENT", value_parser = pair)]
    seat: Vec<(String, String)>,
    /// Fix an agent to a side, such as spies=mechanism; may be repeated
    #[arg(long, value_name = "SIDE=AGENT", value_parser = pair)]
    side: Vec<(String, String)>,
    /// Give this agent one seat in each game, drawn evenly
    #[arg(long, value_name = "AGENT")]
    single: Option<String>,
    /// The number of games, counting those already in --out
    #[arg(long, value_name = "N", value_parser = count, default_value = "1000")]
    games: u64,
    /// With a game's number, it fixes that game
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Play only the games whose number leaves I when divided by N, for a job array
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Append each game to this JSON Lines file, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw the win rates in this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(place, agent)| (place.trim().to_owned(), agent.trim().to_owned()))
        .ok_or("expected a seat or side, then = and an agent")
}

impl Arguments {
    fn experiment(&self) -> Result<Experiment, Failure> {
        let mut places = HashSet::new();
        if let Some((place, _)) = self
            .seat
            .iter()
            .chain(&self.side)
            .find(|(place, _)| !places.insert(place.trim_start_matches(['+', '0'])))
        {
            return Err(Failure::refusal(format!("{place} is given two agents")));
        }
        let mut experiment =
            Experiment::new(&self.game, split_list(self.agents.as_deref().unwrap_or("")))
                .seed(self.seed);
        for (seat, agent) in &self.seat {
            let index = seat
                .parse::<usize>()
                .ok()
                .and_then(|seat| seat.checked_sub(1));
            experiment = experiment.seat(
                index.ok_or_else(|| {
                    Failure::refusal(format!("--seat {seat}: seats are numbered from 1"))
                })?,
                agent,
            );
        }
        if let Some(agent) = &self.single {
            experiment = experiment.single(agent);
        }
        Ok(self
            .side
            .iter()
            .fold(experiment, |experiment, (side, agent)| {
                experiment.side(side, agent)
            }))
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    if arguments.games == 0 {
        return Err(Failure::refusal("--games must be at least 1"));
    }
    let (experiment, game, out) = (
        arguments.experiment()?,
        &arguments.game,
        arguments.out.as_deref(),
    );
    let (rank, shard) = (join(arguments.shard)?, arguments.shard.unwrap_or_default());
    if let Rank::Leader(_) = rank {
        out.into_iter()
            .try_for_each(|out| check_output(out, game, None))?;
        arguments
            .plot
            .iter()
            .try_for_each(|path| plot::check_path(path, game, out))?;
        if AnyGame::is_path(game) {
            // For its warnings.
            context.load(game)?;
        }
    }
    let arena = context.arena(&experiment)?.shard(shard);
    let cluster = match rank {
        Rank::Leader(cluster) => cluster,
        Rank::Follower(follower) => {
            arena.serve(follower);
            return Ok(());
        }
    };
    let mut report = Report::new();
    report.statistics = context.play(
        arena.cluster(cluster),
        [arguments.games, shard.share_of(arguments.games)],
        out,
    )?;
    report.experiment = Some(experiment);
    standings::show(context, &report, arguments.plot.as_deref())
}
