//! What the analyses answer. A report serialises to the JSON that its command prints, and displays
//! as that command's text. Times are in ticks, or in steps for an untimed model.

mod bounds;
mod declaration;
mod diagnostic;
mod explanation;
mod run;
mod story;
mod synthesis;
mod verification;

use serde::Serialize;

pub use bounds::{Bounds, Deadline, SharedBound};
pub use declaration::Declaration;
pub use diagnostic::Diagnostic;
pub use explanation::{Decision, Explanation};
pub use run::Stretch;
pub(crate) use run::compact;
pub use story::{Remedy, Story, Turn};
pub(crate) use synthesis::Synthesis;
pub use verification::{Check, Verification};

/// A report as `--json` prints it.
pub(crate) fn json(report: &impl Serialize) -> String {
    serde_json::to_string_pretty(report).expect("a report has only strings as keys") + "\n"
}

macro_rules! reports {
    ($($report:ty),*) => {$(
        impl $report {
            /// What the command prints with `--json`.
            pub fn to_json(&self) -> String {
                json(self)
            }
        }

        impl std::fmt::Display for $report {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                let wording = crate::budget::on_large_stack(|| self.wording());
                out.write_str(&wording.render(self.program.sources(), false))
            }
        }

        impl std::fmt::Debug for $report {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                out.write_str(json(self).trim_end())
            }
        }
    )*};
}

reports!(Bounds, Decision, Explanation, Verification);
