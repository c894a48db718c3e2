//! One module for each command.

pub(crate) mod advise;
pub(crate) mod arena;
pub(crate) mod compare;
pub(crate) mod equilibria;
pub(crate) mod explore;
pub(crate) mod export;
pub(crate) mod fit;
pub(crate) mod games;
pub(crate) mod info;
pub(crate) mod play;
pub(crate) mod replay;
pub(crate) mod report;
pub(crate) mod reproduce;
pub(crate) mod review;
pub(crate) mod solve;
pub(crate) mod train;
pub(crate) mod verify;
