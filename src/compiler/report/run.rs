//! Runs, as reports give them.

use serde::Serialize;

use crate::lower::Run;
use crate::model::Model;

/// One event, so many times in a row. A list of these is a run whose size does not grow with its waits.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Stretch {
    pub event: String,
    pub times: u64,
    /// In the turns of a story: as [`Turn::why`](super::Turn::why).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<&'static str>,
}

pub(crate) fn compact(model: &Model, run: &Run) -> Vec<Stretch> {
    let stretches = run.stretches().iter();
    stretches
        .map(|found| Stretch {
            event: model[found.event].name.clone(),
            times: found.times,
            why: None,
        })
        .collect()
}

/// Whether the run is short enough to be listed event by event.
pub(super) fn can_list(run: &[Stretch]) -> bool {
    run.iter().map(|stretch| stretch.times).sum::<u64>() <= Run::MOST_SINGLE_EVENTS
}

/// An item for each single event. None where there would be too many.
pub(super) fn listed<T: Clone>(run: &[Stretch], item: impl Fn(&Stretch) -> T) -> Option<Vec<T>> {
    let repeated = |stretch: &Stretch| std::iter::repeat_n(item(stretch), stretch.times as usize);
    can_list(run).then(|| run.iter().flat_map(repeated).collect())
}

pub(super) fn listed_names(run: &[Stretch]) -> Option<Vec<String>> {
    listed(run, |stretch| stretch.event.clone())
}
