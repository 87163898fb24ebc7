//! Limits on a call, and the threads that keep them.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::time::Duration;

use super::error::{Error, ErrorKind};
use crate::analysis::words::weights;
use crate::budget::{self, Budget, STACK_BYTES, Stop};
use crate::compiler::Program;

/// What each call may use. By default that is every core, and any time and memory.
#[derive(Clone, Default)]
pub struct Limits {
    resources: budget::Limits,
    /// 0 is one for each core.
    threads: usize,
    cancelled: Option<Cancel>,
}

#[derive(Clone)]
struct Cancel(Arc<dyn Fn() -> bool + Send + Sync>);

// The host's function is only ever called, so a panic leaves nothing of ours half changed.
impl UnwindSafe for Cancel {}
impl RefUnwindSafe for Cancel {}

impl Limits {
    pub fn new() -> Self {
        Self::default()
    }

    #[must_use]
    pub fn time(mut self, time: Duration) -> Self {
        self.resources.time = Some(time);
        self
    }

    /// The most by which the resident memory of the process may grow during a call. What other
    /// threads allocate in that time counts too.
    #[must_use]
    pub fn memory(mut self, bytes: u64) -> Self {
        self.resources.memory = Some(bytes);
        self
    }

    /// The most states to store one by one.
    #[must_use]
    pub fn states(mut self, states: u64) -> Self {
        self.resources.states = Some(states);
        self
    }

    /// 0 is one for each core.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Ends a call once this returns true. The thread that made the call asks it before the work
    /// starts and then every few milliseconds, so it can read a flag that another thread sets, or
    /// look for signals.
    #[must_use]
    pub fn cancel_when(mut self, cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.cancelled = Some(Cancel(Arc::new(cancelled)));
        self
    }

    /// Only the threads, for a call that cannot fail.
    pub(super) fn lifted(&self) -> Self {
        Self::new().threads(self.threads)
    }

    pub(super) fn ask<T: Send>(
        &self,
        program: &Program,
        question: impl FnOnce(&Program) -> Result<T, Stop> + Send,
    ) -> Result<T, Error> {
        self.run(|budget| {
            question(&program.within(budget))
                .inspect_err(|_| budget.weigh(|| weights(program.model(), program.engine)))
        })
    }

    /// Does the job on a pool of its own: the host's stacks may be too small for a deeply nested
    /// model, and its global pool is not ours to configure.
    pub(super) fn run<T: Send>(
        &self,
        job: impl FnOnce(&Budget) -> Result<T, Stop> + Send,
    ) -> Result<T, Error> {
        let cancelled = || self.cancelled.as_ref().is_some_and(|Cancel(cancelled)| cancelled());
        if cancelled() {
            return Err(Error::stopped(Stop::Cancelled));
        }
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES);
        let pool = pool.build().map_err(|cause| {
            Error::new(ErrorKind::Limit, format!("cannot start a thread: {cause}"))
        })?;
        let budget = Budget::new(self.resources);
        budget
            .watch(&pool, cancelled, || job(&budget))
            .map_err(|stop| Error::stopped_during(stop, &budget))
    }
}
