//! Programs written against the public API: the README's example, and those in `tests`.
//!
//! A release must compile and pass `v0_1` unchanged. New API gets a new folder beside it.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;
