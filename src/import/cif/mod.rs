//! The `.cif` specifications of Eclipse ESCET, as its data-based synthesis understands them.
//!
//! Every instance is expanded into one network, which is rewritten where tdes differs from CIF. Each
//! instance is then printed in the words of its definition, and those that read alike share a template.

mod automata;
mod channels;
mod declare;
mod define;
mod evaluate;
mod expressions;
mod files;
mod functions;
mod grammar;
mod invariants;
mod lookup;
mod operators;
mod outline;
mod paths;
mod print;
mod ranges;
mod reading;
mod statements;
mod survey;
mod tree;
mod value;

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use self::channels::Channel;
use self::invariants::PlantInvariant;
use self::outline::{Item, ItemKind, Outline, Reference, ScopeId, TOP};
use self::print::Starts;
use self::tree::{Instance, Name, Statement, Type};
use self::value::Value;
use super::context::{Context, Depth, Failure, Result, mistaken};
use super::conventions::{self, Foreign};
use super::names::DistinctNames;
use super::network::{Network, Requirement};
use super::prover::Prover;
use super::term::Term;
use super::text::Piece;
use super::{Options, outcomes, promotion, proof};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

struct Reader<'t, 'c, 'a> {
    context: &'c mut Context<'a>,
    network: Network,
    outline: Outline<'t>,
    names: DistinctNames,
    prover: Prover,
    /// Each with the scope that it is in.
    unexpanded: VecDeque<(ScopeId, &'t Instance)>,
    /// The type of each variable, and the scope where it is written.
    variable_types: Vec<(ScopeId, &'t Type)>,
    /// The number of the enumeration with these literals.
    enums: FxHashMap<Vec<&'t str>, usize>,
    /// Of constants, algebraic variables and parameters. `None` while one is being worked out.
    values: FxHashMap<(ScopeId, &'t str), Option<Value>>,
    /// Those of them whose values tdes cannot say.
    unusable: BTreeMap<Span, &'t Name>,
    reference_ids: FxHashMap<Reference<'t>, usize>,
    channels: BTreeMap<usize, Channel<'t>>,
    /// What `?` stands for.
    received: Option<Value>,
    /// In the order of their scopes.
    plant_invariants: Vec<PlantInvariant<'t>>,
    group_marks: BTreeMap<ScopeId, Vec<(Term, &'t Statement)>>,
    /// Expressions and names around the one at hand.
    depth: Depth,
}

pub fn translate(file: Piece, options: &Options, context: &mut Context) -> Result<String> {
    let mut names = DistinctNames::default();
    let specification = files::read(file, &mut names, context)?;
    let mut reader = Reader::new(names, context);
    reader.declare_all(&specification)?;
    if reader.network.components.is_empty() {
        return Err(mistaken(file.last_line(), "the specification has no automaton"));
    }
    reader.type_variables()?;
    reader.define_all()?;
    reader.rewrite(options)?;
    match reader.text(Starts::AsWritten) {
        Err(Failure::Refused(error)) if error.code == Some(Code::ImportInitialState) => {
            let message = "the model has no initial state, so no supervisor exists";
            let warning = Diagnostic::warning(Code::ImportNothingMarked, message);
            let warning = error.labels.iter().fold(warning, |it, label| it.label(label.span, ""));
            reader.context.warn(warning.note("the model says so with `require never true`"));
            reader.text(Starts::None)
        }
        text => text,
    }
}

impl<'c, 'a> Reader<'_, 'c, 'a> {
    fn new(names: DistinctNames, context: &'c mut Context<'a>) -> Self {
        let (network, outline, prover, unexpanded, variable_types, enums) = Default::default();
        let (values, unusable, reference_ids, channels, plant_invariants, group_marks) =
            Default::default();
        Self {
            context,
            network,
            outline,
            names,
            prover,
            unexpanded,
            variable_types,
            enums,
            values,
            unusable,
            reference_ids,
            channels,
            received: None,
            plant_invariants,
            group_marks,
            depth: Depth::default(),
        }
    }

    /// Each step reads the edges as the steps before it have left them.
    fn rewrite(&mut self, options: &Options) -> Result<()> {
        self.restrain_inputs()?;
        self.connect_channels()?;
        self.guard_ranges()?;
        outcomes::make_deterministic(&mut self.network, &mut self.prover, self.context)?;
        // A state invariant may refuse one of two outcomes, and then no move shows their overlap.
        if self.plant_invariants.iter().any(|invariant| invariant.events.is_empty()) {
            self.network.overlaps.iter_mut().for_each(|overlap| overlap.event = None);
        }
        self.add_markings();
        conventions::settle_marking(&mut self.network, options, self.context);

        let read = self.plant_invariants.iter().flat_map(|it| [&it.here, &it.condition]);
        let owners: Vec<_> = self.network.variables.iter().map(|it| vec![it.owner]).collect();
        for spec in promotion::specs_that_plants_need(&self.network, read, &owners) {
            let span = self.network.components[spec].span;
            for requirement in promotion::make_plant(&mut self.network, spec, self.context)? {
                self.require_in(spec, requirement, span);
            }
        }
        let overflows = self.require_ranges()?;
        self.add_constraints(&overflows)?;

        let (known, start) = (self.network.components.len(), self.outline.scopes[TOP].name.span);
        conventions::align_alphabets(&mut self.network, Foreign::Passes, start, self.context);
        for mut helper in self.network.components.split_off(known) {
            helper.name = self.names.shared(&helper.name);
            helper.states[0].name = self.names.shared("Always");
            self.add_helper(TOP, helper);
        }
        Ok(())
    }

    fn require_in(&mut self, automaton: usize, requirement: Requirement, span: Span) {
        let (events, condition) = match requirement {
            Requirement::Never(states) => (vec![], states.negated()),
            Requirement::OnlyWhen(event, condition) => (vec![(event, span)], condition),
        };
        let item = Item::plain(ItemKind::Require { name: None, events, condition }, span);
        self.outline.scopes[self.outline.component_scopes[automaton]].closing.push(item);
    }

    fn text(&mut self, starts: Starts) -> Result<String> {
        let draft =
            print::print(&self.outline, &self.network, starts, &mut self.names, self.context)?;
        proof::finish(&draft, &self.network, self.context)
    }

    /// A name may stand for an expression with more names in it, so depth adds up.
    fn nested<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        const MAX_DEPTH: usize = 600;
        self.depth.enter(MAX_DEPTH, span)?;
        let result = read(self);
        self.depth.leave(result)
    }
}
