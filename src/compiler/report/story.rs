//! The parts of an explanation: a losing play, and what would help.

use serde::Serialize;

use super::declaration::{Declaration, names};
use crate::analysis::explain::{self, Change};
use crate::analysis::story::{self, Ending, Why};
use crate::compiler::Program;
use crate::lower::Refusal;
use crate::model::Member;

/// One run in which the plant plays to win, and every choice of the controller loses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Story {
    /// The run from the start.
    pub trace: Vec<String>,
    /// What then repeats for ever; mostly empty.
    #[serde(rename = "loop")]
    pub cycle: Vec<String>,
    /// The events of both that come after the run that was asked about.
    pub turns: Vec<Turn>,
    /// `forbidden` at the start, the last event `refused` or `late`, a goal `unreachable`, or
    /// a `cycle` that never meets a deadline.
    pub ending: &'static str,
    /// What the ending breaks. None where it is the marked states that are out of reach.
    pub broken: Option<Declaration>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Turn {
    pub event: String,
    /// `unstoppable`, `nothing_to_force`, `only_move`, `chosen` among moves that all lose, or
    /// `towards_goal`.
    pub why: &'static str,
}

/// A change that has been tried on the whole model.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Remedy {
    /// For a deadline: `bound`, `shared_bound`, `partial_bound`, `no_bound` or `several_bounds`.
    /// For an event: `prohibitible`, `forcible` or `event_bounds`.
    pub kind: &'static str,
    /// The line of the report.
    pub text: String,
    /// For `shared_bound`, the first of those that share it.
    pub deadline: Option<Declaration>,
    /// What the deadline needs.
    pub bound: Option<u32>,
    pub event: Option<String>,
    /// The event's new lower and upper bound. An upper bound of None is `inf`.
    pub event_bounds: Option<(u32, Option<u32>)>,
}

impl Story {
    pub(super) fn new(program: &Program, story: &story::Story) -> Self {
        let model = program.model();
        let (trace, cycle) = story.trace_and_cycle();
        let turn = |turn: &story::Turn| Turn {
            event: model[turn.event].name.clone(),
            why: match turn.why {
                Why::Unstoppable => "unstoppable",
                Why::NothingToForce => "nothing_to_force",
                Why::Chosen { among: 1 } => "only_move",
                Why::Chosen { .. } => "chosen",
                Why::Towards(_) => "towards_goal",
            },
        };
        let requirement = Member::Requirement;
        let (ending, broken) = match story.ending {
            Ending::Forbidden(id) => ("forbidden", Some(requirement(id))),
            Ending::Refused(_, Refusal::Spec(id)) => ("refused", Some(Member::Spec(id))),
            Ending::Refused(_, Refusal::Requirement(id)) => ("refused", Some(requirement(id))),
            Ending::Late(id) => ("late", Some(requirement(id))),
            Ending::Unreachable(id) => ("unreachable", id.map(requirement)),
            Ending::Circles { requirement: id, .. } => ("cycle", Some(requirement(id))),
        };
        Self {
            trace: names(model, &trace),
            cycle: names(model, &cycle),
            turns: story.turns.iter().map(turn).collect(),
            ending,
            broken: broken.map(|member| Declaration::of(program, member)),
        }
    }
}

impl Remedy {
    pub(super) fn new(program: &Program, remedy: &explain::Remedy) -> Self {
        use explain::Remedy as Found;
        let model = program.model();
        let plain = |kind| Self { kind, text: remedy.words(model), ..Self::default() };
        let of_deadline = |kind, id, bound| {
            let deadline = Some(Declaration::of(program, Member::Requirement(id)));
            Self { deadline, bound, ..plain(kind) }
        };
        match *remedy {
            Found::Bound(id, ticks) => of_deadline("bound", id, Some(ticks)),
            Found::PartialBound(id, ticks) => of_deadline("partial_bound", id, Some(ticks)),
            Found::SharedBound { first, ticks, .. } => {
                of_deadline("shared_bound", first, Some(ticks))
            }
            Found::NoBound(id) => of_deadline("no_bound", id, None),
            Found::SeveralBounds => plain("several_bounds"),
            Found::Event(id, change) => {
                let (kind, event_bounds) = match change {
                    Change::Prohibitible => ("prohibitible", None),
                    Change::Forcible => ("forcible", None),
                    Change::Bounds(lower, upper) => ("event_bounds", Some((lower, upper))),
                };
                Self { event: Some(model[id].name.clone()), event_bounds, ..plain(kind) }
            }
        }
    }
}
