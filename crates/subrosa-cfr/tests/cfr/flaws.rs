//! Sampling reports what a compile reports.

use subrosa_cfr::{CfrError, Mccfr};
use subrosa_core::{Driver, FlawKind, Game, GameError, Rational, Turn, compile};
use subrosa_testkit::{Tree, TreeNode, q};

use crate::sampled::samplers;

/// Matching pennies in which the second player's actions depend on the coin that they cannot see.
struct Shifting([[char; 2]; 2]);

impl Game for Shifting {
    type State = Vec<char>;
    type Action = char;
    type Infoset = ();

    fn num_players(&self) -> usize {
        2
    }
    fn root(&self) -> Vec<char> {
        Vec::new()
    }
    fn turn(&self, coins: &Vec<char>) -> Turn {
        match coins.len() {
            2 => Turn::Terminal,
            player => Turn::Player(player),
        }
    }
    fn actions(&self, coins: &Vec<char>, actions: &mut Vec<char>) {
        actions.extend(self.0[usize::from(coins[..] == ['T'])]);
    }
    fn apply(&self, coins: &mut Vec<char>, side: char) {
        coins.push(side);
    }
    fn infoset(&self, _: &Vec<char>) {}
    fn payoff(&self, coins: &Vec<char>, player: usize) -> Rational {
        u8::from((coins[0] == coins[1]) == (player == 0)).into()
    }
}

/// The kind of flaw that the compile finds, once every sampler has given the very same error.
fn flaw_of<G: Game>(game: &G) -> FlawKind {
    let error = compile(game).unwrap_err();
    for sampling in samplers() {
        let run = Driver::new().run(&mut Mccfr::new(game, sampling).unwrap());
        assert_eq!(run.unwrap_err(), CfrError::Game(error.clone()));
    }
    let GameError::Flawed(flaw) = error else {
        panic!("{error}");
    };
    flaw.kind
}

#[test]
fn actions_that_change_within_a_set_are_a_flaw_but_not_within_a_bucket() {
    for other in [['T', 'H'], ['H', 'X']] {
        let game = Shifting([['H', 'T'], other]);
        assert_eq!(flaw_of(&game), FlawKind::ActionsDiffer("()".to_owned()));
        for sampling in samplers() {
            let mut solver = Mccfr::bucketed(&game, sampling, "one", |_: &_| ()).unwrap();
            assert_eq!(Driver::new().run(&mut solver).unwrap().iterations, 1_000);
        }
    }
}

#[test]
fn sampling_takes_probabilities_that_are_off_only_by_rounding() {
    let mut game = Tree::new(2);
    let leaf = game.leaf(&[0, 0]);
    game.add(TreeNode::Chance(vec![(leaf, q("0.333333333333")); 3]));
    for sampling in samplers() {
        let mut solver = Mccfr::new(&game, sampling).unwrap();
        assert_eq!(Driver::new().run(&mut solver).unwrap().iterations, 1_000);
    }
}
