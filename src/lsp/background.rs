//! Explores the open models on one other thread, within limits, so that typing never waits.

use std::io;
use std::rc::{Rc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};

use super::findings::{self, Depth, Findings};
use super::snapshot::Snapshot;
use super::threads::{spawn, survive};
use crate::budget::{Budget, Limits, STACK_BYTES, Stop};
use crate::compiler::Unvalidated;
use crate::diagnostic::{Diagnostic, Severity};

const MAX_STATES: u64 = 4_000_000;
const MAX_MEMORY: u64 = 1 << 30;
const VALIDITY_TIME: Duration = Duration::from_secs(2);
/// Work that an edit causes waits this long for the next edit to cancel it.
const TYPING_PAUSE: Duration = Duration::from_millis(150);

pub struct Background {
    jobs: Sender<Job>,
    pub finished: Receiver<Finished>,
    tasks: Vec<Task>,
    next_serial: u64,
}

/// The server's record of a job, which lasts as long as its snapshot is current.
struct Task {
    serial: u64,
    snapshot: Weak<Snapshot>,
    depth: Depth,
    budget: Budget,
    findings: Findings,
}

struct Job {
    serial: u64,
    model: Unvalidated,
    depth: Depth,
    budget: Budget,
    start: Instant,
    time: Duration,
}

pub struct Finished {
    serial: u64,
    findings: Findings,
}

impl Drop for Task {
    fn drop(&mut self) {
        self.budget.stop(Stop::Cancelled);
    }
}

impl Task {
    fn is_for(&self, snapshot: &Snapshot) -> bool {
        std::ptr::eq(self.snapshot.as_ptr(), snapshot)
    }
}

impl Background {
    pub fn start() -> io::Result<Self> {
        let (jobs, queue) = crossbeam_channel::unbounded::<Job>();
        let (results, finished) = crossbeam_channel::unbounded();
        // The engines use the current pool. One thread leaves the other cores to the editor.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_BYTES);
        let pool = pool.build().map_err(io::Error::other)?;
        spawn("background", move || {
            for job in queue {
                if let Some(findings) = job.run(&pool) {
                    let _ = results.send(Finished { serial: job.serial, findings });
                }
            }
        })?;
        Ok(Self { jobs, finished, tasks: vec![], next_serial: 0 })
    }

    /// Explores the model, unless that is done or under way to this depth.
    pub fn request(&mut self, snapshot: &Rc<Snapshot>, depth: Depth, synthesis_time: Duration) {
        let Some(model) = snapshot.checked.unvalidated.clone() else { return };
        if self.tasks.iter().any(|task| task.is_for(snapshot) && task.depth >= depth) {
            return;
        }
        // What is known of this snapshot stays on show until the deeper findings replace it.
        let shallower = self.tasks.extract_if(.., |task| task.is_for(snapshot)).last();
        let findings = shallower.map(|mut task| std::mem::take(&mut task.findings));
        let (pause, time) = match depth {
            Depth::Validity => (TYPING_PAUSE, VALIDITY_TIME),
            Depth::Synthesis => (Duration::ZERO, synthesis_time),
        };
        self.next_serial += 1;
        let (serial, budget, start) =
            (self.next_serial, Budget::unlimited(), Instant::now() + pause);
        let _ = self.jobs.send(Job { serial, model, depth, budget: budget.clone(), start, time });
        let (snapshot, findings) = (Rc::downgrade(snapshot), findings.unwrap_or_default());
        self.tasks.push(Task { serial, snapshot, depth, budget, findings });
    }

    /// Cancels the work on all other snapshots, and forgets its findings.
    pub fn keep_only(&mut self, current: &[Rc<Snapshot>]) {
        self.tasks.retain(|task| current.iter().any(|snapshot| task.is_for(snapshot)));
    }

    /// Whether the findings are still wanted.
    pub fn accept(&mut self, finished: Finished) -> bool {
        let task = self.tasks.iter_mut().find(|task| task.serial == finished.serial);
        task.map(|task| task.findings = finished.findings).is_some()
    }

    pub fn findings(&self, snapshot: &Snapshot) -> Option<&Findings> {
        self.tasks.iter().find(|task| task.is_for(snapshot)).map(|task| &task.findings)
    }
}

impl Job {
    /// The pool explores while this thread watches the memory.
    fn run(&self, pool: &rayon::ThreadPool) -> Option<Findings> {
        self.budget.check().ok()?;
        thread::sleep(self.start.saturating_duration_since(Instant::now()));
        self.budget.check().ok()?;
        let limits =
            Limits { states: Some(MAX_STATES), memory: Some(MAX_MEMORY), time: Some(self.time) };
        let budget = self.budget.narrowed(limits);
        let find = || survive(|| findings::find(&self.model, self.depth, &budget));
        Some(self.budget.watch(pool, || false, find).unwrap_or_else(|fault| Findings {
            diagnostics: vec![Diagnostic::uncoded(Severity::Warning, fault)],
            ..Findings::default()
        }))
    }
}
