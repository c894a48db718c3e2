//! The methods of solution, and their names.

use std::fmt;
use std::str::FromStr;

use subrosa_cfr::{Sampling, Settings};
use subrosa_core::Driver;
use subrosa_core::spec::{UnknownName, normalize};

use super::SolverError;

/// A method by which a [`Solver`](crate::Solver) finds its answer.
///
/// It parses from, and prints as, the name that `--solver` takes.
///
/// ```
/// use subrosa::Method;
///
/// assert_eq!("cfr+".parse::<Method>()?, Method::CfrPlus);
/// assert_eq!(Method::MccfrOutcome.to_string(), "mccfr-outcome");
/// # Ok::<(), subrosa::SolverError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// `lp`: the exact sequence-form linear program, for two players and a constant sum.
    Lp,
    /// `lp-float`: the same program in floating point. It needs feature `lp-float`.
    LpFloat,
    /// `normal-form-lp`: the exact linear program of the payoff matrix, for small games.
    NormalFormLp,
    /// `lemke`: Lemke's algorithm, exactly, for two players and any sum.
    Lemke,
    /// `cfr`: counterfactual regret minimisation.
    Cfr,
    /// `cfr+`.
    CfrPlus,
    /// `linear-cfr`.
    LinearCfr,
    /// `dcfr`: discounted CFR.
    Dcfr,
    /// `pcfr+`: predictive CFR+.
    PcfrPlus,
    /// `mccfr-chance`: Monte Carlo CFR that samples chance's moves.
    MccfrChance,
    /// `mccfr-external`: Monte Carlo CFR that samples the other players' moves too.
    MccfrExternal,
    /// `mccfr-outcome`: Monte Carlo CFR that samples one play at a time.
    MccfrOutcome,
    /// `logit`: the logit path, to a Nash equilibrium of a small game with any number of players.
    #[doc(alias = "QRE", alias = "quantal response")]
    Logit,
}

/// Methods that are run in the same way.
#[derive(Clone, Copy)]
pub(crate) enum Family {
    /// It has no answer until it ends.
    Direct,
    FullWidth(Settings),
    Sampled(Sampling),
}

/// Other programs' names for the methods, without their punctuation.
const SYNONYMS: &[(&str, &[Method])] = &[
    ("cfrplus", &[Method::CfrPlus]),
    ("pcfr", &[Method::PcfrPlus]),
    ("pcfrplus", &[Method::PcfrPlus]),
    ("predictivecfr", &[Method::PcfrPlus]),
    ("predictivecfrplus", &[Method::PcfrPlus]),
    ("discountedcfr", &[Method::Dcfr]),
    ("lcfr", &[Method::LinearCfr]),
    ("vanilla", &[Method::Cfr]),
    ("lcp", &[Method::Lemke]),
    ("lemkehowson", &[Method::Lemke]),
    ("exact", &[Method::Lp, Method::Lemke]),
    ("simplex", &[Method::Lp]),
    ("sequenceformlp", &[Method::Lp]),
    ("qre", &[Method::Logit]),
    ("quantalresponse", &[Method::Logit]),
    ("homotopy", &[Method::Logit]),
    ("mccfr", SAMPLERS),
    ("montecarlocfr", SAMPLERS),
    ("chancesampling", &[Method::MccfrChance]),
    ("externalsampling", &[Method::MccfrExternal]),
    ("externalsamplingmccfr", &[Method::MccfrExternal]),
    ("esmccfr", &[Method::MccfrExternal]),
    ("outcomesampling", &[Method::MccfrOutcome]),
    ("outcomesamplingmccfr", &[Method::MccfrOutcome]),
    ("osmccfr", &[Method::MccfrOutcome]),
];
const SAMPLERS: &[Method] = &[
    Method::MccfrChance,
    Method::MccfrExternal,
    Method::MccfrOutcome,
];

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Lp,
        Self::LpFloat,
        Self::NormalFormLp,
        Self::Lemke,
        Self::Cfr,
        Self::CfrPlus,
        Self::LinearCfr,
        Self::Dcfr,
        Self::PcfrPlus,
        Self::MccfrChance,
        Self::MccfrExternal,
        Self::MccfrOutcome,
        Self::Logit,
    ];

    /// Its name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lp => "lp",
            Self::LpFloat => "lp-float",
            Self::NormalFormLp => "normal-form-lp",
            Self::Lemke => "lemke",
            Self::Cfr => "cfr",
            Self::CfrPlus => "cfr+",
            Self::LinearCfr => "linear-cfr",
            Self::Dcfr => "dcfr",
            Self::PcfrPlus => "pcfr+",
            Self::MccfrChance => "mccfr-chance",
            Self::MccfrExternal => "mccfr-external",
            Self::MccfrOutcome => "mccfr-outcome",
            Self::Logit => "logit",
        }
    }

    /// Whether it improves its answer step by step, and so has one whenever it is stopped.
    pub fn is_iterative(self) -> bool {
        !matches!(self.family(), Family::Direct)
    }

    pub(crate) fn is_sampled(self) -> bool {
        matches!(self.family(), Family::Sampled(_))
    }

    pub(crate) fn is_full_width(self) -> bool {
        matches!(self.family(), Family::FullWidth(_))
    }

    pub(crate) fn family(self) -> Family {
        match self {
            Self::Lp | Self::LpFloat | Self::NormalFormLp | Self::Lemke | Self::Logit => {
                Family::Direct
            }
            Self::Cfr => Family::FullWidth(Settings::vanilla()),
            Self::CfrPlus => Family::FullWidth(Settings::plus()),
            Self::LinearCfr => Family::FullWidth(Settings::linear()),
            Self::Dcfr => Family::FullWidth(Settings::discounted()),
            Self::PcfrPlus => Family::FullWidth(Settings::predictive_plus()),
            Self::MccfrChance => Family::Sampled(Sampling::chance()),
            Self::MccfrExternal => Family::Sampled(Sampling::external()),
            Self::MccfrOutcome => Family::Sampled(Sampling::outcome()),
        }
    }

    pub(super) fn is_exact(self) -> bool {
        matches!(self, Self::Lp | Self::NormalFormLp | Self::Lemke)
    }

    /// Ranks the default methods by how many games they accept.
    pub(super) fn generality(self) -> u8 {
        match self {
            Self::Lp => 0,
            Self::Lemke => 1,
            Self::Logit => 2,
            _ => 3,
        }
    }

    /// An iterative method's iterations when it is given no stop rule.
    pub(super) fn usual_iterations(self) -> u64 {
        match self {
            // Each of their iterations sees only a small part of the tree.
            Self::MccfrExternal | Self::MccfrOutcome => 100_000,
            _ => Driver::DEFAULT_ITERATIONS,
        }
    }

    fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|known| known.name() == name)
    }

    /// The methods that an unknown `name` may mean.
    fn suggestions(name: &str) -> Vec<Self> {
        let bare: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
        if let Some((_, methods)) = SYNONYMS.iter().find(|(synonym, _)| *synonym == bare) {
            return methods.to_vec();
        }
        let unknown = UnknownName::new("solver", name, Self::ALL.iter().map(|known| known.name()));
        let nearest = unknown.nearest.as_deref().and_then(Self::named);
        nearest.into_iter().collect()
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Reads a method's name, in any case and with `_` or a space for `-`.
impl FromStr for Method {
    type Err = SolverError;

    fn from_str(given: &str) -> Result<Self, SolverError> {
        let name = normalize(given);
        Self::named(&name).ok_or_else(|| SolverError::UnknownMethod {
            given: given.to_owned(),
            suggestions: Self::suggestions(&name),
        })
    }
}
