//! Work inside a process that does other things too, such as an editor's server or a notebook.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::{Budget, STACK_BYTES, Stop};

const SAMPLE_EVERY: Duration = Duration::from_millis(5);

/// The resident memory of the process, or 0 where the system does not tell.
pub fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

impl Budget {
    /// Does the job in the pool. Meanwhile this thread charges the growth of the process's memory
    /// to the budget, and stops the work once `cancelled` says so.
    pub fn watch<T: Send>(
        &self,
        pool: &rayon::ThreadPool,
        cancelled: impl Fn() -> bool,
        job: impl FnOnce() -> T + Send,
    ) -> T {
        let before = resident_bytes();
        let (sender, receiver) = channel();
        let outcome = pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(job())));
            loop {
                match receiver.recv_timeout(SAMPLE_EVERY) {
                    Err(RecvTimeoutError::Timeout) if cancelled() => self.stop(Stop::Cancelled),
                    Err(RecvTimeoutError::Timeout) => {
                        self.record_memory(resident_bytes().saturating_sub(before));
                    }
                    ended => return ended,
                }
            }
        });
        outcome.expect("the scope passes on a panic of the job")
    }
}

/// Does a short job on a stack that is deep enough for any model, or here if no thread will start.
pub fn on_large_stack<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    let mut job = Some(job);
    let mut run = || job.take().expect("the job runs once")();
    let elsewhere = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let joined = thread.spawn_scoped(scope, &mut run).ok()?.join();
        Some(joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    elsewhere.unwrap_or_else(run)
}
