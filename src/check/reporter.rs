//! Collects diagnostics, so that each mistake is reported once, and enforces the limits.

use rustc_hash::FxHashSet;

use super::entities::Entity;
use super::scope::Scope;
use super::settings::SETTING_FILE;
use super::wording::{self, Quote};
use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Sources, Span};

const MAX_DECLARATIONS: u64 = 1_000_000;

/// Turns of loops, edges and terms of expressions, beyond one for each byte of source.
const MAX_EXPANSION: u64 = 20_000_000;

/// The cost in terms of keeping a diagnostic, a parameter, an alphabet or a dormant declaration.
/// These take memory, but the limit on declarations does not count them.
pub const ENTRY_COST: u64 = 8;

pub struct Reporter<'t> {
    pub sources: &'t Sources,
    pub budget: &'t Budget,
    /// The value of the setting that is being read, which spans in [`SETTING_FILE`] point into.
    pub setting_text: &'t str,
    pub diagnostics: Vec<Diagnostic>,
    reported: FxHashSet<(Option<Code>, Span, Cause)>,
    /// Something that the text asks for is not in the model.
    left_out: bool,
    declarations_left: u64,
    expansion_left: u64,
    halt: Option<Halt>,
}

/// What tells two reports at one place apart.
#[derive(PartialEq, Eq, Hash)]
enum Cause {
    Text,
    Instance(Option<Span>),
    Message(String),
}

enum Halt {
    Limit,
    Stop(Stop),
}

impl<'t> Reporter<'t> {
    /// `bytes` is the size of the sources, and `diagnostics` is what parsing them found.
    pub fn new(
        sources: &'t Sources,
        bytes: usize,
        diagnostics: Vec<Diagnostic>,
        budget: &'t Budget,
    ) -> Self {
        Self {
            sources,
            budget,
            setting_text: "",
            diagnostics,
            reported: FxHashSet::default(),
            left_out: false,
            declarations_left: MAX_DECLARATIONS,
            expansion_left: MAX_EXPANSION + bytes as u64,
            halt: None,
        }
    }

    /// The diagnostics in source order, unless checking was interrupted.
    pub fn finish(mut self) -> Result<Vec<Diagnostic>, Stop> {
        if let Some(Halt::Stop(stop)) = self.halt {
            return Err(stop);
        }
        self.diagnostics
            .sort_by_key(|found| found.labels.first().map(|at| (at.span.file, at.span.start)));
        Ok(self.diagnostics)
    }

    pub fn failed(&self) -> bool {
        self.halted() || self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn left_something_out(&self) -> bool {
        self.left_out
    }

    pub fn quote(&self, span: Span) -> Quote {
        let text = match span.file {
            SETTING_FILE => &self.setting_text[span.start as usize..span.end as usize],
            _ => self.sources.slice(span),
        };
        Quote::new(text, span)
    }

    /// Reports a mistake in the text itself, once, however often that text is expanded.
    pub fn report(&mut self, scope: &Scope<'t>, diagnostic: Diagnostic) {
        if self.is_first_report(&diagnostic, Cause::Text) {
            self.diagnostics.push(scope.locate(diagnostic));
        }
    }

    /// Reports a mistake that depends on values. Two instances that are written apart and go wrong
    /// in different ways are two mistakes; the instances of one loop are one.
    pub fn report_value(&mut self, scope: &Scope<'t>, diagnostic: Diagnostic) {
        if !scope.dormant
            && self.is_first_report(&diagnostic, Cause::Instance(scope.instances().next()))
            && self.is_first_report(&diagnostic, Cause::Message(diagnostic.message.clone()))
        {
            self.diagnostics.push(wording::in_turn(scope.locate(diagnostic), scope.counters()));
        }
    }

    /// Adds the parameter to what has been said about its argument, from diagnostic `first` on.
    pub fn point_at_parameter(&mut self, first: usize, argument: Span, parameter: &Entity) {
        for found in &mut self.diagnostics[first..] {
            if found.labels[0].span == argument {
                wording::components::for_parameter(found, &parameter.name, parameter.span);
            }
        }
    }

    fn is_first_report(&mut self, diagnostic: &Diagnostic, cause: Cause) -> bool {
        let span = diagnostic.labels[0].span;
        self.expansion_left = self.expansion_left.saturating_sub(ENTRY_COST);
        !self.halted()
            && (span.file == SETTING_FILE || self.reported.insert((diagnostic.code, span, cause)))
    }

    /// Notes that something is left out of the model, which must have been reported.
    pub fn leave_out(&mut self, scope: &Scope<'t>) {
        self.left_out |= !scope.dormant;
    }

    /// After a limit or an interruption every pass ends quickly and reports nothing more.
    pub fn halted(&self) -> bool {
        self.halt.is_some()
    }

    pub fn check_budget(&mut self) {
        if let Err(stop) = self.budget.check() {
            self.halt.get_or_insert(Halt::Stop(stop));
        }
    }

    /// Counts work towards the limit on expansion. False once checking has halted.
    pub fn spend(&mut self, work: u64, span: Span, scope: &Scope<'t>) -> bool {
        match self.expansion_left.checked_sub(work) {
            Some(left) => {
                // Once in 4,096 terms is often enough to notice an interruption.
                if left >> 12 != self.expansion_left >> 12 {
                    self.check_budget();
                }
                self.expansion_left = left;
            }
            None => self.reach_limit(scope, wording::limits::expansion(span, MAX_EXPANSION)),
        }
        !self.halted()
    }

    /// Counts a declaration towards the limit on those.
    pub fn count_declaration(&mut self, span: Span, scope: &Scope<'t>) {
        if scope.dormant {
            self.spend(ENTRY_COST, span, scope);
        } else {
            self.admit_declarations(1, span, scope);
            self.declarations_left = self.declarations_left.saturating_sub(1);
        }
    }

    /// For a `let` of a rules file. Nothing repeats those, so the size of the text limits them.
    pub fn make_room_for_a_declaration(&mut self) {
        self.declarations_left += 1;
    }

    pub fn admit_loop(&mut self, turns: u64, declarations: usize, span: Span, scope: &Scope<'t>) {
        self.admit_declarations(turns.saturating_mul(declarations as u64), span, scope);
        self.spend(turns, span, scope);
    }

    fn admit_declarations(&mut self, count: u64, span: Span, scope: &Scope<'t>) {
        if count > self.declarations_left {
            self.reach_limit(scope, wording::limits::declarations(span, MAX_DECLARATIONS));
        }
    }

    pub fn reach_limit(&mut self, scope: &Scope<'t>, diagnostic: Diagnostic) {
        if !self.halted() {
            self.diagnostics.push(wording::in_turn(scope.locate(diagnostic), scope.counters()));
            self.halt = Some(Halt::Limit);
        }
    }
}
