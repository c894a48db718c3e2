//! The table games from text such as `avalon:players=7,roles=mordred`.
//!
//! The catalog and the reader of table logs share this, and it is no part of the API. Each checks
//! the spec's name and keys first.

use subrosa_core::spec::{Spec, SpecError, UnknownName, normalize};

use crate::resistance::Table;
use crate::secret_hitler::Rules;
use crate::voting::{Fifth, Role};
use crate::{SecretHitler, SetupError, VotingGame};

/// What a count must be, for an error.
pub const WHOLE: &str = "a whole number";
/// What a switch must be, for an error.
pub const FLAG: &str = "true or false";

/// An error type that holds both a fault in the text and a setting that gives no game.
pub trait Refusal: From<SpecError> + From<SetupError> {}

impl<E: From<SpecError> + From<SetupError>> Refusal for E {}

/// `resistance-table`.
///
/// # Errors
///
/// If a value is wrong.
pub fn resistance_table<E: Refusal>(spec: &Spec) -> Result<VotingGame, E> {
    let game = VotingGame::resistance(Table::official(players(spec)?)?);
    Ok(game.fifth(fifth(spec)?))
}

/// `avalon`.
///
/// # Errors
///
/// If a value is wrong, or the roles do not fit the table.
pub fn avalon<E: Refusal>(spec: &Spec) -> Result<VotingGame, E> {
    let roles = optional_roles(spec)?;
    let table = Table::official(players(spec)?)?;
    let mut game = if spec.value("merlin", FLAG)?.unwrap_or(true) {
        VotingGame::avalon(table, &roles)?
    } else {
        VotingGame::avalon_without_merlin(table, &roles)?
    };
    if let Some(holder) = spec.value::<String>("assassin", "a role")? {
        let options = [
            ("assassin", Role::Assassin),
            ("morgana", Role::Morgana),
            ("mordred", Role::Mordred),
            ("oberon", Role::Oberon),
        ];
        game = game.with_assassin(find("assassin", &holder, &options)?)?;
    }
    let lady = spec.value("lady", FLAG)?.unwrap_or(false);
    Ok(game.lady(lady).fifth(fifth(spec)?))
}

/// `secret-hitler`.
///
/// # Errors
///
/// If a value is wrong.
pub fn secret_hitler<E: Refusal>(spec: &Spec) -> Result<SecretHitler, E> {
    let options = [
        ("official", Rules::Official),
        ("reinhardt", Rules::Reinhardt),
        ("rebalanced", Rules::Rebalanced),
    ];
    let rules = choice(spec, "rules", &options)?;
    Ok(SecretHitler::new(players(spec)?)?.rules(rules))
}

/// The number of players of a table game.
///
/// # Errors
///
/// If it is no number.
pub fn players(spec: &Spec) -> Result<usize, SpecError> {
    Ok(spec.value("players", WHOLE)?.unwrap_or(5))
}

fn fifth(spec: &Spec) -> Result<Fifth, SpecError> {
    let options = [("loses", Fifth::Loses), ("forced", Fifth::Forced)];
    choice(spec, "fifth", &options)
}

/// The roles that the key `roles` lists.
///
/// # Errors
///
/// If one is not an optional role.
pub fn optional_roles(spec: &Spec) -> Result<Vec<Role>, SpecError> {
    let names = Role::OPTIONAL.map(|role| role.to_string());
    let options: Vec<_> = names
        .iter()
        .map(String::as_str)
        .zip(Role::OPTIONAL)
        .collect();
    let typed: String = spec.value("roles", "roles")?.unwrap_or_default();
    let spec = spec.clone().with("roles", normalize(&typed));
    let given: Vec<String> = spec.list("roles", "roles")?.unwrap_or_default();
    given
        .iter()
        .map(|name| find("optional role", name, &options))
        .collect()
}

/// The value of the option that `key` names, or of the first if it is left out.
///
/// # Errors
///
/// If it names none.
pub fn choice<T: Copy>(
    spec: &Spec,
    key: &'static str,
    options: &[(&str, T)],
) -> Result<T, SpecError> {
    match spec.value::<String>(key, "a word")? {
        Some(given) => find(key, &given, options),
        None => Ok(options[0].1),
    }
}

/// The value of the option that is named `given`, in any spelling.
///
/// # Errors
///
/// If there is none.
pub fn find<T: Copy>(
    kind: &'static str,
    given: &str,
    options: &[(&str, T)],
) -> Result<T, SpecError> {
    let word = normalize(given);
    match options.iter().find(|(name, _)| *name == word) {
        Some(&(_, value)) => Ok(value),
        None => Err(UnknownName::new(kind, given, options.iter().map(|&(name, _)| name)).into()),
    }
}
