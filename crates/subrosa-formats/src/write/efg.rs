//! A game's tree, one node a line, with full descriptions every time and payoffs on leaves only.

use std::io::{self, Write};

use foldhash::{HashMap, HashSet};
use subrosa_core::{Game, Node, Rational, Walk};

use super::warning::Warnings;
use super::words::{claim, clean, distinct, header, number, quoted};
use super::{Exporter, Written};

pub(super) fn write<G: Game>(exporter: &Exporter, game: &G, out: &mut dyn Write) -> Written {
    let players = game.num_players();
    let names = (0..players).map(|player| game.player_name(player));
    let mut writer = Writer::new(&exporter.title, names.collect(), out)?;
    let mut walk = Walk::new(game, exporter.limits, exporter.control.clone());
    let mut payoffs = Vec::new();
    while let Some(node) = walk.advance()? {
        match node {
            Node::Decision {
                player, infoset, ..
            } => {
                if infoset == writer.sets[player].len() {
                    let key = game.infoset(walk.state());
                    let name = game.infoset_name(player, &key);
                    let actions = walk.actions().iter();
                    let actions = actions.map(|&action| game.action_label(action)).collect();
                    writer.describe_set(player, name, &game.infoset_label(&key), actions);
                }
                writer.decision(player, infoset)?;
            }
            Node::Chance => {
                let outcomes = walk.outcomes();
                let labels = outcomes
                    .iter()
                    .map(|&(action, _)| game.action_label(action));
                let mut probabilities = outcomes.iter().map(|(_, probability)| probability);
                writer.chance(labels.collect(), &mut probabilities)?;
            }
            Node::Terminal => {
                payoffs.clear();
                payoffs.extend((0..players).map(|player| game.payoff(walk.state(), player)));
                writer.leaf(&payoffs)?;
            }
        }
    }
    writer.out.flush()?;
    Ok(writer.warnings.into_list())
}

/// The part of the work that does not depend on the game's types.
struct Writer<'w> {
    out: &'w mut dyn Write,
    /// By player and information set, the line for any of its nodes.
    sets: Vec<Vec<String>>,
    /// By player. Gambit refuses a name that one player has twice.
    set_names: Vec<HashSet<String>>,
    /// By payoffs, the line for any leaf that has them.
    leaves: HashMap<Vec<Rational>, String>,
    chance_nodes: u64,
    warnings: Warnings,
}

impl<'w> Writer<'w> {
    fn new(title: &str, players: Vec<String>, out: &'w mut dyn Write) -> io::Result<Self> {
        let count = players.len();
        let mut warnings = Warnings::default();
        writeln!(out, "EFG 2 {}\n\"\"", header(title, players, &mut warnings))?;
        Ok(Self {
            out,
            sets: vec![Vec::new(); count],
            set_names: vec![HashSet::default(); count],
            leaves: HashMap::default(),
            chance_nodes: 0,
            warnings,
        })
    }

    /// Prepares the line for `player`'s next information set. Its label stands in for a name.
    fn describe_set(
        &mut self,
        player: usize,
        name: Option<String>,
        label: &str,
        actions: Vec<String>,
    ) {
        let set_number = self.sets[player].len() + 1;
        let taken = &mut self.set_names[player];
        let name = match name.as_deref().map(clean) {
            Some(name) if !name.is_empty() => claim(name, set_number, taken),
            _ if taken.insert(clean(label)) => clean(label),
            _ => String::new(),
        };
        let name = quoted(&name, &mut self.warnings);
        let mut line = format!("p \"\" {} {set_number} {name} {{ ", player + 1);
        for action in distinct(actions.into_iter(), HashSet::default()) {
            line += &quoted(&action, &mut self.warnings);
            line.push(' ');
        }
        self.sets[player].push(line + "} 0\n");
    }

    fn decision(&mut self, player: usize, infoset: usize) -> io::Result<()> {
        self.out.write_all(self.sets[player][infoset].as_bytes())
    }

    fn chance(
        &mut self,
        labels: Vec<String>,
        probabilities: &mut dyn Iterator<Item = &Rational>,
    ) -> io::Result<()> {
        self.chance_nodes += 1;
        write!(self.out, "c \"\" {} \"\" {{ ", self.chance_nodes)?;
        let labels = distinct(labels.into_iter(), HashSet::default());
        for (label, probability) in labels.zip(probabilities) {
            let label = quoted(&label, &mut self.warnings);
            let probability = number(probability, &mut self.warnings);
            write!(self.out, "{label} {probability} ")?;
        }
        self.out.write_all(b"} 0\n")
    }

    fn leaf(&mut self, payoffs: &[Rational]) -> io::Result<()> {
        if let Some(line) = self.leaves.get(payoffs) {
            return self.out.write_all(line.as_bytes());
        }
        let outcome = self.leaves.len() + 1;
        let mut line = format!("t \"\" {outcome} \"o{outcome}\" {{ ");
        for payoff in payoffs {
            line += &number(payoff, &mut self.warnings);
            line.push(' ');
        }
        line += "}\n";
        self.out.write_all(line.as_bytes())?;
        self.leaves.insert(payoffs.to_vec(), line);
        Ok(())
    }
}
