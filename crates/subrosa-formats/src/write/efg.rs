//! A game's tree, one node a line, with full descriptions every time and payoffs on leaves only.

use std::io::Write;

use foldhash::{HashMap, HashSet};
use subrosa_core::{Game, Node, Rational, Walk};

use super::words::{clean, distinct, header, number};
use super::{ExportError, Exporter};

pub(super) fn write<G: Game>(
    exporter: &Exporter,
    game: &G,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    writeln!(out, "EFG 2 {}\n\"\"", header(&exporter.title, game))?;
    let players = game.num_players();
    let mut walk = Walk::new(game, exporter.limits, exporter.control.clone());
    let (mut sets, mut names) = (vec![Vec::new(); players], vec![HashSet::default(); players]);
    let (mut outcomes, mut payoffs, mut chance_nodes) = (
        HashMap::<Vec<Rational>, String>::default(),
        Vec::new(),
        0_u64,
    );
    while let Some(node) = walk.advance()? {
        match node {
            Node::Decision {
                player, infoset, ..
            } => {
                if infoset == sets[player].len() {
                    let name = Some(clean(&game.infoset_label(&game.infoset(walk.state()))))
                        .filter(|name| names[player].insert(name.clone()));
                    let actions: String = labels(game, walk.actions().iter().copied())
                        .map(|label| format!("\"{label}\" "))
                        .collect();
                    sets[player].push(format!(
                        "p \"\" {} {} \"{}\" {{ {actions}}} 0\n",
                        player + 1,
                        infoset + 1,
                        name.unwrap_or_default()
                    ));
                }
                out.write_all(sets[player][infoset].as_bytes())?;
            }
            Node::Chance => {
                chance_nodes += 1;
                write!(out, "c \"\" {chance_nodes} \"\" {{ ")?;
                for (label, (_, odds)) in
                    labels(game, walk.outcomes().iter().map(|(action, _)| *action))
                        .zip(walk.outcomes())
                {
                    write!(out, "\"{label}\" {} ", number(odds))?;
                }
                out.write_all(b"} 0\n")?;
            }
            Node::Terminal => {
                payoffs.clear();
                payoffs.extend((0..players).map(|player| game.payoff(walk.state(), player)));
                if !outcomes.contains_key(&payoffs) {
                    let (index, listed) = (
                        outcomes.len() + 1,
                        payoffs.iter().map(number).collect::<Vec<_>>().join(" "),
                    );
                    outcomes.insert(
                        payoffs.clone(),
                        format!("t \"\" {index} \"o{index}\" {{ {listed} }}\n"),
                    );
                }
                out.write_all(outcomes[&payoffs].as_bytes())?;
            }
        }
    }
    Ok(out.flush()?)
}

fn labels<G: Game>(
    game: &G,
    actions: impl Iterator<Item = G::Action>,
) -> impl Iterator<Item = String> {
    distinct(
        actions.map(|action| game.action_label(action)),
        HashSet::default(),
    )
}
