//! The explicit engine's paths that small models do not take, and the choice between the engines.

mod choice;
mod extremes;
mod layouts;
mod threads;
mod validity;

use crate::support::root;

fn benchmark_model(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("tests/benchmark/models/{name}.tdes"))).unwrap()
}
