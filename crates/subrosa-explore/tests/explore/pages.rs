use serde_json::Value;
use subrosa_core::{Compiled, Game, Rational, Strategy, StrategyError, compile};
use subrosa_explore::{ExploreError, Page};
use subrosa_formats::Reader;
use subrosa_games::{Kuhn, Leduc};

use crate::HOSTILE;

fn uniform<G: Game>(compiled: &Compiled<G>) -> Vec<Strategy<Rational>> {
    (0..compiled.summary().players.len())
        .map(|player| Strategy::uniform(compiled, player).unwrap())
        .collect()
}

fn page<G: Game>(game: &G) -> Page {
    let compiled = compile(game).unwrap();
    Page::new(game, &compiled, &uniform(&compiled)).unwrap()
}

/// What a browser gives the page's scripts.
fn data(page: &Page) -> Value {
    let html = page.html();
    let (_, rest) = html.split_once("type=\"application/json\">").unwrap();
    let (json, _) = rest.split_once("</script>").unwrap();
    serde_json::from_str(json).unwrap()
}

#[test]
fn every_view_starts_at_the_value_that_the_sequence_form_gives() {
    let game = Kuhn::new(3).unwrap();
    let compiled = compile(&game).unwrap();
    let values = compiled.evaluate(&uniform(&compiled)).unwrap().values;
    let views = &data(&page(&game))["views"];
    for (player, value) in values.iter().enumerate() {
        let onlookers = &views[0]["positions"][0]["values"][player];
        let own = &views[player + 1]["positions"][0]["values"][0];
        for shown in [onlookers, own] {
            assert!((shown.as_f64().unwrap() - value.to_f64()).abs() < 1e-6);
        }
    }
}

#[test]
fn a_set_is_shown_by_its_name_or_else_its_label() {
    let file = r#"EFG 2 R "" { "Ann" } c "" 1 "" { "h" 1/2 "l" 1/2 } 0
        p "" 1 1 "with an ace" { "a" } 0 t "" 0 p "" 1 7 "" { "b" } 0 t "" 0"#;
    let views = &data(&page(&Reader::new().parse(file).unwrap()))["views"];
    for (index, shown) in ["with an ace", "7"].into_iter().enumerate() {
        assert_eq!(views[0]["positions"][index + 1]["note"], shown);
        assert_eq!(views[1]["positions"][0]["moves"][index][0], shown);
    }
}

#[test]
fn a_users_text_stays_text() {
    let page = page(&Kuhn::default()).title(HOSTILE).subtitle(HOSTILE);
    assert!(data(&page)["title"] == HOSTILE && data(&page)["source"] == HOSTILE);
    assert!(!page.html().contains(['\0', '\u{9b}', '\u{ffff}']));
}

#[test]
fn what_belongs_to_another_game_is_refused() {
    let game = Kuhn::default();
    let compiled = compile(&game).unwrap();
    let too_few = Page::new(&game, &compiled, &uniform(&compiled)[..1]);
    assert!(matches!(
        too_few,
        Err(ExploreError::Strategy(StrategyError::WrongProfile(_)))
    ));
    let foreign = Page::new(&game, &compiled, &uniform(&compile(&Leduc).unwrap()));
    assert!(matches!(foreign, Err(ExploreError::Strategy(_))));

    let [narrow, wide] = ["1,2", "1,2,4"].map(|csv| Reader::new().parse(csv).unwrap());
    let compiled = compile(&narrow).unwrap();
    let mixed_up = Page::new(&wide, &compiled, &uniform(&compiled));
    assert!(matches!(mixed_up, Err(ExploreError::WrongGame)));
}

#[test]
fn a_page_is_saved_or_the_error_names_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let page = page(&Kuhn::default());
    page.save(folder.path().join("p.html")).unwrap();
    let saved = std::fs::read_to_string(folder.path().join("p.html")).unwrap();
    assert_eq!(saved, page.html());
    let error = page.save(folder.path().join("absent/p.html")).unwrap_err();
    assert!(error.to_string().contains("p.html: "));
}
