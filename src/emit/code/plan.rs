//! Everything that the targets share: the tables with which a short program does what
//! `System::step`, `System::count` and `Supervisor::step` define.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::bytecode::{Binary, Bytecode, Jumps};
use super::clocks::ClockTables;
use super::decision::DecisionTables;
use super::describe;
use super::reasons::{Reason, Reasons};
use super::signals::SignalTables;
use super::storage::Storage;
use super::table::{Kind, Row, Table};
use crate::budget::{Budget, Stop};
use crate::lower::{FieldKind, System};
use crate::model::{ComponentId, Edge, EventId, Expr};
use crate::synth::Tables;

pub struct Plan {
    /// One row for each field of the state, with its first value.
    pub initial: Vec<Row>,
    /// The fields that are timers. The others make up the location.
    pub timer_fields: Range<usize>,
    /// The first slack of each deadline.
    pub bounds: Vec<u32>,
    /// The largest value that any field holds.
    pub field_max: u32,
    /// Whether expressions need 64 bits.
    pub wide: bool,
    pub registers: i64,
    pub binaries: BTreeMap<i64, Binary>,
    /// The codes of the instructions that pick a case, where there is a selection.
    pub jumps: Option<Jumps>,
    pub reasons: Vec<Reason>,
    /// Where the start is open: the expression that holds in just the first states.
    pub first_condition: Option<i64>,
    pub root: i64,
    /// Where the choice of a command starts. None where nothing is ever forced.
    pub command_root: Option<i64>,
    /// Whether the decision tests single bits of timers.
    pub tests_timers: bool,
    /// Only those that have rows: the code that would read the others is left out.
    pub tables: Vec<Table>,
}

struct Builder<'a> {
    system: &'a System,
    storage: &'a Storage,
    reasons: &'a Reasons<'a>,
    bytecode: Bytecode<'a>,
    conditions: Table,
    parts: Table,
    edges: Table,
    updates: Table,
}

impl Plan {
    pub fn new(system: &System, synthesised: &Tables, budget: &Budget) -> Result<Self, Stop> {
        let (storage, reasons) = (Storage::new(system), Reasons::new(&system.model));
        let mut builder = Builder::new(system, &storage, &reasons);
        let mut events = builder.events(budget)?;
        let Builder { mut bytecode, conditions, mut parts, mut edges, updates, .. } = builder;
        let prohibitions = reasons.prohibitions(system, &mut bytecode);
        let clocks = ClockTables::new(system, &storage, &reasons, &mut bytecode);
        let signals = SignalTables::new(system, &storage, &mut bytecode);
        if !system.model.timed || system.model.inputs.is_empty() {
            events.drop_columns(&["prohibitible"]);
        }
        if clocks.timers.rows.is_empty() || !system.model.timed {
            events.drop_columns(&["timer", "lower"]);
        }
        if !system.model.timed {
            events.drop_columns(&["first_spec"]);
        }
        if conditions.rows.is_empty() {
            events.drop_columns(&["first_condition", "end_condition"]);
        }
        if updates.rows.is_empty() {
            edges.drop_columns(&["first_update", "end_update"]);
        }
        [&mut events, &mut parts, &mut edges].into_iter().for_each(Table::pad);
        let DecisionTables { root, command_root, tests_timers, tables: decision } =
            DecisionTables::new(system, &storage, synthesised, budget)?;
        let tables =
            [events, parts, edges, updates, conditions, prohibitions, bytecode.table].into_iter();
        let tables = tables.chain(clocks.into_tables()).chain(signals.tables).chain(decision);
        let field_max = system.fields.iter().map(|field| field.max).max().unwrap_or(0);
        Ok(Self {
            initial: initial(system, &storage),
            timer_fields: storage.timers.clone(),
            bounds: system.bounds(),
            field_max,
            wide: bytecode.magnitude.max(field_max.into()) > i32::MAX as u64,
            registers: bytecode.registers,
            binaries: bytecode.binaries,
            jumps: bytecode.jumps,
            reasons: reasons.all(),
            first_condition: signals.first_condition,
            root,
            command_root,
            tests_timers,
            tables: tables.filter(|table| table.end() > 0).collect(),
        })
    }
}

fn initial(system: &System, storage: &Storage) -> Vec<Row> {
    let mut state = system.first_state(&[]);
    if system.model.has_open_start() {
        // The code ends those whose condition holds, once it knows the first state.
        system.first_waits().for_each(|(field, _)| state[field] = 1);
    }
    let open: FxHashSet<_> = system.open_fields().collect();
    let row = |&field: &usize| {
        let mut note = describe::field(system, field);
        if open.contains(&field) {
            return Row { cells: vec![0], note: note + ", to be given" };
        }
        if let FieldKind::Location(id) = system.fields[field].kind {
            note += &format!(", in {}", system.model[id].states[state[field] as usize].name);
        }
        if let FieldKind::Variable(id) = system.fields[field].kind
            && let Some(enumeration) = &system.model[id].enumeration
        {
            note += &format!(", at {}", enumeration.format(state[field].into()));
        }
        Row { cells: vec![state[field].into()], note }
    };
    storage.fields.iter().map(row).collect()
}

impl<'a> Builder<'a> {
    fn new(system: &'a System, storage: &'a Storage, reasons: &'a Reasons) -> Self {
        let parts = Table::new(
            ("parts", "part"),
            "The part that one plant or spec takes in one event.",
            &[
                ("field", Kind::Index, "the field that holds its activity or state"),
                ("first_edge", Kind::Index, "its first edge for the event"),
                ("end_edge", Kind::Index, "the row after its last"),
                ("reason", Kind::Index, "why the event is refused if it cannot follow"),
            ],
        );
        let edges = Table::new(
            ("edges", "edge"),
            "The edges of each part, sorted by source.",
            &[
                ("source", Kind::Index, "the activity or state that it leaves"),
                ("target", Kind::Index, "the one that it enters"),
                ("guard", Kind::Index, "the expression that must hold"),
                ("first_update", Kind::Index, "its first update"),
                ("end_update", Kind::Index, "the row after its last"),
            ],
        );
        let updates = Table::new(
            ("updates", "update"),
            "New values for variables. A field holds the value less the least.",
            &[
                ("field", Kind::Index, "the field to write"),
                ("value", Kind::Index, "the expression, read before the move"),
                ("least", Kind::Value, "the bottom of the variable's range"),
                ("most", Kind::Value, "the top"),
            ],
        );
        let (bytecode, conditions) =
            (Bytecode::new(system, storage), Reasons::table_of_conditions());
        Self { system, storage, reasons, bytecode, conditions, parts, edges, updates }
    }

    fn events(&mut self, budget: &Budget) -> Result<Table, Stop> {
        let mut events = Table::new(
            ("rules", "rule"),
            "One row for each event.",
            &[
                ("first_part", Kind::Index, "its first part: plants come before specs"),
                ("first_spec", Kind::Index, "the first that is a spec"),
                ("end_part", Kind::Index, "the row after its last"),
                ("possible", Kind::Index, "the expression that holds while it is not paused"),
                ("first_condition", Kind::Index, "its first condition"),
                ("end_condition", Kind::Index, "the row after its last"),
                ("timer", Kind::Index, "the field that counts its ticks"),
                ("lower", Kind::Field, "how many it must have counted"),
                ("forcible", Kind::Index, "1 if it can preempt tick"),
                ("prohibitible", Kind::Index, "1 if it is a command"),
            ],
        );
        let system = self.system;
        for (id, parts) in system.model.event_ids().zip(&system.moves) {
            budget.check()?;
            let event = &system.model[id];
            let first_part = self.parts.end();
            parts.plants.iter().for_each(|&plant| self.part(plant, id));
            let first_spec = self.parts.end();
            parts.specs.iter().for_each(|&spec| self.part(spec, id));
            let happens = !parts.plants.is_empty() || system.model.is_tick(id);
            let possible = self.bytecode.add(&match happens {
                true => event.paused.clone().negated(),
                false => Expr::FALSE,
            });
            let first_condition = self.conditions.end();
            self.reasons.add_conditions(id, &mut self.conditions, &mut self.bytecode);
            // Without a timer the lower bound is 0, which any field reaches.
            let timer = self.storage.find(system.elapsed_field(id)).unwrap_or(0);
            let (lower, forcible) = (event.lower.into(), event.forcible.into());
            let (end_part, prohibitible) = (self.parts.end(), event.prohibitible.into());
            events.push(
                [
                    first_part,
                    first_spec,
                    end_part,
                    possible,
                    first_condition,
                    self.conditions.end(),
                    timer,
                    lower,
                    forcible,
                    prohibitible,
                ],
                &event.name,
            );
        }
        Ok(events)
    }

    fn part(&mut self, id: ComponentId, event: EventId) {
        let model = &*self.system.model;
        let first_edge = self.edges.end();
        for edge in model[id].edges_on(event) {
            let first_update = self.updates.end();
            self.updates(edge);
            let (source, target) = (edge.source.0.into(), edge.target.0.into());
            let guard = self.bytecode.add(&edge.guard);
            self.edges.push(
                [source, target, guard, first_update, self.updates.end()],
                describe::edge(model, &model[id], edge),
            );
        }
        self.parts.push(
            [
                self.storage.position(self.system.location_field(id)),
                first_edge,
                self.edges.end(),
                self.reasons.of_component(id),
            ],
            format!("{} on {}", model[id].name, model[event].name),
        );
    }

    fn updates(&mut self, edge: &Edge) {
        let model = &*self.system.model;
        for (id, value) in &edge.updates {
            let (variable, field) = (&model[*id], self.system.variable_field(*id));
            let (least, most) = (variable.min.into(), variable.max.into());
            self.updates.push(
                [
                    self.storage.position(field),
                    self.bytecode.add_value(value, variable.enumeration.as_deref()),
                    least,
                    most,
                ],
                format!(
                    "{} = {}",
                    variable.name,
                    describe::value(model, value, variable.enumeration.as_deref())
                ),
            );
        }
    }
}
