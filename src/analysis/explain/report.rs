//! Explanations, for people.

use super::{Defeat, Marks, Outcome, Ruling};
use crate::analysis::conflict::{Cause, all_members};
use crate::analysis::run::position_after;
use crate::analysis::story::{Ending, Story, Why};
use crate::analysis::words::{
    Timeline, Wording, about_member, called, denial_in, event_name, goal, refusal, run_line,
    start_line,
};
use crate::analysis::{Blocking, Simulator};
use crate::diagnostic::{Diagnostic, Severity};
use crate::model::{Member, Model};
use crate::synth::Denial;

pub const NO_SUPERVISOR: &str = "no supervisor exists";
const NO_STORY: &str = "The model is too large to show how the plant defeats every controller.\n";
const MAY_HAVE_MORE: &str = "some may not be needed for that, which would take long to tell";

/// More labels on marks would bury the message.
const MOST_MARKS_SHOWN: usize = 6;

/// The conflict underlined, with the marks that share the blame.
pub fn conflict_finding(model: &Model, conflict: &Cause, marks: &[Marks]) -> Diagnostic {
    let mut finding = members_finding(model, conflict);
    for marks in marks.iter().take(MOST_MARKS_SHOWN) {
        if let Some(span) = marks.span(model) {
            finding = finding.label(span, format!("{} must stay in reach", marks.words(model)));
        }
    }
    if conflict.members.is_empty() || marks.is_empty() {
        return finding;
    }
    finding.note(format!(
        "marking is part of the cause: the plant must always be able to get back to {}{}",
        marks_list(model, marks),
        if marks.len() > 1 { " at once" } else { "" }
    ))
}

pub(super) fn marks_list(model: &Model, marks: &[Marks]) -> String {
    let mut words: Vec<_> = marks.iter().take(MOST_MARKS_SHOWN).map(|it| it.words(model)).collect();
    words.extend((marks.len() > MOST_MARKS_SHOWN).then(|| "others".into()));
    words.join(" and ")
}

fn members_finding(model: &Model, Cause { members, may_have_more }: &Cause) -> Diagnostic {
    let finding = Diagnostic::uncoded(Severity::Error, NO_SUPERVISOR);
    match members.len() {
        0 => finding
            .note("the plant alone is at fault: no controller can keep a marked state in reach"),
        1 => underline(finding, model, members, "no controller can enforce this"),
        count if *may_have_more => {
            underline(finding, model, members, "may be part of the conflict")
                .note(format!("these {count} cannot be enforced together; {MAY_HAVE_MORE}"))
        }
        count => underline(finding, model, members, "part of the conflict").note(format!(
            "these {count} cannot be enforced together; without any one, the rest can"
        )),
    }
}

/// Requirements come first, so that the primary label is on one.
fn underline(finding: Diagnostic, model: &Model, members: &[Member], words: &str) -> Diagnostic {
    let (specs, requirements): (Vec<&Member>, Vec<_>) =
        members.iter().partition(|member| matches!(member, Member::Spec(_)));
    let members = requirements.into_iter().chain(specs);
    members.fold(finding, |finding, &member| {
        finding.label(member.span(model), about_member(model, member, words))
    })
}

impl Defeat {
    /// The story, and what would help.
    pub fn wording(&self, model: &Model) -> Wording {
        let mut report = Wording::default();
        match &self.story {
            Some(story) => {
                let is_whole = self.conflict.len() == all_members(model).len();
                tell(story, "How the plant defeats every controller", is_whole, &mut report)
            }
            None => report.text(format!("{NO_STORY}\n")),
        }
        let mut help = String::from("What would help\n");
        for remedy in &self.remedies {
            help += &format!("  {}\n", remedy.words(model));
        }
        help += match self.conflict.len() {
            _ if !self.remedies.is_empty() => "",
            0 => "  mark more states, or give the plant a way back to a marked one\n",
            1 => "  weaken what is underlined above\n",
            _ => "  weaken one of those underlined above\n",
        };
        report.text(help);
        report
    }
}

impl Ruling {
    pub fn wording(&self, simulator: &Simulator) -> Wording {
        let model = &simulator.model;
        let name = event_name(model, self.event);
        let mut report = Wording::default();
        let (refused, cause) = match (&self.outcome, model.tick()) {
            (Outcome::Denied(cause), _) => (self.event, cause),
            (Outcome::Forced(cause), Some(tick)) => (tick, cause),
            _ => {
                report.text(format!("{name} is allowed.\n"));
                if !self.alternatives.is_empty() {
                    let helpful = model.format_run(&self.alternatives);
                    report.text(format!(
                        "A command must come before `tick`, and these do more to allow it: {helpful}\n"
                    ));
                }
                return report;
            }
        };
        let mut finding = denial_in(simulator, refused, cause);
        if let Denial::Losing(_) = cause {
            let because = match self.cause.members.len() {
                0 => "keep a marked state in reach",
                1 => "enforce this",
                _ => "enforce these together",
            };
            finding = underline(finding, model, &self.cause.members, "refuses it");
            finding.notes = vec![format!(
                "after {}, no controller could {because}",
                event_name(model, refused)
            )];
            finding.notes.extend(self.cause.may_have_more.then(|| MAY_HAVE_MORE.into()));
        }
        if refused != self.event {
            let others = &self.alternatives;
            finding.severity = Severity::Note;
            finding.message = format!("{name} is forced, because {}", finding.message);
            if !others.is_empty() {
                finding = finding
                    .note(format!("one of these would do as well: {}", model.format_run(others)));
            }
        }
        report.finding(finding);
        match (&self.story, cause) {
            (Some(story), _) => {
                let is_whole = self.cause.members.len() == all_members(model).len();
                tell(story, "What would follow", is_whole, &mut report)
            }
            (None, Denial::Losing(_)) => report.text(NO_STORY),
            (None, _) => {}
        }
        report
    }
}

/// `is_whole` says that every member of the model takes part.
fn tell(story: &Story, heading: &str, is_whole: bool, report: &mut Wording) {
    let (system, model) = (&story.system, &story.system.model);
    let events = story.events();
    // The index of the event with which each turn begins.
    let starts: Vec<u64> = (story.turns.iter())
        .scan(story.opening.len(), |next, turn| Some(std::mem::replace(next, *next + turn.times)))
        .collect();
    let remark = |index: u64, _: Option<&_>| {
        let Some(turn) = starts.partition_point(|&start| start <= index).checked_sub(1) else {
            return if index + 1 == story.opening.len() {
                "suppose it is allowed".into()
            } else {
                String::new()
            };
        };
        let why = match story.turns[turn].why {
            Why::Unstoppable => "cannot be prevented".into(),
            Why::NothingToForce => "nothing can be forced".into(),
            Why::Chosen { among: 1 } => "the only move".into(),
            Why::Chosen { .. } if model.is_tick(story.turns[turn].event) => {
                "forcing loses too".into()
            }
            Why::Chosen { .. } if model.timed => "forced; the other choices lose too".into(),
            Why::Chosen { .. } => "the other choices lose too".into(),
            Why::Towards(_) if index > starts[turn] => String::new(),
            why @ Why::Towards(_) if turn > 0 && story.turns[turn - 1].why == why => String::new(),
            Why::Towards(requirement) => {
                format!("one way to {}; the others lose too", goal(model, requirement))
            }
        };
        match story.ending {
            Ending::Circles { from, .. } if starts[from] == index => {
                format!("the cycle begins; {why}")
            }
            _ => why,
        }
    };
    let deadlines = (0..system.deadlines.len()).collect();
    let mut cuts: Vec<_> = starts.iter().flat_map(|&start| [start, start + 1]).collect();
    cuts.push(story.opening.len().saturating_sub(1));
    let mut text = format!(
        "{heading}\n{}",
        Timeline { system, events: &events, cuts, deadlines, remark: &remark }.table()
    );
    let (trace, cycle) = story.trace_and_cycle();
    text += &start_line(story.start.as_ref());
    text += &run_line(model, "trace", &trace);
    text += &run_line(model, "loop", &cycle);
    report.text(text + "\n");
    report.finding(ending(story, is_whole));
}

fn ending(story: &Story, is_whole: bool) -> Diagnostic {
    let (system, model) = (&story.system, &story.system.model);
    let note = |message: String| Diagnostic::uncoded(Severity::Note, message);
    match story.ending {
        Ending::Forbidden(id) => note("the plant starts in a forbidden state".into())
            .label(model[id].span, "this holds at the start"),
        Ending::Refused(event, cause) => {
            let events = story.events();
            let state = position_after(system, &events).state;
            let (span, why) = refusal(system, &state, event, cause);
            note(format!("that last {} is not allowed", event_name(model, event))).label(span, why)
        }
        Ending::Late(id) => {
            let waited = model[id].bound().map_or(0, |bound| u64::from(bound.ticks)) + 1;
            let why = format!("has then waited {}", model.describe_time(waited));
            note(format!("{} is missed", called(model, id))).label(model[id].span, why)
        }
        Ending::Unreachable(requirement) => {
            let finding =
                note(format!("from there no allowed run reaches {}", goal(model, requirement)));
            if let Some(id) = requirement {
                return finding.label(model[id].span, "out of reach");
            }
            // A member that the story leaves out might end a livelock.
            let state = is_whole.then(|| position_after(system, &story.events()).state);
            let kind = state.and_then(|state| Blocking::at(system, state));
            kind.into_iter().fold(finding, |finding, kind| finding.note(kind.words(model)))
        }
        Ending::Circles { requirement, .. } => {
            note("the plant can go round that cycle for ever".into())
                .label(model[requirement].span, "is never met")
        }
    }
}
