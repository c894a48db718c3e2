//! `subrosa arena`.

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;

use clap::Args;
use subrosa::arena::{Arena, Experiment, Report, Statistics};
use subrosa::catalog::AnyGame;
use subrosa::cluster::{Rank, Shard};
use subrosa::spec::{normalize, split_list};

use crate::context::{Context, join};
use crate::failure::Failure;
use crate::files::{self, check_output};
use crate::values::count;
use crate::{plot, standings};

#[derive(Args)]
pub(crate) struct Arguments {
    /// name[:key=value,...], where players=5-10 draws the table size, or a game file, or -
    game: String,
    /// The agents from which each seat draws uniformly
    #[arg(long, value_name = "A,B,C")]
    agents: Option<String>,
    /// Fix an agent to a seat, counted from 1; may be repeated
    #[arg(long, value_name = "N=AGENT", value_parser = pair)]
    seat: Vec<(String, String)>,
    /// Fix an agent to a side, such as spies=mechanism; may be repeated
    #[arg(long, value_name = "SIDE=AGENT", value_parser = pair)]
    side: Vec<(String, String)>,
    /// Give this agent one seat in each game, drawn uniformly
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
    /// Append each game to this JSON Lines file, and resume from it; - is standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw the results in this SVG file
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
        for (place, _) in self.seat.iter().chain(&self.side) {
            // Seats 1, 01 and +1 are one, as are the sides Spies and spies.
            if !places.insert(normalize(place.trim_start_matches(['+', '0']))) {
                return Err(Failure::refusal(format!("{place} is given two agents")));
            }
        }
        let pool = split_list(self.agents.as_deref().unwrap_or(""));
        let mut experiment = Experiment::new(&self.game, pool).seed(self.seed);
        for (seat, agent) in &self.seat {
            let Ok(number @ 1..) = seat.parse::<usize>() else {
                return Err(Failure::refusal(format!(
                    "--seat {seat}: seats are numbered from 1"
                )));
            };
            experiment = experiment.seat(number - 1, agent);
        }
        for (side, agent) in &self.side {
            experiment = experiment.side(side, agent);
        }
        if let Some(agent) = &self.single {
            experiment = experiment.single(agent);
        }
        Ok(experiment)
    }

    fn check_files(&self, context: &Context) -> Result<(), Failure> {
        if let Some(out) = &self.out {
            check_output(out, &self.game, None)?;
        }
        if let Some(plot) = &self.plot {
            plot::check_path(plot, &self.game, self.out.as_deref())?;
        }
        if AnyGame::is_path(&self.game) {
            // Loading it here shows its warnings.
            context.load(&self.game)?;
        }
        Ok(())
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    if arguments.games == 0 {
        return Err(Failure::refusal("--games must be at least 1"));
    }
    let experiment = arguments.experiment()?;
    let out = arguments.out.as_deref();
    let plot = arguments.plot.as_deref();
    let output_is_taken = files::output_is_taken(context.json, out, plot)?;
    let rank = join(arguments.shard)?;
    if let Rank::Leader(_) = rank {
        arguments.check_files(context)?;
    }
    let shard = arguments.shard.unwrap_or_default();
    let arena = context.arena(&experiment)?.shard(shard);
    let arena = match rank {
        Rank::Leader(cluster) => arena.cluster(cluster),
        Rank::Follower(follower) => {
            arena.serve(follower);
            return Ok(());
        }
    };

    let mut report = Report::new();
    report.experiment = Some(arena.experiment().clone());
    let games = [arguments.games, shard.share_of(arguments.games)];
    report.statistics = if out.is_some_and(files::is_printed) {
        let Some(statistics) = print_records(context, arena, games)? else {
            return Ok(());
        };
        statistics
    } else {
        context.play(arena, games, out)?
    };
    standings::show(context, &report, plot, output_is_taken)
}

/// Plays `games`, of which `own` are this shard's, to standard output. It stops, and gives `None`,
/// if nobody reads them any more.
fn print_records(
    context: &Context,
    arena: Arena<'_>,
    [games, own]: [u64; 2],
) -> Result<Option<Statistics>, Failure> {
    let arena = arena.control(context.status.begin("playing", Some(own)).control());
    match arena.run_to_writer(games, io::stdout()) {
        Err(error) if standings::reader_has_left(&error) => Ok(None),
        played => Ok(Some(played?)),
    }
}
