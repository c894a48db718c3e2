//! Tests of `subrosa-cfr` through its public API.

mod full_width;
mod plain_cfr;
