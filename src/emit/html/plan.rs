//! The plan of generated code, as the JSON that `script/data.js` reads.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use crate::emit::code::bytecode::{BASIC, Binary, JUMPS};
use crate::emit::code::plan::Plan;
use crate::emit::code::table::Table;
use crate::synth::Policy;

/// JavaScript's numbers are exact below this.
const EXACT: u64 = 1 << 53;

pub fn data(plan: &Plan, policy: Policy) -> Value {
    let tables = plan.tables.iter().map(|it| (it.name.to_owned(), table(it)));
    json!({
        "initial": Vec::from_iter(plan.initial.iter().map(|row| row.cells[0])),
        "timerFields": [plan.timer_fields.start, plan.timer_fields.end],
        "operations": operations(&plan.binaries),
        "firstCondition": plan.first_condition,
        "root": plan.root,
        "commandRoot": plan.command_root,
        "policy": policy.name(),
        "tables": Map::from_iter(tables),
    })
}

/// The name of each instruction, by its code.
pub fn operations(binaries: &BTreeMap<i64, Binary>) -> Value {
    let binaries = binaries.iter().map(|(&code, binary)| (code, binary.name));
    let all = (0..).zip(BASIC).chain(binaries).chain([(JUMPS.skip, "SKIP"), (JUMPS.case, "CASE")]);
    all.map(|(code, name)| (code.to_string(), name)).collect()
}

/// The cells come row after row. One that is too large for a number is a string.
pub fn table(table: &Table) -> Value {
    let cell = |&value: &i64| match value.unsigned_abs() < EXACT {
        true => json!(value),
        false => json!(value.to_string()),
    };
    json!({
        "columns": Vec::from_iter(table.columns.iter().map(|column| column.name)),
        "first": table.first_number,
        "cells": Vec::from_iter(table.rows.iter().flat_map(|row| &row.cells).map(cell)),
    })
}
