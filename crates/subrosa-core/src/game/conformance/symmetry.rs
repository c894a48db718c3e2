//! Checks that a game is as symmetric as it declares.
//!
//! A history is played beside its relabelling, and at each node the two must agree in all but the
//! labels. A small game is covered whole under a swap and a rotation of each class, which generate
//! all its permutations. A larger one is sampled, under a new random permutation for each play.

use foldhash::{HashMap, HashMapExt};

use super::{Conformance, Report};
use crate::game::symmetry::{classes_as_sets, members};
use crate::{
    FlawKind, GameError, History, Limit, Limits, Permutation, Random, Rational, Symmetric, Turn,
    moves,
};

impl Conformance {
    /// Checks what `game` declares through [`Symmetric`], and that no player forgets an item.
    ///
    /// The limit on nodes bounds the moves that it lists, first for the whole game and then, if
    /// those were too few, for random plays.
    ///
    /// ```
    /// use subrosa_core::conformance::Conformance;
    /// use subrosa_games::mediated::MediatedAvalon;
    /// use subrosa_games::resistance::Table;
    ///
    /// let game = MediatedAvalon::new(Table::custom(4, &[2])?, &[])?;
    /// assert!(Conformance::new().check_symmetry(&game)?.exhaustive);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first flaw found, or a play that passes the limit on depth.
    pub fn check_symmetry<G: Symmetric>(&self, game: &G) -> Result<Report, GameError> {
        let classes = classes_as_sets(&game.interchangeable()).map_err(|problem| {
            GameError::flaw(FlawKind::NotSymmetric(problem), History::default())
        })?;
        let mut mirror = Mirror {
            game,
            classes: &classes,
            limits: self.limits,
            random: Random::new(self.seed),
            recalled: HashMap::new(),
            path: Vec::new(),
            nodes: 0,
            budget: self.limits.get(Limit::Nodes),
        };
        let mut exhaustive = true;
        for generator in generators(&classes) {
            exhaustive = exhaustive && mirror.walk(&generator, false)?;
        }
        if !exhaustive {
            mirror.budget = self.limits.get(Limit::Nodes);
            for _ in 0..self.plays {
                let permutation = Permutation::random(&classes, &mut mirror.random);
                if !mirror.walk(&permutation, true)? {
                    break;
                }
            }
        }
        Ok(Report {
            nodes: mirror.nodes,
            exhaustive,
        })
    }
}

/// For each class, the swap of its first two items and the rotation of them all.
fn generators(classes: &[u64]) -> Vec<Permutation> {
    let mut generators = Vec::new();
    for &class in classes {
        let items: Vec<usize> = members(class).collect();
        let mut rotation = Permutation::identity(classes).swapped(items[0], items[1]);
        generators.push(rotation);
        for pair in items[1..].windows(2) {
            rotation = rotation.swapped(pair[0], pair[1]);
        }
        if items.len() > 2 {
            generators.push(rotation);
        }
    }
    generators
}

/// A player's last information set and their action there, or `None` before their first.
type LastMove<G> = Option<(<G as crate::Game>::Infoset, <G as crate::Game>::Action)>;

/// A walk of histories beside their relabellings.
struct Mirror<'a, G: Symmetric> {
    game: &'a G,
    classes: &'a [u64],
    limits: Limits,
    random: Random,
    /// What led each player to each of their information sets.
    recalled: HashMap<(usize, G::Infoset), LastMove<G>>,
    path: Vec<Frame<G>>,
    nodes: u64,
    /// The moves that may still be listed.
    budget: u64,
}

/// A node on the path.
struct Frame<G: Symmetric> {
    state: G::State,
    image: G::State,
    player: Option<usize>,
    moves: Vec<(G::Action, Rational)>,
    /// The moves still to play.
    untried: std::ops::Range<usize>,
}

impl<G: Symmetric> Frame<G> {
    /// The index and the action of the move that the path took from here.
    fn taken(&self) -> (usize, G::Action) {
        let index = self.untried.start - 1;
        (index, self.moves[index].0)
    }
}

impl<G: Symmetric> Mirror<'_, G> {
    /// Checks every history under `permutation`, or with `is_sample` a random one. Returns false if
    /// the budget ran out first.
    fn walk(&mut self, permutation: &Permutation, is_sample: bool) -> Result<bool, GameError> {
        self.path.clear();
        self.enter(self.game.root(), self.game.root(), permutation, is_sample)?;
        while let Some(frame) = self.path.last_mut() {
            let Some(index) = frame.untried.next() else {
                self.path.pop();
                continue;
            };
            // A sampled play always ends, so that at least one reaches the payoffs.
            if self.budget == 0 && !is_sample {
                break;
            }
            let action = frame.moves[index].0;
            let mut state = frame.state.clone();
            let mut image = frame.image.clone();
            self.game.apply(&mut state, action);
            self.game
                .apply(&mut image, self.game.permute_action(action, permutation));
            self.enter(state, image, permutation, is_sample)?;
        }
        Ok(self.budget > 0)
    }

    /// Checks a node and puts it on the path.
    fn enter(
        &mut self,
        state: G::State,
        image: G::State,
        permutation: &Permutation,
        is_sample: bool,
    ) -> Result<(), GameError> {
        self.limits.check(Limit::Depth, self.path.len() as u64)?;
        let moves = moves(self.game, &state);
        self.nodes += 1;
        self.budget = self.budget.saturating_sub(moves.len() as u64);
        if let Some(part) = self.difference(&state, &image, &moves, permutation) {
            let problem = format!("relabelling the items by {permutation:?} changes {part}");
            return Err(self.flaw(FlawKind::NotSymmetric(problem)));
        }
        let player = self.game.turn(&state).player();
        if let Some(player) = player {
            self.check_recall(player, &state, permutation)?;
        }
        let mut untried = 0..moves.len();
        if !moves.is_empty() {
            let index = self.random.below(moves.len());
            self.check_composition(player.map(|_| &state), moves[index].0, permutation)?;
            if is_sample {
                untried = index..index + 1;
            }
        }
        self.path.push(Frame {
            state,
            image,
            player,
            moves,
            untried,
        });
        Ok(())
    }

    /// The part in which `image` is not the relabelling of `state`, if there is one.
    fn difference(
        &self,
        state: &G::State,
        image: &G::State,
        offered: &[(G::Action, Rational)],
        permutation: &Permutation,
    ) -> Option<&'static str> {
        let game = self.game;
        let turn = game.turn(state);
        if turn != game.turn(image) {
            return Some("whose turn it is");
        }
        let mut expected = offered.to_vec();
        for (action, _) in &mut expected {
            *action = game.permute_action(*action, permutation);
        }
        let mut found = moves(game, image);
        expected.sort_unstable();
        found.sort_unstable();
        match turn {
            Turn::Chance => (expected != found).then_some("the outcomes or their probabilities"),
            Turn::Player(_) if expected != found => Some("the actions on offer"),
            Turn::Player(_) => {
                let relabelled = game.permute_infoset(&game.infoset(state), permutation);
                (relabelled != game.infoset(image))
                    .then_some("the information set otherwise than `permute_infoset` does")
            }
            Turn::Terminal => (0..game.num_players())
                .any(|player| game.payoff(state, player) != game.payoff(image, player))
                .then_some("the payoffs"),
        }
    }

    /// Checks that the player's last move is the same on every way to this information set, and so
    /// to its relabelling.
    fn check_recall(
        &mut self,
        player: usize,
        state: &G::State,
        permutation: &Permutation,
    ) -> Result<(), GameError> {
        let game = self.game;
        let own = self.path.iter().rfind(|frame| frame.player == Some(player));
        let last = own.map(|frame| (game.infoset(&frame.state), frame.taken().1));
        let infoset = game.infoset(state);
        let last_image = last.as_ref().map(|(infoset, action)| {
            let infoset = game.permute_infoset(infoset, permutation);
            (infoset, game.permute_action(*action, permutation))
        });
        let image = game.permute_infoset(&infoset, permutation);
        for (key, last) in [(infoset.clone(), last), (image, last_image)] {
            let earlier = self.recalled.entry((player, key)).or_insert(last.clone());
            if *earlier != last {
                return Err(self.flaw(FlawKind::ImperfectRecall(game.infoset_label(&infoset))));
            }
        }
        Ok(())
    }

    /// Checks that `first` and then a random permutation do to `action`, and to the information set
    /// of `decision`, what their product does. Code that uses a permutation backwards fails this.
    fn check_composition(
        &mut self,
        decision: Option<&G::State>,
        action: G::Action,
        first: &Permutation,
    ) -> Result<(), GameError> {
        let game = self.game;
        let second = Permutation::random(self.classes, &mut self.random);
        let both = first.then(&second);
        let in_turn = game.permute_action(game.permute_action(action, first), &second);
        let mut composes = in_turn == game.permute_action(action, &both);
        if let Some(infoset) = decision.map(|state| game.infoset(state)) {
            let in_turn = game.permute_infoset(&game.permute_infoset(&infoset, first), &second);
            composes &= in_turn == game.permute_infoset(&infoset, &both);
        }
        if composes {
            return Ok(());
        }
        Err(self.flaw(FlawKind::NotSymmetric(format!(
            "relabelling by {first:?} and then by {second:?} differs from doing both at once; \
             what belongs to `item` must go to `permutation.apply(item)`"
        ))))
    }

    fn flaw(&self, kind: FlawKind) -> GameError {
        let mut history = History::default();
        for frame in &self.path {
            let (index, action) = frame.taken();
            history.push(self.game, frame.player, index, action);
        }
        GameError::flaw(kind, history)
    }
}
