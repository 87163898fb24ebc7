//! What to say when a limit on time, memory or states is reached.

use std::cmp::Reverse;

use super::counted;
use crate::budget::Stop;
use crate::model::Model;
use crate::synth::Engine;

const MOST_NAMED: usize = 3;

/// The limit, and the phase in which it was reached. `None` where the size of the work is not at fault.
pub fn overrun(stop: &Stop, phase: &str) -> Option<String> {
    let during = if phase.is_empty() { String::new() } else { format!(" while {phase}") };
    matches!(stop, Stop::Timeout(_) | Stop::Memory(_) | Stop::States(_))
        .then(|| format!("{stop}{during}"))
}

/// The deadlines, timers and variables with the most values, a line for each kind. Each multiplies the
/// states by that many, so the heaviest kind comes first.
pub fn weights(model: &Model, engine: Engine) -> String {
    let unit = if model.timed { "tick" } else { "step" };
    let requirements = || model.requirements.iter();
    let deadlines = requirements().filter_map(|it| Some((it.title(), it.bound()?.ticks.into())));
    let dwells = requirements().filter_map(|it| Some((it.title(), it.rule.dwell()?.1.into())));
    let timers =
        model.events.iter().map(|event| (event.name.as_str(), event.default_timer().into()));
    let variables =
        model.variables.iter().map(|it| (it.name.as_str(), u64::from(it.max.abs_diff(it.min)) + 1));
    let components = model.components.iter().map(|it| (it.name.as_str(), it.states.len() as u64));
    let lines = [
        line("deadline", unit, deadlines),
        line("timer", unit, timers.chain(dwells)),
        line("variable", "value", variables),
        line("component", "state", components),
    ];
    let mut lines: Vec<_> = lines.into_iter().flatten().collect();
    if lines.is_empty() {
        return String::new();
    }
    lines.sort_by_key(|&(bits, _)| Reverse(bits));
    let heading = match engine {
        Engine::Zones => {
            "what weighs most, where the number of timers and deadlines counts more than their length:"
        }
        _ => "what weighs most:",
    };
    lines.into_iter().fold(heading.into(), |text, (_, line)| text + "\n  " + &line)
}

/// The bits that these take in a state, and the largest of them in words.
fn line<'a>(
    kind: &str,
    unit: &str,
    sizes: impl Iterator<Item = (&'a str, u64)>,
) -> Option<(u32, String)> {
    let mut sizes: Vec<_> = sizes.filter(|&(_, size)| size > 1).collect();
    sizes.sort_by_key(|&(_, size)| Reverse(size));
    let named = sizes
        .iter()
        .take(MOST_NAMED)
        .map(|(name, size)| format!("`{name}` ({})", counted(size, unit)));
    let more = (sizes.len() > MOST_NAMED).then(|| "…".into());
    let list = named.chain(more).reduce(|list, next| list + ", " + &next)?;
    let bits = sizes.iter().map(|&(_, size)| size.ilog2()).sum();
    Some((bits, format!("{}: {list}", counted(sizes.len(), kind))))
}
