//! Gives the variables of the scan block their addresses in the whole program.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::budget::Stop;
use crate::emit::code::{Target, identifiers, signals, text};
use crate::model::{EventId, Interval, Model, Open, Variable};

/// OpenPLC has this many bytes of bits in each direction, and as many numbers of each size.
const ADDRESSES: usize = 1024;

#[derive(Serialize)]
pub struct Terminals {
    inputs: Vec<Terminal>,
    outputs: Vec<Terminal>,
}

#[derive(Serialize)]
struct Terminal {
    /// The same in the program as in the block.
    name: String,
    address: String,
    r#type: &'static str,
    /// Its name in the model, if it has one.
    note: String,
}

/// A variable of the block, before it has an address.
struct Signal {
    name: String,
    /// `None` for a `BOOL`.
    range: Option<Interval>,
    note: String,
}

/// A name in the model, and its range.
type Source<'a> = (&'a str, Option<Interval>);

impl Terminals {
    /// The block's own come first, so that their addresses do not move with the model.
    pub fn new(model: &Model) -> Result<Self, Stop> {
        let choices = Vec::from_iter(signals::chosen_parts(model).map(|part| match part {
            Open::Variable(id) => variable(&model[id]),
            Open::State(id) => (&*model[id].name, between(0, model.last_value(part).into())),
        }));
        let levels = Vec::from_iter(model.inputs.iter().map(|it| variable(&model[it.value])));
        let readings = Vec::from_iter(model.outputs.iter().map(|output| {
            let range = output.value.interval(&|id| model[id].range()).unwrap_or(Interval::ANY);
            (&*output.name, (!output.boolean).then_some(range))
        }));
        let reported = signals::reported_events(model);
        let spellings = identifiers::of_events(model, Target::StructuredText);
        let events = |prefix: &str, has_one: &dyn Fn(EventId) -> bool| {
            let chosen = model.event_ids().filter(|&id| has_one(id));
            Vec::from_iter(
                chosen
                    .map(|id| Signal::new(prefix, &spellings[id.index()], (&model[id].name, None))),
            )
        };

        let mut inputs = vec![Signal::own("Reset", None)];
        inputs.extend((!choices.is_empty()).then(|| Signal::own("Start", None)));
        inputs.extend(ports("in", &levels));
        inputs.extend(events("ev", &|id| reported[id.index()]));
        inputs.extend(events("req", &|id| model[id].prohibitible));
        inputs.extend(ports("first", &choices));

        let mut outputs = vec![
            Signal::own("Fault", None),
            Signal::own("FaultCode", between(0, i16::MAX.into())),
            Signal::own("FaultEvent", between(-1, model.events.len() as i64 - 1)),
        ];
        outputs.extend(model.has_open_start().then(|| Signal::own("Running", None)));
        outputs.extend(ports("out", &readings));
        outputs.extend(events("cmd", &|id| model[id].prohibitible || model[id].forcible));
        Ok(Self { inputs: located('I', inputs)?, outputs: located('Q', outputs)? })
    }
}

impl Signal {
    fn new(prefix: &str, identifier: &str, (name, range): Source) -> Self {
        Self { name: format!("{prefix}_{identifier}"), range, note: text::note(name) }
    }

    fn own(name: &str, range: Option<Interval>) -> Self {
        Self { name: name.into(), range, note: String::new() }
    }

    /// The narrowest type that holds every value, after the letter of its size.
    fn size(&self) -> (char, &'static str) {
        let Some(range) = self.range else { return ('X', "BOOL") };
        let fits = |bits: u32| Interval { min: -1 << bits, max: (1 << bits) - 1 }.contains(range);
        if fits(15) {
            ('W', "INT")
        } else if fits(31) {
            ('D', "DINT")
        } else {
            ('L', "LINT")
        }
    }
}

fn between(min: i64, max: i64) -> Option<Interval> {
    Some(Interval { min, max })
}

fn variable(variable: &Variable) -> Source<'_> {
    (&variable.name, (!variable.boolean).then(|| variable.range()))
}

fn ports(prefix: &str, sources: &[Source]) -> Vec<Signal> {
    let names = Vec::from_iter(sources.iter().map(|(name, _)| *name));
    let spellings = identifiers::of(&names, Target::StructuredText);
    spellings.iter().zip(sources).map(|(it, &source)| Signal::new(prefix, it, source)).collect()
}

/// Each size is numbered from 0, as OpenPLC keeps the sizes apart.
fn located(direction: char, signals: Vec<Signal>) -> Result<Vec<Terminal>, Stop> {
    let mut used = BTreeMap::<char, usize>::new();
    let locate = |signal: Signal| {
        let (size, r#type) = signal.size();
        let count = used.entry(size).or_default();
        let (position, most) = match size {
            'X' => (format!("{}.{}", *count / 8, *count % 8), 8 * ADDRESSES),
            _ => (count.to_string(), ADDRESSES),
        };
        *count += 1;
        if *count > most {
            return Err(Stop::TooLarge {
                what: format!("OpenPLC has {most} terminals %{direction}{size}, which is too few"),
                advice: "leave out `--program`, and call the block yourself".into(),
            });
        }
        let address = format!("%{direction}{size}{position}");
        Ok(Terminal { name: signal.name, address, r#type, note: signal.note })
    };
    signals.into_iter().map(locate).collect()
}
