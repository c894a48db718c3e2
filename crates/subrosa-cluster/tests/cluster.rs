//! Shards and threads. The program's tests run MPI ranks.

use subrosa_cluster::{Cluster, ClusterError, Shard};

#[test]
fn shards_part_the_numbers() {
    for (count, total) in (1..7).flat_map(|count| (0..15).map(move |total| (count, total))) {
        let shards = (0..count).map(|index| format!("{index}/{count}").parse::<Shard>().unwrap());
        assert!(
            shards
                .clone()
                .all(|shard| shard.numbers(total).count() as u64 == shard.share_of(total))
        );
        let mut numbers: Vec<_> = shards.flat_map(|shard| shard.numbers(total)).collect();
        numbers.sort_unstable();
        assert!(numbers.into_iter().eq(0..total));
    }
    for text in ["", "3", "2/2", "0/0", "-1/2", "1/2/3", "0/1000001", "a/b"] {
        assert_eq!(
            text.parse::<Shard>(),
            Err(ClusterError::BadShard(text.to_owned()))
        );
    }
}

#[test]
fn a_failure_ends_an_endless_run_and_keeps_what_was_begun() {
    let failure = ClusterError::Unavailable;
    let mut kept = Vec::new();
    let work = |number| {
        if number == 50 {
            Err(failure.clone())
        } else {
            Ok(2 * number)
        }
    };
    let keep = |number, double: u64| {
        kept.push((number, double));
        Ok(())
    };
    assert_eq!(Cluster::local().run(b"", 0.., work, keep), Err(failure));
    kept.sort_unstable();
    assert!(
        kept.into_iter()
            .take(50)
            .eq((0..50).map(|number| (number, 2 * number)))
    );
}

#[test]
#[should_panic]
fn a_panic_ends_an_endless_run() {
    let work = |number| {
        if number == 50 {
            panic!("a faulty job")
        } else {
            Ok::<_, ClusterError>(number)
        }
    };
    let _ = Cluster::local()
        .threads(3)
        .run(b"", 0.., work, |_, _| Ok(()));
}
