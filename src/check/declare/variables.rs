//! Declares what holds a value as the model runs: variables, inputs and definitions.

use std::sync::LazyLock;

use super::Declarer;
use super::agenda::{FirstValue, Pending};
use crate::check::entities::{Key, Meaning, OwnerId, Wanted};
use crate::check::index::SymbolKind;
use crate::check::scope::Scope;
use crate::check::value::{Type, Value};
use crate::check::wording;
use crate::model::{
    self, Atom, Comparison, ComponentId, Edge, Event, EventId, Expr, StateId, VariableId,
};
use crate::source::Span;
use crate::syntax::tree::{Definition, Domain, Input, Name, Range, Variable};

/// The names of an input's events: for a `bool` in the order of the values, and then for any other.
static CHANGES: LazyLock<[Name; 3]> = LazyLock::new(|| {
    ["fall", "rise", "becomes"].map(|text| Name { text: text.into(), span: Span::default() })
});

impl<'t> Declarer<'_, 't> {
    pub fn declare_definition(
        &mut self,
        definition: &'t Definition,
        extent: Span,
        scope: &Scope<'t>,
    ) {
        let key = self.evaluator().key(&definition.name, scope);
        let kind =
            if definition.output.is_some() { SymbolKind::Output } else { SymbolKind::Definition };
        let what = (kind, Meaning::Definition(Value::Error));
        let declared = self.names.declare(
            self.names.table_of(scope),
            &key,
            what,
            extent,
            scope,
            self.reporter,
        );
        let (name, value) = (
            self.names.printed(&key, scope, self.reporter),
            self.reporter.quote(definition.value.span),
        );
        if !scope.dormant {
            self.names
                .index
                .describe(declared.symbol, || wording::facts::definition(kind, &name, &value));
        }
        self.defer(declared.entity, &definition.value, None, scope);
        if kind == SymbolKind::Output {
            self.agenda.outputs.push((declared.entity, name, &definition.value, scope.clone()));
        }
    }

    pub fn declare_variable(
        &mut self,
        owner: OwnerId,
        variable: &'t Variable,
        extent: Span,
        scope: &Scope<'t>,
    ) -> Pending<'t> {
        let Variable { name, domain, initial } = variable;
        let key = self.evaluator().key(name, scope);
        let (kind, range) = self.domain(domain, scope);
        let component = self.names.owners[owner].id.filter(|_| !scope.dormant);
        let id = component.zip(range).map(|(component, range)| {
            let printed = self.names.printed(&key, scope, self.reporter);
            self.add_variable((printed, name.span), component, kind.as_ref(), range)
        });
        let what = (SymbolKind::Variable, Meaning::Variable(id, kind.clone()));
        let declared = self.names.declare(
            self.names.table_of(scope),
            &key,
            what,
            extent,
            scope,
            self.reporter,
        );
        if id.is_none() || !declared.unique {
            self.reporter.leave_out(scope);
        }
        Pending::Variable(FirstValue {
            name,
            domain,
            written: Some(initial),
            kind,
            id,
            symbol: declared.symbol,
        })
    }

    /// An input is a plant with one activity. See [`model::Input`].
    pub fn declare_input(&mut self, input: &'t Input, extent: Span, scope: &Scope<'t>) {
        let Input { name, domain, initial } = input;
        let key = self.evaluator().key(name, scope);
        let (kind, range) = self.domain(domain, scope);
        let meaning = Meaning::Input(None, kind.clone(), self.names.owners.len());
        let (owner, declared) =
            self.open((&key, name.span), (SymbolKind::Input, meaning), extent, scope);
        let range = range.filter(|&(min, max)| {
            self.reporter.admit_loop(u64::from(max.abs_diff(min)) + 1, 1, extent, scope);
            !self.reporter.halted()
        });
        (self.names.owners[owner].holds, self.names.owners[owner].opaque) =
            (kind.clone(), range.is_none());
        self.draft.gaps.plants |= range.is_none() && !scope.dormant;
        let inside = scope.inside(owner, self.names.owners[owner].table);
        let values = range.into_iter().flat_map(|(min, max)| min..=max);
        let changes: Vec<_> = values
            .filter_map(|value| self.declare_change(owner, value, name.span, &inside))
            .collect();
        let id = self.names.owners[owner].id.zip(range).map(|(plant, range)| {
            let value = self.add_variable(
                (self.draft.model[plant].name.clone(), name.span),
                plant,
                kind.as_ref(),
                range,
            );
            self.add_changes(plant, value, changes, extent);
            value
        });
        self.names.entities[declared.entity].meaning = Meaning::Input(id, kind.clone(), owner);
        let first = FirstValue {
            name,
            domain,
            written: initial.as_ref(),
            kind,
            id,
            symbol: declared.symbol,
        };
        self.agenda.bodies[owner].members.push((Pending::Variable(first), scope.clone()));
    }

    /// The event that changes an input to this value, unless the input is dormant.
    fn declare_change(
        &mut self,
        owner: OwnerId,
        value: i32,
        span: Span,
        inside: &Scope<'t>,
    ) -> Option<EventId> {
        let [.., becomes] = &*CHANGES;
        let key = match &self.names.owners[owner].holds {
            Some(Type::Bool) => Key::plain(&CHANGES[value as usize]),
            Some(Type::Enum(names)) => {
                Key::plain(becomes).labelled(Some(names.format(value.into())))
            }
            _ => Key::plain(becomes).indexed(Some(value.into())),
        };
        let id = (!inside.dormant).then(|| {
            let name = self.names.printed(&key, inside, self.reporter);
            self.add_event(Event::unbounded(name, span), inside)
        });
        self.reporter.count_declaration(span, inside);
        self.names.declare_implied(owner, &key, Meaning::Event(id));
        id
    }

    fn add_changes(
        &mut self,
        plant: ComponentId,
        value: VariableId,
        changes: Vec<EventId>,
        span: Span,
    ) {
        let (tick, only) = (self.draft.model.tick(), StateId(0));
        let settled = tick.map(|_| {
            let name = format!("{}.settled", self.draft.model[plant].name);
            let settled = self.add_variable((name, span), plant, Some(&Type::Bool), (0, 1));
            self.draft.model.variables[settled.index()].initial = 1;
            settled
        });
        let edge = |event, guard, updates| Edge {
            source: only,
            event,
            guard,
            updates,
            target: only,
            strays: None,
            span,
        };
        let read = |variable| Expr::Atom(Atom::Variable(variable));
        let change = |(to, &event): (i64, &EventId)| {
            let differs = read(value).compared(Comparison::NotEqual, Expr::Constant(to));
            let updates = [(value, Expr::Constant(to))]
                .into_iter()
                .chain(settled.map(|id| (id, Expr::FALSE)));
            edge(
                event,
                Expr::all(settled.map(read).into_iter().chain([differs])),
                updates.collect(),
            )
        };
        let ticking = tick
            .zip(settled)
            .map(|(tick, settled)| edge(tick, Expr::TRUE, vec![(settled, Expr::TRUE)]));
        let edges = ticking
            .into_iter()
            .chain((self.draft.model[value].min.into()..).zip(&changes).map(change));
        let edges: Vec<_> = edges.collect();
        let component = &mut self.draft.model.components[plant.index()];
        component.states.push(model::State { name: "input".into(), marked: Expr::TRUE, span });
        (component.alphabet, component.edges) =
            (edges.iter().map(|edge| edge.event).collect(), edges);
        self.draft.model.inputs.push(model::Input { plant, value, settled, changes });
    }

    fn add_variable(
        &mut self,
        (name, span): (String, Span),
        owner: ComponentId,
        kind: Option<&Type>,
        (min, max): (i32, i32),
    ) -> VariableId {
        let id = VariableId(self.draft.model.variables.len() as u32);
        let (boolean, enumeration) =
            (kind == Some(&Type::Bool), kind.and_then(Type::enumeration).cloned());
        self.draft.model.variables.push(model::Variable {
            name,
            owner,
            boolean,
            enumeration,
            min,
            max,
            initial: min,
            span,
        });
        self.draft.model.components[owner.index()].variables.push(id);
        id
    }

    /// Its type, and its least and greatest value.
    fn domain(
        &mut self,
        domain: &'t Domain,
        scope: &Scope<'t>,
    ) -> (Option<Type>, Option<(i32, i32)>) {
        match domain {
            Domain::Range(range) => (Some(Type::Int), self.variable_range(range, scope)),
            Domain::Bool => (Some(Type::Bool), Some((0, 1))),
            Domain::Named(path) => {
                match self.evaluator().resolve_hoisted(path, Wanted::Enum, scope) {
                    Some(Meaning::Enum(names, _)) => {
                        (Some(Type::Enum(names.clone())), Some((0, names.values.len() as i32 - 1)))
                    }
                    _ => (None, None),
                }
            }
        }
    }

    fn variable_range(&mut self, range: &'t Range, scope: &Scope<'t>) -> Option<(i32, i32)> {
        let ends = (
            self.evaluator().constant_int(&range.first, scope),
            self.evaluator().constant_int(&range.last, scope),
        );
        let (first, last) = (ends.0?, ends.1?);
        let found = match (i32::try_from(first), i32::try_from(last)) {
            _ if first > last => wording::components::empty_range(range.span, first, last),
            (Ok(min), Ok(max)) => return Some((min, max)),
            _ => wording::components::wide_range(range.span, first, last),
        };
        self.reporter.report_value(scope, found);
        None
    }
}
