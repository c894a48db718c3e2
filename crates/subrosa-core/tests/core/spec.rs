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
