//! The ways in which callers hand a game to a solver.

use std::cell::RefCell;
use std::error::Error;
use std::ops::Deref;
use std::sync::Arc;

use subrosa_cfr::{Cfr, Settings};
use subrosa_core::{Iterative, SequenceForm, compile};
use subrosa_exact::{Equilibrium, Lemke, Lp, NormalForm, SolveError};
use subrosa_games::Kuhn;
use subrosa_testkit::q;

#[test]
fn a_compile_can_stand_inside_the_call() -> Result<(), Box<dyn Error>> {
    let game = Kuhn::default();
    assert_eq!(Lp::new().solve(&compile(&game)?)?.values()[0], q("-1/18"));
    assert_eq!(
        Lemke::new().solve(&compile(&game)?)?.values()[0],
        q("-1/18")
    );
    #[cfg(feature = "lp-float")]
    assert_eq!(
        subrosa_exact::FloatLp::new().solve(&compile(&game)?)?.len(),
        2
    );
    Ok(())
}

#[test]
#[allow(clippy::needless_borrow, clippy::needless_borrows_for_generic_args)]
#[allow(clippy::unnecessary_mut_passed)]
fn whatever_dereferences_to_a_form_is_taken() {
    struct Wrapper(SequenceForm);

    impl Deref for Wrapper {
        type Target = SequenceForm;

        fn deref(&self) -> &SequenceForm {
            &self.0
        }
    }

    let compiled = || compile(&Kuhn::default()).unwrap();
    let mut form = compiled().into_form();
    let erased: Box<dyn Deref<Target = SequenceForm>> = Box::new(compiled());
    let pointer: fn(&Lp, &SequenceForm) -> Result<Equilibrium, SolveError> = Lp::solve;
    let lp = Lp::new();
    let expected = lp.solve(&form);
    for found in [
        lp.solve(&&form),
        lp.solve(&mut form),
        lp.solve(&Box::new(compiled())),
        lp.solve(Box::new(form.clone()).as_ref()),
        lp.solve(&Arc::new(form.clone())),
        lp.solve(&RefCell::new(compiled()).borrow()),
        lp.solve(&Wrapper(form.clone())),
        lp.solve(&*erased),
        pointer(&lp, &form),
    ] {
        assert_eq!(found, expected);
    }
}

/// Deref coercion lets these outlive the outer reference, and a generic parameter would not.
#[test]
#[allow(clippy::needless_borrow)]
fn a_solver_that_borrows_outlives_a_reference_to_a_reference() {
    fn both(form: &SequenceForm) -> (Cfr<'_>, NormalForm<'_>) {
        let cfr = Cfr::new(&form, Settings::plus()).unwrap();
        (cfr, NormalForm::new(&form).unwrap())
    }
    let form = compile(&Kuhn::default()).unwrap();
    let (cfr, normal_form) = both(&form);
    assert_eq!(cfr.iterations(), 0);
    assert_eq!(normal_form.plans(0).count(), 27.0);
}
