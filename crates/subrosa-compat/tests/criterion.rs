//! A user's benchmark. It follows criterion's API, so it is no part of a release's program.

use std::time::Duration;

use criterion::Criterion;
use subrosa::games::Kuhn;
use subrosa::{Method, Solver};

#[test]
fn criterion_runs_the_lp_beside_cfr() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    let mut criterion = Criterion::default()
        .sample_size(10)
        .nresamples(1_001)
        .warm_up_time(Duration::from_millis(1))
        .measurement_time(Duration::from_millis(20))
        .output_directory(folder.path());
    let game = Kuhn::default();
    let cfr = Solver::new().method(Method::CfrPlus).target(1e-3);
    for (name, solver) in [("lp", Solver::new()), ("cfr+", cfr)] {
        let mut verdict = None;
        criterion.bench_function(name, |bench| {
            bench.iter(|| verdict = solver.solve(&game).unwrap().is_equilibrium());
        });
        assert_eq!(verdict, Some(true), "{name}");
    }
    Ok(())
}
