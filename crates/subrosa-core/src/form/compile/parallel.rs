//! The compile on several threads.
//!
//! The caller's thread leads: it takes one compiler through the tree in order, just as on one
//! thread. Helpers compile later spans of the tree as pieces, each with numbers of its own. When
//! the lead comes to a piece, it renumbers and merges it in place of visiting its nodes. Exact sums
//! do not depend on how their terms are grouped, so the form is the same.
//!
//! Only the lead ever reports an error. If a piece failed, conflicts with an earlier node or might
//! pass a limit, the lead visits its nodes itself, and meets what one thread would have met.

use std::sync::{Mutex, PoisonError};

use super::leaves::Leaves;
use super::schedule::{self, Job, Lead, Report, Ticket};
use super::{Compiler, Stop};
use crate::form::walk::{Span, Stretch};
use crate::{Compiled, Control, Game, GameError, Limit, Limits};

/// The nodes of a piece: about a millisecond's work. A smaller game never starts a thread.
const PIECE_NODES: u64 = 1 << 15;

/// Compiles `game` as [`compile_with`](crate::compile_with) does, on all cores.
///
/// The form, and any error, are the same for any number of threads. The threads are those of the
/// current `rayon` pool, and a small game runs on the caller's alone. States never pass between
/// threads, so they need not be `Send`.
///
/// ```
/// use subrosa_core::{Control, Limits, compile, compile_parallel};
/// use subrosa_games::resistance::{Resistance, Table};
///
/// let game = Resistance::new(Table::official(6)?);
/// let form = compile_parallel(&game, Limits::new(), Control::new())?;
/// assert_eq!(form.fingerprint(), compile(&game)?.fingerprint());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// As for [`compile_with`](crate::compile_with).
#[doc(alias = "threads")]
pub fn compile_parallel<G>(
    game: &G,
    limits: Limits,
    control: Control,
) -> Result<Compiled<G>, GameError>
where
    G: Game<Action: Send, Infoset: Send> + Sync,
{
    compile_in_pieces(game, limits, control, PIECE_NODES)
}

/// [`compile_parallel`] with pieces of this many nodes, so that tests can divide small games.
#[doc(hidden)]
pub fn compile_in_pieces<G>(
    game: &G,
    limits: Limits,
    control: Control,
    piece_nodes: u64,
) -> Result<Compiled<G>, GameError>
where
    G: Game<Action: Send, Infoset: Send> + Sync,
{
    let piece_nodes = piece_nodes.max(1);
    Compiler::drive(game, limits, &control, &|compiler| {
        // Every piece needs the shift, which the first leaf gives.
        loop {
            if compiler.visit(piece_nodes)? {
                return Ok(());
            }
            if compiler.leaves.shift.is_some() {
                break;
            }
        }
        let helpers = Helpers {
            game,
            limits,
            control: control.silent(),
            blank: compiler.leaves.emptied(),
            pieces: Mutex::default(),
        };
        let mut leader = Leader {
            compiler,
            helpers: &helpers,
        };
        schedule::run(&mut leader, &|job| helpers.compile(job), piece_nodes)
    })
}

/// The start of a span, compiled by itself.
struct Piece<G: Game> {
    stretch: Stretch<G>,
    leaves: Leaves,
}

/// What the helpers share.
struct Helpers<'g, G: Game> {
    game: &'g G,
    limits: Limits,
    control: Control,
    blank: Leaves,
    /// The pieces that wait for the lead. They are kept here so that the schedule is not generic.
    pieces: Mutex<Vec<(Ticket, Piece<G>)>>,
}

impl<G: Game> Helpers<'_, G> {
    /// Makes the piece for `job`, unless it meets an error of any kind.
    fn compile(&self, job: &Job) -> Option<Report> {
        let limits = self.limits.memory(job.bytes);
        let control = self.control.clone();
        let mut compiler = Compiler::new(self.game, limits, control, self.blank.emptied());
        compiler.walk.begin_stretch(&job.span).ok()?;
        compiler.visit(job.nodes).ok()?;

        let Compiler {
            mut walk, leaves, ..
        } = compiler;
        let later = walk.split_off();
        let rest = [walk.rest(), later];
        let stretch = walk.into_stretch();
        let bytes = stretch.bytes;
        let mut pieces = self.pieces.lock().unwrap_or_else(PoisonError::into_inner);
        pieces.push((job.ticket, Piece { stretch, leaves }));
        Some(Report { bytes, rest })
    }

    fn take(&self, ticket: Ticket) -> Piece<G> {
        let mut pieces = self.pieces.lock().unwrap_or_else(PoisonError::into_inner);
        let place = pieces.iter().position(|(own, _)| *own == ticket);
        let place = place.expect("a piece is stored before it is reported");
        pieces.swap_remove(place).1
    }
}

/// The compiler of the whole game.
struct Leader<'a, 'g, G: Game> {
    compiler: &'a mut Compiler<'g, G>,
    helpers: &'a Helpers<'g, G>,
}

impl<G: Game> Lead for Leader<'_, '_, G> {
    fn seek(&mut self, span: &Span) -> Result<(), Stop> {
        Ok(self.compiler.walk.seek(span)?)
    }

    fn visit(&mut self, nodes: u64) -> Result<bool, Stop> {
        self.compiler.visit(nodes)
    }

    fn split_off(&mut self) -> Option<Span> {
        self.compiler.walk.split_off()
    }

    fn merge(&mut self, ticket: Ticket, span: &Span) -> Result<(), Stop> {
        let piece = self.helpers.take(ticket);
        let nodes = piece.stretch.nodes;
        let Compiler { walk, leaves, .. } = &mut *self.compiler;
        let growth = leaves.most_growth(&piece.leaves);
        if growth.is_some_and(|growth| growth + piece.stretch.bytes <= walk.room())
            && let Some(numbers) = walk.join(piece.stretch)?
        {
            let before = leaves.bytes();
            leaves.merge(piece.leaves, &numbers);
            return Ok(walk.recount(before, leaves.bytes())?);
        }
        self.seek(span)?;
        self.visit(nodes).map(drop)
    }

    fn memory(&self) -> (u64, u64) {
        let room = self.compiler.walk.room();
        (self.helpers.limits.get(Limit::Memory) - room, room)
    }
}
