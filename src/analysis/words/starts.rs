//! First states, as people read and type them.

use unicode_normalization::UnicodeNormalization;

use super::events::words;
use super::{BadRun, counted};
use crate::diagnostic::nearest;
use crate::model::{Model, NamedValues, Open};
use crate::synth::FirstStates;

/// The line of a report that says where a run starts, if there was a choice.
pub fn start_line(start: Option<&NamedValues>) -> String {
    start.map_or(String::new(), |start| format!("  start: {start}\n"))
}

/// Reads `Gate=Shut level=3`. Backticks hold a name with a space.
pub fn parse_start(model: &Model, text: &str) -> Result<Vec<(Open, u32)>, BadRun> {
    let open = &model.first_states.open;
    let names = || open.iter().map(|&part| model.open_name(part));
    let read = |word: &str| {
        let named = |&part: &Open| {
            Some((part, word.strip_prefix(model.open_name(part))?.strip_prefix('=')?))
        };
        let Some((part, value)) =
            open.iter().filter_map(named).min_by_key(|(_, value)| value.len())
        else {
            let name = word.split('=').next().unwrap_or_default();
            let help = match (names().next(), nearest(name, names())) {
                (None, _) => "the model has only one first state".into(),
                (_, Some(near)) => format!("write `{near}=` and its value"),
                (Some(first), None) => format!(
                    "name a part that starts at any value, as in `{first}={}`",
                    model.first_value(open[0], 0)
                ),
            };
            return Err(BadRun {
                message: format!("`{word}` gives no first value that is open"),
                help,
            });
        };
        let [first, last] = [0, model.last_value(part)].map(|value| model.first_value(part, value));
        let found = model.parse_first_value(part, value).ok_or_else(|| BadRun {
            message: format!("`{}` cannot start at `{value}`", model.open_name(part)),
            help: format!("its values run from `{first}` to `{last}`"),
        })?;
        Ok((part, found))
    };
    words(&text.nfc().collect::<String>())?.iter().map(|word| read(word)).collect()
}

pub fn no_such_start(text: &str) -> BadRun {
    BadRun {
        message: format!("the model has no first state with `{text}`"),
        help: "its `initially` lines rule that out".into(),
    }
}

pub fn dropped_start(text: &str) -> BadRun {
    BadRun {
        message: format!("the supervisor drops every first state with `{text}`"),
        help: "no controller could keep every promise from there; `tdes synth` lists what it drops"
            .into(),
    }
}

/// For the summary of a supervisor whose model has several first states.
pub fn dropped_starts(model: &Model, dropped: &FirstStates) -> String {
    if dropped.least.is_empty() {
        return "\nIt can start in every first state.\n".into();
    }
    let mut text = format!("\nIt cannot start in {}\n", counted(&dropped.count, "first state"));
    dropped.least.iter().for_each(|values| text += &format!("  {}\n", model.named_values(values)));
    if dropped.count > dropped.least.len().into() {
        text += &format!("  and {} more\n", &dropped.count - dropped.least.len());
    }
    text
}

pub fn start_not_in_file(text: &str) -> BadRun {
    BadRun {
        message: format!("the supervisor keeps no first state with `{text}`"),
        help: "leave out `--start` for the least one that it keeps".into(),
    }
}
