//! Asks a Python game's methods all about one state, and checks their answers.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::time::Instant;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyInt, PyString, PyTuple};
use subrosa::{FlawKind, Limit, Limits, Progress, Rational};

use super::fault::Fault;
use crate::numbers::{Number, excerpt};
use crate::progress::Reporter;
use crate::work::TICK;

/// The states or moves between two looks at signals and at the clock.
const BATCH: usize = 256;

type Object<'py> = Bound<'py, PyAny>;

/// The class `Methods` of the Python half.
#[derive(FromPyObject)]
pub(crate) struct Methods<'py> {
    players: Vec<String>,
    root: Object<'py>,
    chance: Object<'py>,
    terminal: Object<'py>,
    turn: Object<'py>,
    actions: Object<'py>,
    outcomes: Object<'py>,
    apply: Object<'py>,
    infoset: Object<'py>,
    payoff: Object<'py>,
    action_label: Object<'py>,
    infoset_label: Object<'py>,
    infoset_name: Object<'py>,
}

pub(super) enum Node<'py> {
    Decision {
        player: usize,
        infoset: usize,
        offer: Offer<'py>,
    },
    Chance {
        offer: Offer<'py>,
        probabilities: Rc<[Rational]>,
    },
    Terminal(Vec<Rational>),
    Failed(Rc<Fault>),
}

/// A state and its moves.
pub(super) struct Offer<'py> {
    state: Object<'py>,
    /// Each move with its number, which equal moves share throughout the game.
    moves: Vec<(Object<'py>, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Action {
    number: usize,
    /// Its place in its [`Offer`].
    position: usize,
}

impl Offer<'_> {
    pub(super) fn actions(&self) -> impl Iterator<Item = Action> {
        let numbers = self.moves.iter().map(|&(_, number)| number);
        (0..)
            .zip(numbers)
            .map(|(position, number)| Action { number, position })
    }
}

pub(super) struct Infoset {
    pub(super) label: String,
    pub(super) name: Option<String>,
}

pub(super) struct Examiner<'py> {
    py: Python<'py>,
    methods: Methods<'py>,
    limits: Limits,
    /// From a move to its index in `action_labels`.
    action_numbers: Bound<'py, PyDict>,
    action_labels: Vec<String>,
    /// For each player, from a key to its index in `infosets`.
    infoset_numbers: Vec<Bound<'py, PyDict>>,
    infosets: Vec<Infoset>,
    /// From the bits of floats to the probabilities that they stand for, which are slow to find.
    distributions: HashMap<Vec<u64>, Rc<[Rational]>>,
    states: usize,
    reporter: Reporter<'py>,
    last_report: Instant,
    /// Once this is set, no method is called again.
    stop: Option<PyErr>,
}

impl<'py> Examiner<'py> {
    pub(super) fn new(methods: Methods<'py>, limits: Limits, reporter: Reporter<'py>) -> Self {
        let py = methods.root.py();
        Self {
            py,
            limits,
            action_numbers: PyDict::new(py),
            action_labels: Vec::new(),
            infoset_numbers: methods.players.iter().map(|_| PyDict::new(py)).collect(),
            infosets: Vec::new(),
            distributions: HashMap::new(),
            states: 0,
            reporter,
            last_report: Instant::now(),
            stop: None,
            methods,
        }
    }

    pub(super) fn players(&self) -> &[String] {
        &self.methods.players
    }

    pub(super) fn action_label(&self, action: Action) -> &str {
        &self.action_labels[action.number]
    }

    pub(super) fn infoset(&self, number: usize) -> &Infoset {
        &self.infosets[number]
    }

    pub(super) fn root(&mut self) -> Node<'py> {
        let examined = self.examine(self.methods.root.clone());
        examined.unwrap_or_else(|fault| self.failed(fault))
    }

    pub(super) fn child(&mut self, offer: &Offer<'py>, action: Action) -> Node<'py> {
        let state = self.apply(offer, action);
        let examined = state.and_then(|state| self.examine(state));
        examined.unwrap_or_else(|fault| self.failed(fault))
    }

    /// Raises what stopped the walk, or else reports its end.
    pub(super) fn finish(self) -> PyResult<()> {
        match self.stop {
            Some(reason) => Err(reason),
            None => self.report(),
        }
    }

    fn failed(&mut self, fault: Fault) -> Node<'py> {
        let reason = match &fault {
            Fault::Stopped(reason) => Some(reason),
            // `KeyboardInterrupt` and `SystemExit` are no fault of the method that they came through.
            Fault::Raised(_, error) if !error.is_instance_of::<PyException>(self.py) => Some(error),
            _ => None,
        };
        if let Some(reason) = reason {
            self.stop = Some(reason.clone_ref(self.py));
        }
        Node::Failed(Rc::new(fault))
    }

    fn report(&self) -> PyResult<()> {
        self.reporter.note(Progress::Nodes(self.states as u64));
        self.reporter.show()
    }

    /// Lets signals and other threads through, which methods that are written in C never do.
    fn pause(&mut self) -> Result<(), Fault> {
        self.py.check_signals().map_err(Fault::Stopped)?;
        if self.last_report.elapsed() >= TICK {
            self.py.detach(|| ());
            self.report().map_err(Fault::Stopped)?;
            self.last_report = Instant::now();
        }
        Ok(())
    }

    fn apply(&self, offer: &Offer<'py>, action: Action) -> Result<Object<'py>, Fault> {
        if let Some(reason) = &self.stop {
            return Err(Fault::Stopped(reason.clone_ref(self.py)));
        }
        let arguments = (&offer.state, &offer.moves[action.position].0);
        let next = self.methods.apply.call1(arguments);
        let next = next.map_err(Fault::by("apply"))?;
        let returned = match &next {
            next if next.is_none() => "None",
            next if next.is(&offer.state) => "the state that it was given",
            _ => return Ok(next),
        };
        Err(Fault::Returned(format!(
            "apply() returned {returned}; it must return a new state, and leave the old one as it is"
        )))
    }

    fn examine(&mut self, state: Object<'py>) -> Result<Node<'py>, Fault> {
        self.states += 1;
        if self.states.is_multiple_of(BATCH) {
            self.pause()?;
        }
        let turn = self.methods.turn.call1((&state,));
        let turn = turn.map_err(Fault::by("turn"))?;
        if turn.is(&self.methods.terminal) {
            return self.leaf(&state);
        }
        if turn.is(&self.methods.chance) {
            return self.chance(state);
        }
        let players = self.players().len();
        match turn.extract::<usize>() {
            Ok(player) if player < players && !turn.is_instance_of::<PyBool>() => {
                self.decision(state, player)
            }
            _ => Err(Fault::Returned(format!(
                "turn() returned {}; it must return a player's index from 0 to {}, \
                 subrosa.CHANCE or subrosa.TERMINAL",
                excerpt(&turn),
                players - 1
            ))),
        }
    }

    fn leaf(&self, state: &Object<'py>) -> Result<Node<'py>, Fault> {
        let mut payoffs = Vec::with_capacity(self.players().len());
        for player in 0..self.players().len() {
            let payoff = self.methods.payoff.call1((state, player));
            let payoff = Number::of(&payoff.map_err(Fault::by("payoff"))?).map_err(|problem| {
                Fault::Returned(format!("payoff() for player index {player} {problem}"))
            })?;
            payoffs.push(payoff.into_payoff());
        }
        Ok(Node::Terminal(payoffs))
    }

    fn decision(&mut self, state: Object<'py>, player: usize) -> Result<Node<'py>, Fault> {
        let listed = self.methods.actions.call1((&state,));
        let listed = listed.map_err(Fault::by("actions"))?;
        let moves = self.items("actions", &listed)?;
        let known_sets = self.infosets.len();
        let infoset = self.infoset_number(&state, player)?;
        let offer = self.offer("actions", state, moves)?;
        // The walk checks that a set's later nodes offer what its first does.
        if infoset == known_sets {
            let mut seen = HashSet::new();
            if let Some(twice) = offer.actions().find(|action| !seen.insert(action.number)) {
                let flaw = FlawKind::RepeatedAction(self.action_label(twice).to_owned());
                return Err(Fault::Returned(flaw.to_string()));
            }
        }
        Ok(Node::Decision {
            player,
            infoset,
            offer,
        })
    }

    fn chance(&mut self, state: Object<'py>) -> Result<Node<'py>, Fault> {
        let listed = self.methods.outcomes.call1((&state,));
        let mut listed = listed.map_err(Fault::by("outcomes"))?;
        if let Ok(table) = listed.cast::<PyDict>() {
            listed = table.items().into_any();
        }
        let mut moves = Vec::new();
        let mut given = Vec::new();
        for item in self.items("outcomes", &listed)? {
            let is_text = item.is_instance_of::<PyString>();
            let pair = item.extract::<[Object<'py>; 2]>().ok();
            let Some([outcome, probability]) = pair.filter(|_| !is_text) else {
                return Err(Fault::Returned(format!(
                    "outcomes() gave {}, which is not a pair of an outcome and its probability",
                    excerpt(&item)
                )));
            };
            given.push(Number::of(&probability).map_err(|problem| {
                let outcome = excerpt(&outcome);
                Fault::Returned(format!(
                    "the probability of the outcome {outcome} {problem}"
                ))
            })?);
            moves.push(outcome);
        }
        Ok(Node::Chance {
            probabilities: self.distribution(given)?,
            offer: self.offer("outcomes", state, moves)?,
        })
    }

    /// Exact probabilities as they are, or those that a list with any float in it stands for.
    fn distribution(&mut self, given: Vec<Number>) -> Result<Rc<[Rational]>, Fault> {
        if given
            .iter()
            .all(|number| matches!(number, Number::Exact(_)))
        {
            return Ok(given.into_iter().map(Number::into_payoff).collect());
        }
        let floats: Vec<f64> = given.iter().map(Number::to_f64).collect();
        let bits: Vec<u64> = floats.iter().map(|float| float.to_bits()).collect();
        if let Some(known) = self.distributions.get(&bits) {
            return Ok(Rc::clone(known));
        }
        let exact = Rational::from_probabilities(&floats)
            .map_err(|error| Fault::Returned(format!("outcomes(): {error}")))?;
        Ok(Rc::clone(
            self.distributions.entry(bits).or_insert(exact.into()),
        ))
    }

    /// The items of what `method` returned, which may be a generator without end.
    fn items(
        &mut self,
        method: &'static str,
        listed: &Object<'py>,
    ) -> Result<Vec<Object<'py>>, Fault> {
        let Ok(iterator) = listed.try_iter() else {
            let sentence = format!("{method}() returned {}, which is no list", excerpt(listed));
            return Err(Fault::Returned(sentence));
        };
        let mut items = Vec::new();
        for item in iterator {
            items.push(item.map_err(Fault::by(method))?);
            if items.len().is_multiple_of(BATCH) {
                self.pause()?;
                let checked = self.limits.check(Limit::Nodes, items.len() as u64);
                checked.map_err(Fault::TooLarge)?;
            }
        }
        Ok(items)
    }

    fn offer(
        &mut self,
        method: &str,
        state: Object<'py>,
        offered: Vec<Object<'py>>,
    ) -> Result<Offer<'py>, Fault> {
        let mut moves = Vec::with_capacity(offered.len());
        for action in offered {
            let key = self.action_key(&action)?;
            let next = self.action_labels.len();
            let label = || text_from("action_label", self.methods.action_label.call1((&action,)));
            let (number, new) = numbered(&self.action_numbers, &key, next, label, || {
                format!("{method}() gave the move {}", excerpt(&action))
            })?;
            self.action_labels.extend(new);
            moves.push((action, number));
        }
        Ok(Offer { state, moves })
    }

    /// `True`, `1` and members of two `IntEnum`s are all equal, but each has a label of its own.
    fn action_key(&self, action: &Object<'py>) -> Result<Object<'py>, Fault> {
        if action.is_exact_instance_of::<PyInt>()
            || action.is_exact_instance_of::<PyString>()
            || action.is_exact_instance_of::<PyTuple>()
        {
            return Ok(action.clone());
        }
        let pair = PyTuple::new(self.py, [action.get_type().as_any(), action]);
        pair.map(Bound::into_any).map_err(Fault::Stopped)
    }

    fn infoset_number(&mut self, state: &Object<'py>, player: usize) -> Result<usize, Fault> {
        let key = self.methods.infoset.call1((state,));
        let key = key.map_err(Fault::by("infoset"))?;
        let describe = || {
            let label = text_from("infoset_label", self.methods.infoset_label.call1((&key,)))?;
            let name = match self.methods.infoset_name.call1((player, &key)) {
                Ok(name) if name.is_none() => None,
                name => Some(text_from("infoset_name", name)?),
            };
            Ok(Infoset { label, name })
        };
        let numbers = &self.infoset_numbers[player];
        let (number, new) = numbered(numbers, &key, self.infosets.len(), describe, || {
            format!("infoset() returned {}", excerpt(&key))
        })?;
        self.infosets.extend(new);
        Ok(number)
    }
}

/// The number of `key`. A new key gets `next`, and comes with what `describe` says of it.
/// `origin` says where the key came from, in case it cannot be hashed.
fn numbered<T>(
    numbers: &Bound<'_, PyDict>,
    key: &Object<'_>,
    next: usize,
    describe: impl FnOnce() -> Result<T, Fault>,
    origin: impl Fn() -> String,
) -> Result<(usize, Option<T>), Fault> {
    let unhashable = |error: PyErr| {
        if !error.is_instance_of::<PyException>(key.py()) {
            return Fault::Stopped(error);
        }
        Fault::Returned(format!(
            "{}, which cannot be hashed ({error}); use a string or a tuple",
            origin()
        ))
    };
    if let Some(number) = numbers.get_item(key).map_err(unhashable)? {
        return Ok((number.extract().map_err(Fault::Stopped)?, None));
    }
    let description = describe()?;
    numbers.set_item(key, next).map_err(unhashable)?;
    Ok((next, Some(description)))
}

fn text_from(method: &'static str, returned: PyResult<Object<'_>>) -> Result<String, Fault> {
    let returned = returned.map_err(Fault::by(method))?;
    match returned.cast::<PyString>() {
        Ok(text) => Ok(text.to_string_lossy().into_owned()),
        Err(_) => Err(Fault::Returned(format!(
            "{method}() returned {}, which is not a string",
            excerpt(&returned)
        ))),
    }
}
