use std::fs;

use subrosa_deeprole::{Networks, Recipe, Stage};

#[test]
fn the_built_in_weights_were_trained_and_beat_the_mean() {
    let networks = Networks::built_in();
    assert_eq!(networks.recipe(), Some(&Recipe::standard()));
    assert!(networks.fits().iter().map(|fit| fit.stage).eq(Stage::all()));
    assert!(
        networks
            .fits()
            .iter()
            .all(|fit| 2.0 * fit.loss < fit.baseline)
    );
}

#[test]
fn weights_are_read_back_whole_and_damage_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("weights.safetensors");
    for networks in [Networks::untrained(3), Networks::built_in()] {
        networks.save(&path).unwrap();
        assert!(
            Networks::open(folder.path()).unwrap() == networks
                && networks != Networks::untrained(4)
        );
    }
    let sound = fs::read(&path).unwrap();
    assert!(sound.len() < 5_000_000);
    let replaced = |from: &str, to: &str| {
        let place = sound
            .windows(from.len())
            .position(|window| window == from.as_bytes())
            .unwrap();
        [&sound[..place], to.as_bytes(), &sound[place + from.len()..]].concat()
    };
    let last = sound.len() - 4;
    let faults = [
        (Vec::new(), "damaged"),
        (sound[..last].to_vec(), "damaged"),
        ([&[255; 8], &sound[8..]].concat(), "damaged"),
        ([&sound[..last], &[1, 2, 3, 4]].concat(), "checksum"),
        (
            [&sound[..last], &f32::NAN.to_le_bytes()].concat(),
            "not finite",
        ),
        (replaced("\"subrosa\"", "\"another\""), "no description"),
        (
            replaced("version\\\":1", "version\\\":2"),
            "format version 2",
        ),
        (replaced("[80,30]", "[30,80]"), "[30, 80], not F32 [80, 30]"),
        (replaced("0-0-0.0.bias", "0-0-0.9.bias"), "0-0-0.0.bias"),
        (vec![0; 17 << 20], "larger than the limit"),
    ];
    for (bytes, reason) in faults {
        fs::write(&path, bytes).unwrap();
        let message = Networks::open(&path).unwrap_err().to_string();
        assert!(
            message.contains(reason) && message.contains("weights.safetensors"),
            "{message}"
        );
    }
}
