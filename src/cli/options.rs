//! The options of every command that reads a model.

use std::path::PathBuf;
use std::time::Duration;

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::error::Error;
use super::{memory, monitor};
use crate::budget::{Budget, Limits, STACK_BYTES};
use crate::check::Setting;
use crate::synth::{Engine, Policy};

const MODEL: &str = "Model";
const RESOURCES: &str = "Engine and limits";

#[derive(clap::Args)]
pub struct ModelOptions {
    /// The model, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,

    /// Give a constant another value
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting, help_heading = MODEL)]
    pub settings: Vec<Setting>,

    /// Fail on a warning as on an error
    #[arg(long, help_heading = MODEL)]
    pub deny_warnings: bool,

    /// How states are stored: one by one, or as decision diagrams
    #[arg(long, default_value = "auto", value_parser = engine(), help_heading = RESOURCES)]
    pub engine: Engine,

    #[command(flatten)]
    pub limits: LimitOptions,
}

#[derive(clap::Args)]
pub struct LimitOptions {
    /// Threads to work on [default: one for each core]
    #[arg(long, value_name = "N", help_heading = RESOURCES)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// Give up past this many stored states
    #[arg(long, value_name = "N", value_parser = count, help_heading = RESOURCES)]
    max_states: Option<u64>,

    /// Give up past this much memory, as in 500M or 2G [default: most of what is available]
    #[arg(long, value_name = "SIZE", value_parser = bytes, help_heading = RESOURCES)]
    max_memory: Option<u64>,

    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = RESOURCES)]
    timeout: Option<Duration>,
}

impl LimitOptions {
    /// Starts the thread pool, with this thread in it, and has the monitor watch a new budget.
    pub fn start(&self) -> Result<Budget, Error> {
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .stack_size(STACK_BYTES / 4)
            .use_current_thread()
            .build_global()
            .map_err(monitor::no_threads)?;
        let wanted = self.max_memory.or_else(memory::default_limit);
        let memory = wanted.into_iter().chain(memory::address_space_limit()).min();
        let budget = Budget::new(Limits { states: self.max_states, memory, time: self.timeout });
        monitor::watch(&budget);
        Ok(budget)
    }
}

fn engine() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(Engine::ALL.map(Engine::name)).try_map(|name| name.parse::<Engine>())
}

pub fn policy() -> impl TypedValueParser<Value = Policy> {
    PossibleValuesParser::new(Policy::ALL.map(Policy::name)).try_map(|name| name.parse::<Policy>())
}

fn setting(text: &str) -> Result<Setting, &'static str> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => {
            Ok(Setting { name: name.into(), value: value.into() })
        }
        _ => Err("write a name and a value, as in `--set N=30`"),
    }
}

fn count(text: &str) -> Result<u64, &'static str> {
    let count = text.replace('_', "").parse().ok().filter(|&count| count > 0);
    count.ok_or("write a whole number above 0, as in `1000000`")
}

/// Units are powers of 1024, however they are spelt.
fn bytes(text: &str) -> Result<u64, &'static str> {
    const ADVICE: &str = "write a size with one of the units K, M, G and T, as in `500M` or `1.5G`";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).ok_or(ADVICE)?);
    let shift = match unit.to_ascii_lowercase().as_str() {
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        "t" | "tb" | "tib" => 40,
        _ => return Err(ADVICE),
    };
    let number: f64 = number.trim().parse().ok().filter(|&number| number > 0.0).ok_or(ADVICE)?;
    Ok((number * (1u64 << shift) as f64) as u64)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).trim().parse().ok();
    let time = number.and_then(|number| Duration::try_from_secs_f64(number).ok());
    time.filter(|time| !time.is_zero()).ok_or("write seconds above 0, as in `60` or `0.5`")
}
