//! The tables behind a controller's terminals and its screen: inputs, outputs, internal events, first
//! values, and the state.

use super::bytecode::Bytecode;
use super::storage::Storage;
use super::table::{Kind, Table};
use crate::lower::System;
use crate::model::{ComponentId, Expr, Model, Open, VariableId};

pub struct SignalTables {
    pub tables: [Table; 6],
    /// Where the start is open: the expression that holds in just the first states.
    pub first_condition: Option<i64>,
}

impl SignalTables {
    pub fn new(system: &System, storage: &Storage, bytecode: &mut Bytecode) -> Self {
        let model = &*system.model;
        let first_condition = model.has_open_start().then(|| {
            bytecode.add(&Expr::all([model.first_condition(), system.forbidden.clone().negated()]))
        });
        let tables = [
            inputs(system, storage),
            outputs(model, bytecode),
            internals(model),
            choices(system, storage),
            components(system, storage),
            variables(system, storage),
        ];
        Self { tables, first_condition }
    }
}

/// The open parts that the program has to give. Inputs give their own.
pub fn chosen_parts(model: &Model) -> impl Iterator<Item = Open> + '_ {
    let is_input =
        |part: &Open| matches!(*part, Open::Variable(id) if model.input(model[id].owner).is_some());
    model.first_states.open.iter().copied().filter(move |part| !is_input(part))
}

/// For each event, whether the program reports it: it is no command, `tick`, internal event or change
/// of an input.
pub fn reported_events(model: &Model) -> Vec<bool> {
    let own = model.event_ids().map(|id| model.is_uncontrollable(id) && !model[id].internal);
    let mut reported = Vec::from_iter(own);
    model
        .inputs
        .iter()
        .flat_map(|input| &input.changes)
        .for_each(|id| reported[id.index()] = false);
    reported
}

/// The plants and specs that the model's text has. An input is a plant only inside tdes.
pub fn shown_components(model: &Model) -> impl Iterator<Item = ComponentId> + '_ {
    model.component_ids().filter(|&id| model.input(id).is_none())
}

pub fn shown_variables(model: &Model) -> impl Iterator<Item = VariableId> + '_ {
    (0..model.variables.len() as u32).map(VariableId).filter(|&id| model.is_written(id))
}

fn components(system: &System, storage: &Storage) -> Table {
    let mut components = Table::new(
        ("components", "place"),
        "One row for each plant and spec.",
        &[("field", Kind::Index, "the field that holds its activity or state")],
    );
    for id in shown_components(&system.model) {
        components.push([storage.position(system.location_field(id))], &system.model[id].name);
    }
    components
}

fn variables(system: &System, storage: &Storage) -> Table {
    let mut variables = Table::new(
        ("variables", "store"),
        "One row for each variable and input.",
        &[
            ("field", Kind::Index, "the field that holds the value less the least"),
            ("least", Kind::Value, "the least value"),
        ],
    );
    for id in shown_variables(&system.model) {
        let (variable, field) = (&system.model[id], system.variable_field(id));
        variables.push([storage.position(field), variable.min.into()], &variable.name);
    }
    variables
}

fn inputs(system: &System, storage: &Storage) -> Table {
    let mut inputs = Table::new(
        ("inputs", "terminal"),
        "One row for each input. Its field holds its value less the least.",
        &[
            ("field", Kind::Index, "the field that holds the level that was last seen"),
            ("first_change", Kind::Index, "the event that leads to the least; the others follow"),
            ("least", Kind::Value, "the bottom of its range"),
            ("most", Kind::Value, "the top"),
            ("flips", Kind::Index, "1 if it is a bool"),
            ("is_open", Kind::Index, "1 if it can start at any value"),
        ],
    );
    let model = &system.model;
    for input in &model.inputs {
        assert!(input.changes.is_sorted_by(|a, b| a.0 + 1 == b.0), "changes are declared together");
        let variable = &model[input.value];
        let cells = [
            storage.position(system.variable_field(input.value)),
            input.changes[0].0.into(),
            variable.min.into(),
            variable.max.into(),
            variable.boolean.into(),
            model.first_states.open.contains(&Open::Variable(input.value)).into(),
        ];
        inputs.push(cells, &variable.name);
    }
    if !model.has_open_start() {
        inputs.drop_columns(&["is_open"]);
    }
    inputs
}

fn outputs(model: &Model, bytecode: &mut Bytecode) -> Table {
    let mut outputs = Table::new(
        ("outputs", "reading"),
        "One row for each output.",
        &[("value", Kind::Index, "its expression")],
    );
    for output in &model.outputs {
        let value = bytecode.add_value(&output.value, output.enumeration.as_deref());
        outputs.push([value], &output.name);
    }
    outputs
}

fn internals(model: &Model) -> Table {
    let mut internals = Table::new(
        ("internals", "internal"),
        "The controller's own timers. Each is enabled just when it is due.",
        &[("event", Kind::Index, "the event")],
    );
    for id in model.event_ids().filter(|&id| model[id].internal) {
        internals.push([id.0.into()], &model[id].name);
    }
    internals
}

fn choices(system: &System, storage: &Storage) -> Table {
    let mut choices = Table::new(
        ("choices", "choice"),
        "The parts of the first state that the program gives.",
        &[
            ("field", Kind::Index, "the field that holds the value less the least"),
            ("least", Kind::Value, "the least value"),
            ("most", Kind::Value, "the greatest"),
        ],
    );
    let model = &system.model;
    for part in chosen_parts(model) {
        let (field, least) = match part {
            Open::State(id) => (system.location_field(id), 0),
            Open::Variable(id) => (system.variable_field(id), model[id].min.into()),
        };
        let most = least + i64::from(model.last_value(part));
        choices.push([storage.position(field), least, most], model.open_name(part));
    }
    choices
}
