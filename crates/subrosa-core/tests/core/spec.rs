use subrosa_core::spec::{Spec, SpecError, UnknownName};

#[test]
fn reads_values_and_lists() {
    let spec: Spec = "resistance: players=7, missions=2-3-2,two-fails=none"
        .parse()
        .unwrap();
    assert_eq!(spec.name(), "resistance");
    assert_eq!(spec.value("players", "a number"), Ok(Some(7)));
    assert_eq!(spec.value::<bool>("prune", "a flag"), Ok(None));
    assert_eq!(spec.list("missions", "sizes"), Ok(Some(vec![2, 3, 2])));
    assert_eq!(spec.list::<u8>("two-fails", "numbers"), Ok(Some(vec![])));
    assert_eq!(
        spec.value::<bool>("players", "a flag")
            .unwrap_err()
            .to_string(),
        "players=7: expected a flag"
    );
}

#[test]
fn refuses_malformed_settings() {
    assert_eq!("a:b".parse::<Spec>(), Err(SpecError::Malformed("b".into())));
    assert_eq!(
        "a:b=1,b=2".parse::<Spec>(),
        Err(SpecError::RepeatedKey("b".into()))
    );
}

#[test]
fn a_repeat_is_found_among_very_many_keys() {
    let settings: String = (0..300_000).map(|key| format!("k{key}=1,")).collect();
    let spec: Spec = format!("a:{settings}K7=2").parse().unwrap();
    assert_eq!(spec.normalized(), Err(SpecError::RepeatedKey("k7".into())));
}

#[test]
fn suggests_only_what_is_near() {
    let nearest = |given| UnknownName::new("game", given, ["kuhn", "leduc", "liars-dice"]).nearest;
    assert_eq!(nearest("khun").as_deref(), Some("kuhn"));
    assert_eq!(nearest("Leduc_Poker").as_deref(), Some("leduc"));
    assert_eq!(nearest("chess"), None);
}

#[test]
fn a_word_with_an_equals_sign_continues_the_agent_before_it() {
    assert_eq!(
        subrosa_core::spec::split_list("a, b:x=1,y=2,c,z=3"),
        ["a", "b:x=1,y=2", "c:z=3"]
    );
}

#[test]
fn other_spellings_are_understood_and_paths_keep_their_case() {
    let typed = "Liars Dice:Two_Fails=NONE,PRUNE=True,missions=2, 3,2,File=My_Game.JSON";
    let spec = typed.parse::<Spec>().unwrap().normalized().unwrap();
    assert_eq!(spec.name(), "liars-dice");
    assert_eq!(spec.list::<u8>("two-fails", ""), Ok(Some(vec![])));
    assert_eq!(spec.value("prune", ""), Ok(Some(true)));
    assert_eq!(spec.list("missions", ""), Ok(Some(vec![2, 3, 2])));
    assert_eq!(spec.value("file", ""), Ok(Some("My_Game.JSON".to_owned())));
    assert_eq!(spec.to_string().parse(), Ok(spec));
}

#[test]
fn a_spec_stays_as_typed_until_it_is_normalized() {
    let spec: Spec = "My_Game:x=a b,X=2".parse().unwrap();
    assert_eq!(spec.name(), "My_Game");
    assert_eq!(spec.list("x", ""), Ok(Some(vec!["a b".to_owned()])));
    assert_eq!(spec.value("X", ""), Ok(Some(2)));
    assert_eq!(spec.normalized(), Err(SpecError::RepeatedKey("x".into())));
}

#[test]
fn a_comma_hides_no_mistake() {
    let error = |text: &str| {
        let spec: Spec = text.parse().unwrap();
        spec.value::<f64>("x", "a number").unwrap_err().to_string()
    };
    assert_eq!(error("a:x=5,prune"), "expected key=value, found \"prune\"");
    assert_eq!(error("a:x=0,7"), "x=0,7: expected a number");
    assert_eq!(
        subrosa_core::spec::split_list("a,2,b:x=1,2,nan"),
        ["a", "2", "b:x=1,2", "nan"]
    );
}
