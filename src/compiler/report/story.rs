//! The parts of an explanation: a losing play, and what would help.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::declaration::Declaration;
use super::run::{Stretch, can_list, compact, listed, listed_names};
use crate::analysis::explain::{self, Change};
use crate::analysis::story::{self, Ending, Why};
use crate::compiler::Program;
use crate::lower::Refusal;
use crate::model::Member;

/// One run in which the plant plays to win, and every choice of the controller loses.
///
/// A list of single events is left empty where it would have more than 10,000,000.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Story {
    /// For a model with several first states: the one that the run leaves, as `--start` takes it.
    pub start: Option<String>,
    /// The run from the start.
    pub trace: Vec<String>,
    /// What then repeats for ever; mostly empty.
    pub cycle: Vec<String>,
    /// The events of both that come after the run that was asked about.
    pub turns: Vec<Turn>,
    /// As `trace`, at any length.
    pub compact_trace: Vec<Stretch>,
    /// As `cycle`, at any length.
    pub compact_cycle: Vec<Stretch>,
    /// As `turns`, at any length.
    pub compact_turns: Vec<Stretch>,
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
    /// For an event: `prohibitible`, `forcible` or `event_bounds`. For marks: `marks`.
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
        let why = |turn: &story::Turn| match turn.why {
            Why::Unstoppable => "unstoppable",
            Why::NothingToForce => "nothing_to_force",
            Why::Chosen { among: 1 } => "only_move",
            Why::Chosen { .. } => "chosen",
            Why::Towards(_) => "towards_goal",
        };
        let alike = story.turns.chunk_by(|a, b| (a.event, why(a)) == (b.event, why(b)));
        let turns = alike.map(|turns| Stretch {
            event: model[turns[0].event].name.clone(),
            times: turns.iter().map(|turn| turn.times).sum(),
            why: Some(why(&turns[0])),
        });
        let requirement = Member::Requirement;
        let (ending, broken) = match story.ending {
            Ending::Forbidden(id) => ("forbidden", Some(requirement(id))),
            Ending::Refused(_, Refusal::Spec(id)) => ("refused", Some(Member::Spec(id))),
            Ending::Refused(_, Refusal::Requirement(id)) => ("refused", Some(requirement(id))),
            Ending::Refused(_, Refusal::Rule(_)) => ("refused", None),
            Ending::Late(id) => ("late", Some(requirement(id))),
            Ending::Unreachable(id) => ("unreachable", id.map(requirement)),
            Ending::Circles { requirement: id, .. } => ("cycle", Some(requirement(id))),
        };
        Self {
            start: story.start.as_ref().map(ToString::to_string),
            trace: Vec::new(),
            cycle: Vec::new(),
            turns: Vec::new(),
            compact_trace: compact(model, &trace),
            compact_cycle: compact(model, &cycle),
            compact_turns: turns.collect(),
            ending,
            broken: broken.map(|member| Declaration::of(program, member)),
        }
    }

    pub(super) fn with_single_events(self) -> Self {
        let turn = |stretch: &Stretch| Turn {
            event: stretch.event.clone(),
            why: stretch.why.unwrap_or_default(),
        };
        Self {
            trace: listed_names(&self.compact_trace).unwrap_or_default(),
            cycle: listed_names(&self.compact_cycle).unwrap_or_default(),
            turns: listed(&self.compact_turns, turn).unwrap_or_default(),
            ..self
        }
    }
}

/// A list that is too long is left out, since an empty one would mean an empty run.
impl Serialize for Story {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        if let Some(start) = &self.start {
            fields.serialize_entry("start", start)?;
        }
        if can_list(&self.compact_trace) {
            fields.serialize_entry("trace", &self.trace)?;
        }
        if can_list(&self.compact_cycle) {
            fields.serialize_entry("loop", &self.cycle)?;
        }
        if can_list(&self.compact_turns) {
            fields.serialize_entry("turns", &self.turns)?;
        }
        fields.serialize_entry("compact_trace", &self.compact_trace)?;
        fields.serialize_entry("compact_loop", &self.compact_cycle)?;
        fields.serialize_entry("compact_turns", &self.compact_turns)?;
        fields.serialize_entry("ending", self.ending)?;
        fields.serialize_entry("broken", &self.broken)?;
        fields.end()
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
            Found::Marks(_) => plain("marks"),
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
