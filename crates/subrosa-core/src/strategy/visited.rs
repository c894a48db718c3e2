//! A strategy by labels, for a game that is too large to compile.

/// What a sampling solver learned at one information set, as a solution file stores it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Visited {
    /// The player's index.
    pub player: usize,
    /// The label of the set or bucket.
    pub label: String,
    /// Each action's label and probability.
    pub actions: Vec<(String, f64)>,
}

impl Visited {
    /// From its fields.
    pub fn new(player: usize, label: String, actions: Vec<(String, f64)>) -> Self {
        Self {
            player,
            label,
            actions,
        }
    }
}
