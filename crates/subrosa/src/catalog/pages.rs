//! The explorer's page for a game that is loaded by name. Two games have pages of their own.

use std::time::Duration;

use subrosa_core::{Control, Limits, compile_parallel};
use subrosa_explore::Page;
use subrosa_formats::Solution;

use super::{AnyGame, Kind};
use crate::exploring::{Shown, tree_page};
use crate::solving::CompiledGame;
use crate::{PageError, Solver};

/// How long The Resistance's page waits for the strategies that also punish mistakes.
const PATIENCE: Duration = Duration::from_secs(60);

impl AnyGame {
    /// The page for `solution`, or without one for the game as [`solve`](crate::solve) solves it,
    /// as `subrosa explore` writes it. For `resistance` that is a guide for the table. Without a
    /// solution it shows the equilibrium that [earns most from uniform play](Solver::against_uniform),
    /// unless finding that takes over a minute, and says which it shows. For `avalon-mediated` it
    /// shows what the mediator does with a set of reports.
    ///
    /// `name` is the title of a game that has none of its own.
    ///
    /// # Errors
    ///
    /// If the game cannot be compiled or solved, or the solution is not for it.
    pub fn explore(
        &self,
        name: &str,
        solution: Option<&Solution>,
        limits: Limits,
        control: Control,
    ) -> Result<Page, PageError> {
        if let Some(game) = self.as_resistance() {
            let compiled = (game, compile_parallel(game, limits, control.clone())?);
            let shown = match solution {
                Some(solution) => Shown::stored(&compiled, solution)?,
                None => punishing(&compiled, PATIENCE, &control)?,
            };
            let page = Page::resistance(game, &compiled.1, &shown.profile, shown.is_exact)?;
            return Ok(page.subtitle(format!("{name} · {}", shown.source)));
        }
        if let Kind::Mediated(game) = &self.0 {
            let compiled = (game, compile_parallel(game, limits, control.clone())?);
            let shown = Shown::new(&compiled, solution, &control)?;
            let page = Page::mediator(game, &compiled.1, &shown.profile, shown.is_exact)?;
            return Ok(page.subtitle(format!("{name} · {}", shown.source)));
        }
        let page = self.with_subject(|game| tree_page(game, solution, limits, &control))?;
        let title = self.title().filter(|title| !title.trim().is_empty());
        Ok(page.title(title.unwrap_or(name)))
    }
}

/// The optimal strategies that earn the most from uniform play, or any optimal ones if finding
/// those takes longer than `patience`.
fn punishing(
    game: &dyn CompiledGame,
    patience: Duration,
    control: &Control,
) -> Result<Shown, PageError> {
    let solver = Solver::new().against_uniform().time_limit(patience);
    match Shown::solved(game, solver, control) {
        Err(PageError::Solver(error))
            if error.interrupted().is_some() && control.check().is_ok() =>
        {
            Shown::solved(game, Solver::new(), control)
        }
        outcome => outcome,
    }
}

#[cfg(test)]
mod tests {
    use subrosa_games::Kuhn;

    use super::*;
    use crate::solving::Subject;

    #[test]
    fn a_plain_equilibrium_stands_in_when_time_runs_out_but_not_when_cancelled() {
        let game = Kuhn::default();
        let control = Control::new();
        let compiled = Subject::compile(&game, Limits::new(), control.clone()).unwrap();
        let shown = |patience| punishing(&*compiled, patience, &control);
        assert!(
            shown(Duration::MAX)
                .unwrap()
                .source
                .ends_with("also punish mistakes")
        );
        assert!(shown(Duration::ZERO).unwrap().source.contains("not chosen"));
        control.cancel();
        assert!(shown(Duration::MAX).is_err());
    }
}
