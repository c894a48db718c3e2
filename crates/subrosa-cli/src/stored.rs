//! A solution file that a command is given, and the game that it is for.

use std::path::Path;

use subrosa::catalog::AnyGame;
use subrosa::{Limits, Solution};

use crate::context::Context;
use crate::failure::Failure;
use crate::files::{claim_standard_input, is_standard};
use crate::output::remark;

pub(crate) const NAME_THE_GAME: &str = "--game says which game the solution is for";

/// Reads the solution at `path`, or for `-` on standard input.
pub(crate) fn open(path: &Path, limits: Limits) -> Result<Solution, Failure> {
    let solution = if is_standard(path) {
        Solution::read(claim_standard_input()?.lock(), limits)
    } else {
        Solution::open_with(path, limits)
    };
    solution.map_err(|error| Failure::from(error).at(path))
}

/// The game that was `given`, or else the one that the solution at `path` names. A game file that
/// is not at its stored path is looked for beside the solution.
pub(crate) fn game_of(
    solution: &Solution,
    path: &Path,
    given: Option<&str>,
) -> Result<String, Failure> {
    if let Some(game) = given {
        return Ok(game.to_owned());
    }
    let stored = solution.game();
    let file = Path::new(stored);
    // A game that came from standard input is gone, and reading there again could wait for ever.
    if stored.is_empty() || is_standard(file) {
        let nameless = Failure::refusal("the solution does not name its game");
        return Err(nameless.at(path).hint(NAME_THE_GAME));
    }
    if AnyGame::is_path(stored) && !file.exists() {
        for name in [file.as_os_str(), file.file_name().unwrap_or_default()] {
            let beside = path.with_file_name(name);
            if beside.is_file() {
                return Ok(beside.to_string_lossy().into_owned());
            }
        }
    }
    Ok(stored.to_owned())
}

/// Runs `work`, which uses a stored solution, on `game`, which was loaded from `name`.
///
/// If the solution is for the game as release 0.1.0 repaired its probabilities, `work` runs on that
/// game, with a warning.
pub(crate) fn on_its_game<T>(
    context: &Context,
    name: &str,
    game: &AnyGame,
    work: impl Fn(&AnyGame) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let refusal = match work(game) {
        Ok(result) => return Ok(result),
        Err(failure) => failure.or_constant_sum(game),
    };
    if !refusal.is_wrong_game || !game.differs_with_legacy_rounding() {
        return Err(refusal);
    }
    // Reading a pipe again could wait for ever. Standard input is kept from the first reading.
    let path = Path::new(name);
    if !is_standard(path) && !path.is_file() {
        return Err(refusal.or_legacy_rounding(game));
    }
    let legacy = context.loader_for(name)?.legacy_rounding(true).game(name)?;
    let result = work(&legacy);
    if result.as_ref().is_err_and(|failure| failure.is_wrong_game) {
        return Err(refusal);
    }
    let warning = format!(
        "{name}: the solution is for this game as release 0.1.0 repaired its probabilities, which \
         could move or erase a rare event; what follows is about that game, so solve it again"
    );
    remark("warning", &warning);
    result
}
