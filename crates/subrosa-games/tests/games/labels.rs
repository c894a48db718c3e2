//! Labels, which stored files hold, and names, which people read.

use std::collections::{HashMap, HashSet};

use subrosa_core::{Fingerprint, Game, Random, Turn, compile, moves};
use subrosa_games::goofspiel::Order;
use subrosa_games::resistance::Table;
use subrosa_games::secret_hitler::Rules;
use subrosa_games::voting::Role;
use subrosa_games::{
    Battleship, CustomLeduc, CustomLiarsDice, Goofspiel, Kuhn, Leduc, LiarsDice, Resistance,
    SecretHitler, VotingGame,
};

/// Checks the names of the sets with these labels, and that no two sets share one.
fn assert_names(game: &impl Game, expected: &[(&str, &str)]) {
    let form = compile(game).unwrap();
    let mut names = HashMap::new();
    for player in 0..game.num_players() {
        for infoset in form.infosets(player) {
            let label = game.infoset_label(infoset);
            let shown = game.infoset_name(player, infoset).unwrap_or(label.clone());
            names.insert(label, shown);
        }
    }
    for &(label, name) in expected {
        assert_eq!(names[label], name);
    }
    assert_eq!(names.values().collect::<HashSet<_>>().len(), names.len());
}

#[test]
fn small_games_name_their_sets_as_players_would() {
    assert_names(
        &Kuhn::new(3).unwrap(),
        &[
            ("J", "Jack"),
            ("A pass bet pass", "Ace after check, bet, fold"),
            ("Q bet bet", "Queen after bet, call"),
        ],
    );
    assert_names(
        &Leduc,
        &[
            ("Kh call raise", "King of hearts after check, bet"),
            (
                "Js call call Qh",
                "Jack of spades after check, check; board Queen of hearts",
            ),
            (
                "Qs raise raise call Ks raise",
                "Queen of spades after bet, raise, call; board King of spades after bet",
            ),
        ],
    );
    assert_names(
        &LiarsDice,
        &[("3", "Rolled 3"), ("6 1x2 2x1", "Rolled 6 after 1x2, 2x1")],
    );
    assert_names(
        &Resistance::new(Table::official(5).unwrap()),
        &[
            ("start", "start"),
            ("1,2 with spies 1,3", "Mission 1: team 1,2, spies 1,3"),
            (
                "1,2 fail; 1,3,4 pass",
                "Mission 3 after 1,2 failed and 1,3,4 passed",
            ),
        ],
    );
}

#[test]
fn games_of_other_sizes_name_their_sets_too() {
    let leduc = |players, ranks, suits| {
        let game = CustomLeduc::new(players, ranks, suits).unwrap();
        game.with_raises(1).unwrap()
    };
    assert_names(
        &leduc(3, 5, 1),
        &[
            ("Ts call raise fold", "Ten of spades after check, bet, fold"),
            ("As", "Ace of spades"),
        ],
    );
    assert_names(&leduc(2, 1, 4), &[("Jc", "Jack of clubs")]);
    assert_names(&leduc(2, 14, 1), &[("14s", "14 of spades")]);
    assert_names(
        &CustomLiarsDice::new(2, 2).unwrap(),
        &[("1,2 1x2 4x1", "Rolled 1,2 after 1x2, 4x1")],
    );
    assert_names(
        &Goofspiel::default().order(Order::Random),
        &[(
            "prize 2 bid 4 won; prize 4 bid 1 tied; prize 1",
            "Prize 1, having won 2 with 4, tied 4 with 1",
        )],
    );
    assert_names(
        &Battleship::new(2, 2, &[2, 1])
            .unwrap()
            .with_shots(2)
            .unwrap(),
        &[
            ("a1-a2", "Holding a1-a2"),
            (
                "a1-b1 b2; a2 sunk; b1",
                "Holding a1-b1 and b2 after a2 sunk, their b1",
            ),
            (
                "a1-b1 b2; a2; b1 hit; a1",
                "Holding a1-b1 and b2 after their a2, b1 hit, their a1",
            ),
        ],
    );
}

/// A digest of every label in a thousand seeded games, which is enough to meet every kind of move.
fn digest_of_labels(game: &impl Game) -> String {
    let mut random = Random::new(0);
    let mut labels = String::new();
    for _ in 0..1_000 {
        let mut state = game.root();
        while game.turn(&state) != Turn::Terminal {
            if game.turn(&state) != Turn::Chance {
                labels += &game.infoset_label(&game.infoset(&state));
            }
            let offered = moves(game, &state);
            game.apply(&mut state, offered[random.below(offered.len())].0);
        }
    }
    format!(
        "{:.16}",
        Fingerprint::of_bytes(labels.as_bytes()).to_string()
    )
}

/// These labels hold hashes of the history. The digests are those of version 0.1.0.
#[test]
fn the_labels_of_the_table_games_never_change() {
    let avalon = VotingGame::avalon(Table::official(7).unwrap(), &Role::OPTIONAL).unwrap();
    let five = SecretHitler::new(5).unwrap();
    let nine = SecretHitler::new(9).unwrap().rules(Rules::Reinhardt);
    let found = [
        digest_of_labels(&avalon),
        digest_of_labels(&five),
        digest_of_labels(&nine),
    ];
    assert_eq!(
        found,
        ["2a985710efd83b13", "bec151eed81c99ce", "7f35737f316c942f"]
    );
}
