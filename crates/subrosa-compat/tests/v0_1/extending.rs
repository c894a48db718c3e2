//! Each trait that a user may implement, with only the items that it requires.

use std::convert::Infallible;
use std::io;

use subrosa::arena::{Arena, Experiment, Person};
use subrosa::cfr::{Buckets, Mccfr, Sampling};
use subrosa::checkpoint::{CheckpointError, Decoder, Encoder, Resumable};
use subrosa::deeprole::{Evaluator, Situation, Solver, Stage};
use subrosa::search::{Prior, Rollout, Search, Settings};
use subrosa::{
    Agent, Control, Drawable, Driver, Fingerprint, Game, Iterative, Limits, Maker, Node, Observed, Random,
    Rational, Roles, Step, View, Walk, Weighted, compile,
};

use crate::{Outcome, Pennies};

type Coins = [Option<bool>; 2];

impl Observed for Pennies {
    type Observation = ();

    fn observe(&self, _: &Coins, _: bool, _: usize) -> Option<()> {
        Some(())
    }
}

impl Drawable for Pennies {
    type Belief = Weighted<Option<bool>>;

    fn belief(&self, view: &View<Self>) -> Self::Belief {
        let shown = Weighted::new([(Some(true), 1.0), (Some(false), 1.0)]);
        shown.filter(|_| !view.observations().is_empty()).unwrap_or(Weighted::only(None))
    }
    fn draw(&self, belief: &Self::Belief, random: &mut Random, moves: Option<&mut Vec<bool>>) -> Coins {
        let first = *belief.draw(random);
        moves.into_iter().for_each(|moves| moves.extend(first));
        [first, None]
    }
}

impl Roles for Pennies {
    fn sides(&self) -> Vec<String> {
        vec!["even".to_owned(), "odd".to_owned()]
    }
    fn side(&self, _: &Coins, seat: usize) -> String {
        self.sides().swap_remove(seat)
    }
    fn role(&self, coins: &Coins, seat: usize) -> String {
        self.side(coins, seat)
    }
    fn ending(&self, coins: &Coins) -> String {
        self.side(coins, usize::from(coins[0] != coins[1]))
    }
}

/// It always shows heads, and expects them.
#[derive(Clone)]
struct Heads;

impl Agent<Pennies> for Heads {
    fn act(&mut self, _: &Pennies, _: &View<Pennies>, _: &mut Random) -> bool {
        true
    }
}

impl Prior<Pennies> for Heads {
    type Belief = ();

    fn belief(&mut self, _: &Pennies, _: &View<Pennies>) {}
    fn draw(&mut self, _: &Pennies, _: &(), _: &mut Random, _: Option<&mut Vec<bool>>) -> Coins {
        [Some(true), None]
    }
}

impl Rollout<Pennies> for Heads {
    fn choose(&mut self, _: &Pennies, _: &Coins, _: usize, _: &[bool], _: &mut Random) -> bool {
        true
    }
}

impl Person for Heads {
    fn choose(&mut self, _: &[String], _: &[String], hint: &mut dyn FnMut() -> usize) -> Option<usize> {
        Some(hint())
    }
    fn finish(&mut self, _: &[String], payoffs: &[Rational]) {
        assert_eq!(payoffs[0], Rational::from(3));
    }
}

impl Buckets<Pennies> for Heads {
    type Key = ();

    fn key(&self, _: &Pennies, _: &Coins) {}
    fn label(&self, _: &Pennies, _: &()) -> String {
        "all".to_owned()
    }
}

/// Evil wins whatever comes next.
struct Gloom;

impl Evaluator for Gloom {
    fn evaluate(&mut self, _: Stage, _: usize, _: &[f32], wins: &mut [f32]) {
        wins.fill(0.0);
    }
}

struct Counter(u64);

impl Iterative for Counter {
    type Error = Infallible;

    fn step(&mut self, _: &Control) -> Result<Step, Infallible> {
        self.0 += 1;
        Ok(Step::Done)
    }
    fn iterations(&self) -> u64 {
        self.0
    }
    fn nash_conv(&self) -> Option<f64> {
        None
    }
}

impl Resumable for Counter {
    fn fingerprints(&self) -> Vec<Fingerprint> {
        vec![Fingerprint::of_tree(&Pennies)]
    }
    fn settings(&self) -> String {
        "counter".to_owned()
    }
    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        out.integer(self.0)
    }
    fn decode(&mut self, mut input: Decoder<'_>) -> Result<(), CheckpointError> {
        self.0 = input.integer()?;
        Ok(())
    }
}

#[test]
fn agents_and_their_parts() -> Outcome {
    let mut search = Search::new(Settings::single_observer().iterations(20))?.prior(Heads).rollout(Heads);
    assert!(!search.act(&Pennies, &View::after(&Pennies, 1, &[false])?, &mut Random::new(0)));

    let arena = Arena::new(Experiment::new("pennies", ["heads"]).seat(0, "heads")).table(
        "pennies",
        Pennies,
        [("heads", Maker::cloning(Heads))],
    )?;
    assert_eq!(arena.sit(0, &mut Heads)?.ok_or("left")?.ending.as_deref(), Some("even"));
    assert_eq!(Solver::default().solve(&Situation::opening(), &mut Gloom).wins(), 0.0);
    Ok(())
}

#[test]
fn solvers_and_their_parts() -> Outcome {
    let folder = tempfile::tempdir()?;
    let run = |iterations| {
        Driver::new().iterations(iterations).run_with_checkpoint(&mut Counter(0), folder.path().join("count"))
    };
    assert_eq!((run(5)?.iterations, run(9)?.earlier_iterations), (5, 5));
    assert_eq!(
        Driver::new().run(&mut Mccfr::bucketed(&Pennies, Sampling::chance(), "all", Heads)?)?.iterations,
        Driver::DEFAULT_ITERATIONS
    );

    let (mut walk, mut leaves) = (Walk::new(&Pennies, Limits::new(), Control::new()), 0);
    while let Some(node) = walk.advance()? {
        match node {
            Node::Decision { player, .. } => assert_eq!(Pennies.turn(walk.state()).player(), Some(player)),
            Node::Chance => unreachable!(),
            Node::Terminal => leaves += 1,
        }
    }
    let form = compile(&Pennies)?;
    let (table, treeplex) = (form.payoffs(), form.treeplex(0));
    let total: f64 = table.entries().map(|entry| table.coefficients::<f64>()[entry.coefficient(0)]).sum();
    assert_eq!((leaves, total, treeplex.sequences(0), treeplex.parent(0)), (4, 2.0, 1..3, 0));
    Ok(())
}
