//! One module for each command.

pub(crate) mod compare;
pub(crate) mod export;
pub(crate) mod games;
pub(crate) mod info;
pub(crate) mod solve;
pub(crate) mod verify;
