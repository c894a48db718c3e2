//! Which method a solve runs, and which settings go together.

use subrosa_core::SequenceForm;
use subrosa_formats::Refinement;
use subrosa_logit::Logit;

use super::{Method, Solver, SolverError};

impl Solver {
    /// The method that was named, or that a setting implies.
    pub(super) fn named_method(&self) -> Option<Method> {
        let for_lambda = self.lambda.map(|_| Method::Logit);
        let for_opponent = self.against.as_ref().map(|_| Method::Lp);
        self.method.or(for_lambda).or(for_opponent)
    }

    /// The method for a game, or for a part of one, when none is named.
    pub(super) fn usual_method(&self, form: &SequenceForm) -> Method {
        match (form.num_players(), form.constant_sum()) {
            (2, Some(_)) => Method::Lp,
            (2, None) => Method::Lemke,
            (3.., _) if !self.asks_for_cfr() && Logit::suits(form) => Method::Logit,
            _ => Method::CfrPlus,
        }
    }

    /// The method for a compiled game, if the settings suit both.
    pub(super) fn method_for(&self, form: &SequenceForm) -> Result<Method, SolverError> {
        if self.against.is_some() && form.constant_sum().is_none() {
            return Err(SolverError::NoOptimalStrategies);
        }
        let method = self.named_method();
        let method = method.unwrap_or_else(|| self.usual_method(form));
        self.check_settings(method)?;
        Ok(method)
    }

    /// Refuses what can be refused of a game that is only known to have so many `players`.
    pub(super) fn check_before_compiling(&self, players: usize) -> Result<(), SolverError> {
        self.check_conflicts()?;
        if self.refinement == Some(Refinement::QuasiPerfect) && players != 2 {
            return Err(SolverError::NotTwoPlayers(players));
        }
        if self.against.is_some() && players != 2 {
            return Err(SolverError::NoOptimalStrategies);
        }
        let Some(method) = self.named_method() else {
            return Ok(());
        };
        match self.refinement {
            Some(refinement) if !can_refine(method, refinement) => {
                Err(SolverError::CannotRefine { method, refinement })
            }
            _ => self.check_settings(method),
        }
    }

    fn asks_for_cfr(&self) -> bool {
        self.iterations.is_some()
            || self.target.is_some()
            || self.checkpoint.is_some()
            || self.start.is_some()
            || self.updates.is_some()
            || self.averaging_delay.is_some()
    }

    fn check_conflicts(&self) -> Result<(), SolverError> {
        const ONE_RULE: &str = "each picks the answer by a rule of its own";
        const ONE_RUN: &str = "a refinement is not found by one run of CFR";
        let refine = ("refine", self.refinement.is_some());
        let against = ("against", self.against.is_some());
        let lambda = ("lambda", self.lambda.is_some());
        let conflicts = [
            (refine, against, ONE_RULE),
            (refine, lambda, ONE_RULE),
            (against, lambda, ONE_RULE),
            (refine, ("checkpoint", self.checkpoint.is_some()), ONE_RUN),
            (refine, ("start", self.start.is_some()), ONE_RUN),
        ];
        for ((setting, has_one), (other, has_other), reason) in conflicts {
            if has_one && has_other {
                return Err(SolverError::Conflict {
                    setting,
                    other,
                    reason,
                });
            }
        }
        Ok(())
    }

    /// Refuses the first setting that `method` would ignore.
    pub(super) fn check_settings(&self, method: Method) -> Result<(), SolverError> {
        match self
            .given_settings(method)
            .find(|(_, (has_effect, _))| !has_effect)
        {
            Some((setting, (_, suited))) => Err(SolverError::NoEffect {
                setting,
                method: Some(method),
                suited,
            }),
            None => Ok(()),
        }
    }

    /// Refuses the first setting that a best response would ignore.
    pub(super) fn check_for_response(&self) -> Result<(), SolverError> {
        let of_every_method = [
            ("method", self.method.is_some()),
            ("refine", self.refinement.is_some()),
            ("fix", self.fix.is_some()),
            ("max_listed", self.max_listed.is_some()),
        ];
        let general = of_every_method
            .into_iter()
            .filter_map(|(name, is_given)| is_given.then_some(name));
        let particular = self.given_settings(Method::Lp).map(|(name, _)| name);
        match general.chain(particular).next() {
            Some(other) => Err(SolverError::Conflict {
                setting: "best_response",
                other,
                reason: "a best response is found by one exact pass, which takes only limits",
            }),
            None => Ok(()),
        }
    }

    /// The settings given that only some methods take. With each comes whether it affects `method`,
    /// and a method that it does affect.
    fn given_settings(
        &self,
        method: Method,
    ) -> impl Iterator<Item = (&'static str, (bool, Method))> {
        let cfr = (method.is_iterative(), Method::CfrPlus);
        let full_width = (method.is_full_width(), Method::CfrPlus);
        let sampled = (method.is_sampled(), Method::MccfrExternal);
        let only = |suited| (method == suited, suited);
        // Where only two of many players choose in a subgame, Lemke's algorithm solves it.
        let may_pivot = self.refinement.is_some() && self.method.is_none() && method != Method::Lp;
        let lemke = (method == Method::Lemke || may_pivot, Method::Lemke);
        let settings = [
            ("iterations", self.iterations.is_some(), cfr),
            ("target", self.target.is_some(), cfr),
            ("checkpoint", self.checkpoint.is_some(), cfr),
            ("start", self.start.is_some(), cfr),
            ("seed", self.seed.is_some(), sampled),
            ("updates", self.updates.is_some(), full_width),
            (
                "averaging_delay",
                self.averaging_delay.is_some(),
                full_width,
            ),
            ("lambda", self.lambda.is_some(), only(Method::Logit)),
            ("against", self.against.is_some(), only(Method::Lp)),
            ("max_pivots", self.max_pivots.is_some(), lemke),
            (
                "max_cells",
                self.max_cells.is_some(),
                only(Method::NormalFormLp),
            ),
        ];
        settings
            .into_iter()
            .filter_map(|(name, is_given, effect)| is_given.then_some((name, effect)))
    }
}

fn can_refine(method: Method, refinement: Refinement) -> bool {
    match refinement {
        // A part of a game is a sequence form, which has no rules to sample.
        Refinement::SubgamePerfect => !method.is_sampled(),
        _ => matches!(method, Method::Lp | Method::Lemke),
    }
}
