//! A game whose rules are Python's methods, for one walk that records its tree.
//!
//! The methods of [`subrosa::Game`] cannot fail, and Python's can. So a state is examined whole
//! when it is made, and one at which Python failed gives the turn to a player who does not exist.
//! The walk ends there with the history, which says where the fault is.

mod examiner;
mod fault;

use std::cell::RefCell;
use std::rc::Rc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use subrosa::formats::FileGame;
use subrosa::{Control, FlawKind, Limits, Rational, Turn};

use crate::errors::{self, GameError, without_panic};
use crate::game::Game;
use crate::options::Options;
use crate::progress::Reporter;
use examiner::{Action, Examiner, Methods, Node};
use fault::Fault;

/// Python visits a node in several microseconds, so this is a walk of a minute or two.
const USUAL_NODES: u64 = 10_000_000;
/// A state often holds the whole play so far, so memory grows with the square of the depth.
const USUAL_DEPTH: u64 = 10_000;
/// The player whose turn it is at a state where Python failed.
const NOBODY: usize = usize::MAX;

/// Walks the game that `methods` describe.
#[pyfunction]
pub(crate) fn record<'py>(methods: Methods<'py>, keywords: Bound<'py, PyDict>) -> PyResult<Game> {
    let py = keywords.py();
    let mut options = Options::new(keywords);
    let limits = options.limits(Limits::new().nodes(USUAL_NODES).depth(USUAL_DEPTH))?;
    let reporter = Reporter::new("recording", &mut options)?;
    let constant_sum = options.flag("constant_sum")?.unwrap_or(false);
    // Python's methods run on the caller's thread, however many are allowed.
    options.count("threads")?;
    options.finish()?;

    without_panic(|| {
        let mut examiner = Examiner::new(methods, limits, reporter);
        let rules = Rules {
            root: Rc::new(examiner.root()),
            examiner: RefCell::new(examiner),
            last_fault: RefCell::new(None),
        };
        let tree = FileGame::record(&rules, limits, Control::new());
        rules.examiner.into_inner().finish()?;
        match (tree, rules.last_fault.into_inner()) {
            (Ok(tree), _) => py.detach(|| Game::recorded(tree, constant_sum)),
            (Err(subrosa::GameError::Flawed(flaw)), Some(fault))
                if flaw.kind == FlawKind::UnknownPlayer(NOBODY) =>
            {
                Err(fault.to_exception(py, &flaw.history))
            }
            (Err(subrosa::GameError::Flawed(flaw)), _)
                if matches!(flaw.kind, FlawKind::ImperfectRecall(_)) =>
            {
                let error = GameError::new_err(flaw.to_string());
                error.value(py).setattr("_lacks_recall", true)?;
                Err(error)
            }
            (Err(error), _) => Err(errors::of_game(error)),
        }
    })
}

struct Rules<'py> {
    root: Rc<Node<'py>>,
    examiner: RefCell<Examiner<'py>>,
    /// That of the last failed state whose turn was asked for.
    last_fault: RefCell<Option<Rc<Fault>>>,
}

impl<'py> subrosa::Game for Rules<'py> {
    type State = Rc<Node<'py>>;
    type Action = Action;
    type Infoset = usize;

    fn num_players(&self) -> usize {
        self.examiner.borrow().players().len()
    }

    fn root(&self) -> Self::State {
        Rc::clone(&self.root)
    }

    fn turn(&self, node: &Self::State) -> Turn {
        match &**node {
            Node::Decision { player, .. } => Turn::Player(*player),
            Node::Chance { .. } => Turn::Chance,
            Node::Terminal(_) => Turn::Terminal,
            Node::Failed(fault) => {
                self.last_fault.replace(Some(Rc::clone(fault)));
                Turn::Player(NOBODY)
            }
        }
    }

    fn actions(&self, node: &Self::State, actions: &mut Vec<Action>) {
        if let Node::Decision { offer, .. } = &**node {
            actions.extend(offer.actions());
        }
    }

    fn outcomes(&self, node: &Self::State, outcomes: &mut Vec<(Action, Rational)>) {
        if let Node::Chance {
            offer,
            probabilities,
        } = &**node
        {
            outcomes.extend(offer.actions().zip(probabilities.iter().cloned()));
        }
    }

    fn apply(&self, node: &mut Self::State, action: Action) {
        if let Node::Decision { offer, .. } | Node::Chance { offer, .. } = &**node {
            *node = Rc::new(self.examiner.borrow_mut().child(offer, action));
        }
    }

    fn infoset(&self, node: &Self::State) -> usize {
        match &**node {
            Node::Decision { infoset, .. } => *infoset,
            _ => unreachable!("only a decision has an information set"),
        }
    }

    fn payoff(&self, node: &Self::State, player: usize) -> Rational {
        match &**node {
            Node::Terminal(payoffs) => payoffs[player].clone(),
            _ => unreachable!("only a leaf has payoffs"),
        }
    }

    fn player_name(&self, player: usize) -> String {
        self.examiner.borrow().players()[player].clone()
    }

    fn action_label(&self, action: Action) -> String {
        self.examiner.borrow().action_label(action).to_owned()
    }

    fn infoset_label(&self, infoset: &usize) -> String {
        self.examiner.borrow().infoset(*infoset).label.clone()
    }

    fn infoset_name(&self, _: usize, infoset: &usize) -> Option<String> {
        self.examiner.borrow().infoset(*infoset).name.clone()
    }
}
