//! Programs written against the public API: the README's example, and those in `tests`.
//!
//! A release must compile and pass the folder of each earlier one unchanged. New API gets a new folder.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;
