//! What an engine must be able to do, and the list of engines.

use std::sync::Arc;

use super::verification::{Counting, Subject, Verdict};
use super::{Fault, Flaw, Needs, Supervisor, explicit, symbolic, zones};
use crate::budget::{Budget, Entry, Stop};
use crate::lower::System;

/// How sets of states are held. All engines give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The others race, and the one that takes the least work answers.
    #[default]
    Auto,
    /// One state at a time.
    Explicit,
    /// Binary decision diagrams.
    Symbolic,
    /// Timers as ranges and differences, so that their length costs nothing.
    Zones,
}

/// The algorithms of one engine. Parallel work runs on the current thread pool.
pub(super) trait Method: Sync {
    /// Its terms in a race on this system. `None` where it has nothing to offer over the others.
    fn entry(&self, system: &System) -> Option<Entry>;

    /// Explores a valid system.
    fn game(&self, system: &Arc<System>, budget: &Budget) -> Result<Box<dyn Game>, Stop>;

    fn verify(
        &self,
        subject: &Subject,
        counting: Counting,
        budget: &Budget,
    ) -> Result<Verdict, Stop>;

    /// A run that shows the flaw, if the system has it.
    fn find(
        &self,
        flaw: Flaw,
        system: &Arc<System>,
        budget: &Budget,
    ) -> Result<Option<Fault>, Stop>;
}

/// A system that has been explored once, and can be solved for any bounds.
pub trait Game: Send {
    /// The engine at work. It is `Auto` only until the first answer.
    fn engine(&self) -> Engine;

    /// Whether a supervisor exists with one bound for each deadline. `None` asks whether some
    /// finite bound will do.
    fn solvable(&mut self, bounds: &[Option<u32>], budget: &Budget) -> Result<bool, Stop>;

    /// The needs of all first states at the last solvable bounds, or none if the engine does not
    /// have them at hand. They are a floor: tighter bounds with a supervisor cover one of them.
    fn initial_needs(&self) -> Needs {
        Needs::new()
    }

    /// A copy that another thread can solve, where that costs little and solving takes only one.
    fn fork(&self) -> Option<Box<dyn Game>> {
        None
    }

    /// The supervisor for the bounds as written, if there is one.
    fn supervisor(&mut self, budget: &Budget) -> Result<Option<Supervisor>, Stop>;

    /// As [`Self::supervisor`], with its states counted. In a race the count is part of the job.
    fn counted_supervisor(&mut self, budget: &Budget) -> Result<Option<Supervisor>, Stop> {
        let supervisor = self.supervisor(budget)?;
        supervisor.as_ref().map(|found| found.states(budget)).transpose()?;
        Ok(supervisor)
    }
}

impl Engine {
    /// In a race, the earlier wins a tie.
    pub(crate) const ALL: [Self; 4] = [Self::Auto, Self::Explicit, Self::Symbolic, Self::Zones];

    /// As `--engine` takes it, and as it parses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Explicit => "explicit",
            Self::Symbolic => "symbolic",
            Self::Zones => "zones",
        }
    }

    fn method(self) -> Option<&'static dyn Method> {
        match self {
            Self::Auto => None,
            Self::Explicit => Some(&explicit::Explicit),
            Self::Symbolic => Some(&symbolic::Symbolic),
            Self::Zones => Some(&zones::Zones),
        }
    }

    /// Does a job on the system with this engine's method, or races them all.
    pub(super) fn run<T: Send>(
        self,
        system: &System,
        budget: &Budget,
        job: impl Fn(&dyn Method, &Budget) -> Result<T, Stop> + Sync,
    ) -> Result<T, Stop> {
        if let Some(method) = self.method() {
            return job(method, budget);
        }
        let methods = Self::ALL.into_iter().filter_map(Self::method);
        let (methods, entries): (Vec<_>, Vec<_>) =
            methods.filter_map(|method| Some((method, method.entry(system)?))).unzip();
        budget.race(&entries, |lane, budget| job(methods[lane], budget))
    }
}

impl std::str::FromStr for Engine {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::ALL.into_iter().find(|engine| engine.name() == name).ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            format!("there is no engine `{name}`; the engines are {names}")
        })
    }
}
