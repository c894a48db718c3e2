//! The teams on offer, listed once for each partition into classes.
//!
//! The same few partitions come up at millions of nodes, and copying a list is several times as
//! fast as making it.

use std::sync::OnceLock;

use super::Action;
use super::classes::Classes;
use crate::seats::MAX_PLAYERS;

/// For each partition of one table, the teams of one size.
type Lists = Box<[OnceLock<Box<[Action]>>]>;

/// By the number of players and the size of the team.
static LISTS: [[OnceLock<Lists>; MAX_PLAYERS + 1]; MAX_PLAYERS + 1] =
    [const { [const { OnceLock::new() }; MAX_PLAYERS + 1] }; MAX_PLAYERS + 1];

/// The action that sends each of [`Classes::teams`], in the same order.
#[inline]
pub(super) fn sendings(classes: Classes, size: usize) -> &'static [Action] {
    let (index, partitions) = classes.rank();
    let lists = LISTS[classes.players()][size]
        .get_or_init(|| (0..partitions).map(|_| OnceLock::new()).collect());
    lists[index].get_or_init(|| {
        let mut actions = Vec::new();
        classes.teams(size, &mut |team| actions.push(Action::Send(team)));
        actions.into()
    })
}
