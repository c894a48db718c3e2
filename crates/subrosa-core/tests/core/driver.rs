use std::convert::Infallible;
use std::time::Duration;

use subrosa_core::{Control, Driver, Iterative, Step, Stop};

/// Its NashConv is one over its iterations, and it has memory for a million.
struct Harmonic(u64);

impl Iterative for Harmonic {
    type Error = Infallible;

    fn step(&mut self, _: &Control) -> Result<Step, Infallible> {
        if self.0 == 1_000_000 {
            return Ok(Step::Stopped(Stop::MemoryLimit));
        }
        self.0 += 1;
        Ok(Step::Done)
    }
    fn iterations(&self) -> u64 {
        self.0
    }
    fn nash_conv(&self) -> Option<f64> {
        Some(1.0 / self.0 as f64)
    }
}

fn run(driver: Driver, from: u64) -> (Stop, u64) {
    let Ok(run) = driver.run(&mut Harmonic(from));
    (run.stop, run.iterations)
}

#[test]
fn each_rule_stops_the_run_and_says_so() {
    assert_eq!(run(Driver::new(), 0), (Stop::Iterations, 1_000));
    assert_eq!(
        run(Driver::new().iterations(70), 50),
        (Stop::Iterations, 70)
    );
    assert_eq!(
        run(Driver::new().iterations(70).target(1e-9), 0),
        (Stop::Iterations, 70)
    );
    assert_eq!(
        run(Driver::new().target(1e-9), 0),
        (Stop::MemoryLimit, 1_000_000)
    );
    assert_eq!(
        run(Driver::new().time_limit(Duration::ZERO), 0),
        (Stop::TimeLimit, 0)
    );
    for target in [0.0, -1.0, f64::NAN] {
        assert_eq!(
            run(Driver::new().target(target), 0),
            (Stop::Unreachable, 16)
        );
    }
    let control = Control::new();
    control.cancel();
    assert_eq!(run(Driver::new().control(control), 0), (Stop::Cancelled, 0));
}

#[test]
fn a_target_is_met_soon_and_at_one_count_wherever_the_run_began() {
    let (stop, iterations) = run(Driver::new().target(1e-4), 0);
    assert_eq!(stop, Stop::Target);
    assert!((10_000..11_250).contains(&iterations));
    assert_eq!(run(Driver::new().target(1e-4), 10_001), (stop, iterations));
}

/// Its iterations take no time at first, and then cancel the run and turn slow.
struct Slowing {
    iterations: u64,
    quick: u64,
}

impl Iterative for Slowing {
    type Error = Infallible;

    fn step(&mut self, control: &Control) -> Result<Step, Infallible> {
        if self.iterations >= self.quick {
            control.cancel();
            std::thread::sleep(Duration::from_millis(10));
        }
        self.iterations += 1;
        Ok(Step::Done)
    }
    fn iterations(&self) -> u64 {
        self.iterations
    }
    fn nash_conv(&self) -> Option<f64> {
        None
    }
}

#[test]
fn a_stop_is_seen_within_a_few_iterations_of_their_turning_slow() {
    for quick in [0, 5, 100_000, 101_001, 102_002] {
        let mut solver = Slowing {
            iterations: 0,
            quick,
        };
        let Ok(run) = Driver::new().iterations(u64::MAX).run(&mut solver);
        assert_eq!(run.stop, Stop::Cancelled);
        assert!(run.iterations - quick <= 16, "{run:?}");
    }
}
