//! Programs written against the public API: the manual's examples, and the one in `tests/v0_1`.
//!
//! A release must compile and pass that one unchanged. New API gets a new folder beside it.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/guide.md")]
struct Guide;
