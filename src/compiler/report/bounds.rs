//! How tight the deadlines can be.

use std::sync::Arc;

use serde::Serialize;

use super::Declaration;
use crate::analysis::words::{self, Wording};
use crate::compiler::Program;
use crate::lower::System;
use crate::model::Member;

/// The tightest bounds that leave a supervisor.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// Whether the bounds as written have a supervisor.
    pub solvable: bool,
    /// In source order.
    pub deadlines: Vec<Deadline>,
    /// Where asked for: every vector of bounds in which none can be tightened, sorted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub front: Option<Vec<Vec<u32>>>,
    pub shared: Vec<SharedBound>,
    /// What a bound counts: `tick` or `step`.
    pub unit: &'static str,
    /// The length of a tick, where the model gives one.
    pub tick_microseconds: Option<u64>,
    #[serde(skip)]
    pub(super) program: Program,
    #[serde(skip)]
    system: Arc<System>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Deadline {
    #[serde(flatten)]
    pub declaration: Declaration,
    pub bound: u32,
    /// The least bound with a supervisor while the others stay as written. None if no bound helps.
    pub tightest: Option<u32>,
    /// It is written `strictly within`, so one more than these numbers is what to write.
    pub strictly: bool,
}

/// One written bound that a loop gives to several deadlines.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SharedBound {
    /// Indices into [`Bounds::deadlines`].
    pub deadlines: Vec<usize>,
    /// The least bound that they can all have at once.
    pub tightest: Option<u32>,
}

impl Bounds {
    pub(crate) fn new(
        program: &Program,
        system: Arc<System>,
        solvable: bool,
        tightest: Vec<Option<u32>>,
        together: Vec<(Vec<usize>, Option<u32>)>,
        front: Option<Vec<Vec<u32>>>,
    ) -> Self {
        let model = program.model();
        let deadlines =
            system.deadlines.iter().zip(tightest).map(|(deadline, tightest)| Deadline {
                declaration: Declaration::of(program, Member::Requirement(deadline.requirement)),
                bound: deadline.bound,
                tightest,
                strictly: model[deadline.requirement].bound().is_some_and(|bound| bound.strictly),
            });
        let shared =
            together.into_iter().map(|(deadlines, tightest)| SharedBound { deadlines, tightest });
        Self {
            solvable,
            deadlines: deadlines.collect(),
            front,
            shared: shared.collect(),
            unit: if model.timed { "tick" } else { "step" },
            tick_microseconds: model.tick_micros,
            program: program.clone(),
            system,
        }
    }

    pub(crate) fn wording(&self) -> Wording {
        let tightest: Vec<_> = self.deadlines.iter().map(|deadline| deadline.tightest).collect();
        let together: Vec<_> =
            self.shared.iter().map(|shared| (shared.deadlines.clone(), shared.tightest)).collect();
        let mut wording = words::bounds_report(&self.system, self.solvable, &tightest, &together);
        if let Some(front) = self.front.as_ref().filter(|_| !tightest.is_empty()) {
            wording.text(words::front_table(&self.system, front));
        }
        wording
    }
}
