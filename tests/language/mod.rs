//! The language: what models mean, and what is said about those that are wrong.

mod catalogue;
mod constants;
mod diagnostics;
mod features;
mod guards;
mod limits;
mod passes;
mod shorthand;
mod twins;
mod warnings;

use serde_json::Value;

use crate::support::Workspace;

/// What `tdes check` finds, where it exits with one of `statuses`.
#[track_caller]
fn diagnostics_of(source: &str, statuses: &[i32]) -> Vec<Value> {
    let report =
        Workspace::with_model(source).tdes("check model.tdes --json").exits_any(statuses).json();
    report["diagnostics"].as_array().unwrap().clone()
}

#[track_caller]
fn codes_of(source: &str, status: i32) -> Vec<String> {
    diagnostics_of(source, &[status])
        .iter()
        .map(|it| it["code"].as_str().unwrap().to_owned())
        .collect()
}
