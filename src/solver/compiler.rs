//! Compiling a problem, with or without limits.

use std::time::Duration;

use super::Solver;
use crate::engine::{CancelToken, Instant, Limits, Meter};
use crate::problem::{Constraints, Csp, Described, ModelError, Posts};

/// Compiles problems under a time limit or a cancel token. Without either, [`Solver::new`] does the
/// same.
///
/// ```
/// use std::time::Duration;
///
/// use arcwise::{CancelToken, Compiler, Stop, Variables};
///
/// let mut variables = Variables::new();
/// let seats = variables.add_many(500, 1..=500);
/// let token = CancelToken::new();
/// let compiler = Compiler::new().time_limit(Duration::from_secs(60)).cancel_token(&token);
/// assert!(compiler.compile_with(&variables, |rules| rules.all_different(&seats)).is_ok());
///
/// token.cancel();
/// let error = compiler.compile(&variables).expect_err("the token is canceled");
/// assert_eq!(error.stop(), Some(Stop::Canceled));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use = "a compiler does nothing until it is given a problem"]
pub struct Compiler {
    time_limit: Option<Duration>,
    cancel: Option<CancelToken>,
}

impl Compiler {
    /// A compiler without limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this much time, counted from the start of each call that compiles a problem.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Stops soon after the token is canceled.
    pub fn cancel_token(mut self, token: &CancelToken) -> Self {
        self.cancel = Some(token.clone());
        self
    }

    /// Compiles the problem, as [`Solver::new`] does.
    ///
    /// After a stop, your [`Csp::constraints`] still runs to its end, but what it posts is skipped. It can
    /// ask [`Constraints::is_stopped`] and return early. With the feature `parallel`, a large model
    /// that was stopped is freed on a thread of its own.
    ///
    /// # Errors
    ///
    /// As for [`Solver::new`]. If a limit is reached, [`ModelError::stop`] tells which.
    pub fn compile<C: Csp + ?Sized>(&self, problem: &C) -> Result<Solver<C>, ModelError> {
        self.compile_with(problem, |_| {})
    }

    /// Compiles the problem with further constraints, as [`Solver::with_constraints`] does.
    ///
    /// # Errors
    ///
    /// As for [`compile`](Self::compile).
    pub fn compile_with<C: Csp + ?Sized, R: Posts>(
        &self,
        problem: &C,
        mut more: impl FnMut(&mut Constraints<C>) -> R,
    ) -> Result<Solver<C>, ModelError> {
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let mut meter =
            Meter::new(&Limits { deadline, cancel: self.cancel.clone(), ..Limits::default() });
        meter.look()?;
        let post = &mut |rules: &mut Constraints<C>| {
            problem.constraints(rules);
            more(rules);
        };
        Ok(Solver::of(Described::new(problem, post, &mut meter)?, meter)?)
    }
}
