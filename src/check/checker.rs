//! The state that all passes share, with the rules for reporting and the limits.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::components::{Owner, Template};
use super::constants::Override;
use super::files::Files;
use super::index::{Indexer, SymbolIndex};
use super::missing::Missing;
use super::names::Names;
use super::scope::Scope;
use super::time::Clock;
use super::wording::{self, Quote};
use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{EventId, Model};
use crate::source::{FileId, Sources, Span};
use crate::syntax::tree::{Declaration, Item, Path};

const MAX_DECLARATIONS: u64 = 1_000_000;

/// Turns of loops, edges and terms of expressions, beyond one for each byte of source.
const MAX_EXPANSION: u64 = 20_000_000;

/// What is stored or worded, and is not limited as a declaration, counts as this many terms.
pub const ENTRY_COST: u64 = 8;

/// Stands for the value of a `--set`, which is in no file.
pub const SETTING_FILE: FileId = FileId(u32::MAX);

pub struct Checker<'t> {
    pub sources: &'t Sources,
    pub budget: &'t Budget,
    pub overrides: &'t [Override<'t>],
    pub bad_settings: Vec<String>,
    /// The value of the setting that is being read.
    pub setting_text: &'t str,
    pub model: Model,
    pub index: Indexer,
    pub names: Names<'t>,
    pub clock: Clock,
    pub owners: Vec<Owner<'t>>,
    pub templates: Vec<Template<'t>>,
    /// Where each event, component and requirement of the model was expanded.
    pub origins: Origins<'t>,
    /// Requirements and covers, which wait for the second pass.
    pub postponed: Vec<(&'t Item<Declaration>, Scope<'t>)>,
    /// During the first pass: the names that stood where only a constant can.
    pub premature: Option<Vec<(&'t Path, Scope<'t>)>>,
    pub missing: BTreeMap<Span, Missing<'t>>,
    /// Each use of an event by a spec or a requirement.
    pub observed: BTreeMap<(Span, EventId), Scope<'t>>,
    pub doubts: Doubts,
    pub diagnostics: Vec<Diagnostic>,
    reported: FxHashSet<(Option<Code>, Span, Cause)>,
    declarations_left: u64,
    expansion_left: u64,
    halt: Option<Halt>,
}

#[derive(Default)]
pub struct Origins<'t> {
    pub events: Vec<Scope<'t>>,
    pub components: Vec<Scope<'t>>,
    pub requirements: Vec<Scope<'t>>,
}

/// What earlier mistakes keep us from knowing. Nothing that depends on it is reported.
#[derive(Default)]
pub struct Doubts {
    /// A file is missing, so any name might be declared.
    pub names: bool,
    /// A declaration that could not be read might be a plant.
    pub plants: bool,
    /// Places where a plant has an event, but it is not known which.
    pub plant_events: FxHashSet<Span>,
    /// Events that a misspelt name in a plant probably stands for, by where their declarations start.
    pub meant_events: FxHashSet<Span>,
    /// Something was left out of the model.
    pub incomplete: bool,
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

type Outcome = (Vec<Diagnostic>, Option<Model>, Vec<String>, SymbolIndex);

impl<'t> Checker<'t> {
    pub fn new(files: &'t Files, overrides: &'t [Override<'t>], budget: &'t Budget) -> Self {
        let model = Model {
            timed: true,
            fresh_marking: false,
            tick_micros: None,
            events: vec![],
            components: vec![],
            variables: vec![],
            requirements: vec![],
        };
        Self {
            sources: &files.sources,
            budget,
            overrides,
            bad_settings: vec![],
            setting_text: "",
            model,
            index: Indexer::default(),
            names: Names::new(),
            clock: Clock::default(),
            owners: vec![],
            templates: vec![],
            origins: Origins::default(),
            postponed: vec![],
            premature: Some(vec![]),
            missing: BTreeMap::new(),
            observed: BTreeMap::new(),
            doubts: Doubts { names: files.partial, ..Doubts::default() },
            diagnostics: files.diagnostics.clone(),
            reported: FxHashSet::default(),
            declarations_left: MAX_DECLARATIONS,
            expansion_left: MAX_EXPANSION + files.bytes as u64,
            halt: None,
        }
    }

    pub fn finish(self) -> Result<Outcome, Stop> {
        let sound = self.is_sound();
        if let Some(Halt::Stop(stop)) = self.halt {
            return Err(stop);
        }
        assert!(!(sound && self.doubts.incomplete), "part of a model was dropped without an error");
        let model = sound.then_some(self.model);
        Ok((self.diagnostics, model, self.bad_settings, self.index.finish()))
    }

    pub fn is_sound(&self) -> bool {
        !self.halted()
            && self.bad_settings.is_empty()
            && !self.diagnostics.iter().any(Diagnostic::is_error)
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
        if self.is_news(&diagnostic, Cause::Text) {
            self.diagnostics.push(scope.locate(diagnostic));
        }
    }

    /// Reports a mistake that depends on values. Two instances that are written apart and go wrong
    /// in different ways are two mistakes; the instances of one loop are one.
    pub fn report_value(&mut self, scope: &Scope<'t>, diagnostic: Diagnostic) {
        if !scope.dormant
            && self.is_news(&diagnostic, Cause::Instance(scope.instance_span()))
            && self.is_news(&diagnostic, Cause::Message(diagnostic.message.clone()))
        {
            self.diagnostics.push(wording::in_turn(scope.locate(diagnostic), scope.counters()));
        }
    }

    fn is_news(&mut self, diagnostic: &Diagnostic, cause: Cause) -> bool {
        let span = diagnostic.labels[0].span;
        self.expansion_left = self.expansion_left.saturating_sub(ENTRY_COST);
        !self.halted()
            && (span.file == SETTING_FILE || self.reported.insert((diagnostic.code, span, cause)))
    }

    /// Notes that something is left out of the model, which must have been reported.
    pub fn leave_out(&mut self, scope: &Scope<'t>) {
        self.doubts.incomplete |= !scope.dormant;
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

    pub fn admit_loop(&mut self, turns: u64, declarations: usize, span: Span, scope: &Scope<'t>) {
        self.admit_declarations(turns.saturating_mul(declarations as u64), span, scope);
        self.spend(turns, span, scope);
    }

    fn admit_declarations(&mut self, count: u64, span: Span, scope: &Scope<'t>) {
        if count > self.declarations_left {
            self.reach_limit(scope, wording::limits::declarations(span, MAX_DECLARATIONS));
        }
    }

    fn reach_limit(&mut self, scope: &Scope<'t>, diagnostic: Diagnostic) {
        if !self.halted() {
            self.diagnostics.push(wording::in_turn(scope.locate(diagnostic), scope.counters()));
            self.halt = Some(Halt::Limit);
        }
    }
}
