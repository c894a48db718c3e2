//! Each official table's value, and what Johansson's rule for the Spies guarantees there:
//! `cargo run --release --example johansson`.
//!
//! His rule is to fail exactly the missions of more than two players.
#![allow(clippy::print_stdout)]

use std::error::Error;

use subrosa::exact::Lp;
use subrosa::games::resistance::{Action, Resistance, SPIES, Table};
use subrosa::{Rational, compile};

fn main() -> Result<(), Box<dyn Error>> {
    println!("Players  Spies' value  The rule  Optimal  Failing only past the smallest size");
    for players in 5..=10 {
        let table = Table::official(players)?;
        let smallest = table.missions().iter().map(|mission| mission.size()).min().unwrap_or(0);
        let form = compile(&Resistance::new(table))?;
        let value = Lp::new().solve(&form)?.values()[SPIES].clone();
        let failing_past = |size: usize| {
            let strategy = form.strategy(SPIES, |infoset, action| {
                let fails = infoset.team().is_some_and(|team| team.len() > size);
                Rational::from(u8::from((action == Action::Fail) == fails))
            });
            form.guarantee(&strategy?)
        };
        let rule = failing_past(2)?;
        println!(
            "{players:<8} {value:<13} {rule:<9} {:<8} {}",
            if rule == value { "yes" } else { "no" },
            failing_past(smallest)?
        );
    }
    Ok(())
}
