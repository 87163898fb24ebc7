//! The main thread, which watches the command: its memory, its limits, its progress and signals.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::error::{Answer, Error};
use super::{graphviz, memory, signals, staging, terminal};
use crate::analysis::words::counted;
use crate::budget::{Budget, STACK_BYTES, Stop, resident_bytes};

const SAMPLE_EVERY: Duration = Duration::from_millis(15);
const PROGRESS_AFTER: Duration = Duration::from_millis(700);
const PROGRESS_EVERY: Duration = Duration::from_millis(120);
/// How long the work has to notice a limit by itself.
const GRACE: Duration = Duration::from_secs(1);

static WATCHED: Mutex<Option<Watch>> = Mutex::new(None);

/// Runs the command on a thread of its own. It is abandoned if it overruns a limit.
pub fn run(
    command: impl FnOnce() -> Result<Answer, Error> + Send + 'static,
) -> Result<Answer, Error> {
    let (sender, receiver) = std::sync::mpsc::channel();
    let worker = thread::Builder::new().name("tdes".into()).stack_size(STACK_BYTES);
    let work = move || {
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(command));
        drop(sender.send(outcome));
        signals::wake();
    };
    signals::watch_from_this_thread();
    memory::save_address_space();
    worker.spawn(work).map_err(no_threads)?;
    let outcome = loop {
        if let Some(signal) = signals::received() {
            tidy_up();
            signals::obey(signal);
        }
        if let Ok(outcome) = receiver.try_recv() {
            break outcome;
        }
        if let Some(stop) = watched().as_mut().and_then(Watch::overrun) {
            break Ok(Err(stop.into()));
        }
        if signals::held() {
            thread::park_timeout(SAMPLE_EVERY);
        } else {
            thread::park();
        }
    };
    tidy_up();
    let outcome = outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    outcome.map_err(|error| error.during(watched().as_ref().map(|watch| &watch.budget)))
}

pub fn no_threads(cause: impl ToString) -> Stop {
    Stop::TooLarge {
        what: format!("cannot start a thread: {}", cause.to_string()),
        advice: "lower `--threads`, or raise this shell's limits (`ulimit -v`, `ulimit -u`)".into(),
    }
}

/// Starts to sample memory into the budget, to show its progress and to enforce its limits.
pub fn watch(budget: &Budget) {
    budget.record_memory(resident_bytes());
    let now = Instant::now();
    *watched() = Some(Watch { budget: budget.clone(), started: now, drawn: now, over_since: None });
    signals::hold();
}

/// Stops watching, before a command waits for a person.
pub fn rest() {
    *watched() = None;
    terminal::end_progress();
}

fn tidy_up() {
    staging::abandon();
    graphviz::abandon();
    terminal::end_progress();
}

fn watched() -> MutexGuard<'static, Option<Watch>> {
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Watch {
    budget: Budget,
    started: Instant,
    drawn: Instant,
    over_since: Option<Instant>,
}

impl Watch {
    /// Takes a sample. Gives the limit that the work has passed without noticing, if any.
    fn overrun(&mut self) -> Option<Stop> {
        let resident = resident_bytes();
        self.budget.record_memory(resident);
        if self.started.elapsed() > PROGRESS_AFTER && self.drawn.elapsed() > PROGRESS_EVERY {
            self.drawn = Instant::now();
            terminal::show_progress(self.progress());
        }
        let Err(stop) = self.budget.check() else {
            self.over_since = None;
            return None;
        };
        // Memory can grow by gigabytes within the grace period.
        let runaway =
            matches!(stop, Stop::Memory(most) if resident - most.min(resident) > most / 8);
        (runaway || self.over_since.get_or_insert_with(Instant::now).elapsed() > GRACE)
            .then_some(stop)
    }

    fn progress(&self) -> String {
        let (phase, states) = self.budget.progress();
        let seconds = self.started.elapsed().as_secs_f64();
        let mut line = format!("{}: ", if phase.is_empty() { "working" } else { phase });
        if states > 0 {
            let rate = counted((states as f64 / seconds) as u64, "state");
            line += &format!("{}, {rate}/s, ", counted(states, "state"));
        }
        line + &format!("{} MB, {seconds:.0} s", self.budget.memory_in_use() >> 20)
    }
}
