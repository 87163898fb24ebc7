//! The command line as a user meets it.

mod draw;
mod formats;
mod limits;
mod output;
#[cfg(unix)]
mod terminal;
#[cfg(unix)]
mod unix_files;
mod usage;

const GOOD: &str = "event go in [1, inf] prohibitible forcible;
event back in [1, 2];
plant P {
    activity A initial marked { go -> B; }
    activity B { back -> A; }
}
";

/// `back` takes a tick, and may take two.
fn unsolvable() -> String {
    format!("{GOOD}cover busy: P.A within 9 ticks;\nrequire reach P.B within 0 ticks;\n")
}

fn with_a_warning() -> String {
    format!("{GOOD}event unused;\n")
}

/// Arguments that make the example `line` too large for any machine's explicit engine.
const ENDLESS: &str = "synth model.tdes --set N=40 --engine explicit --threads 1";
