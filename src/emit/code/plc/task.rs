//! How often the whole program scans.

use serde::Serialize;

use crate::budget::Stop;
use crate::model::{Model, format_micros};

/// In microseconds. The longest still sees a push button. MatIEC makes 20 a nanosecond short.
const INTERVALS: [u64; 9] = [10_000, 5000, 2000, 1000, 500, 200, 100, 50, 25];
const FEWEST_SCANS_IN_A_TICK: usize = 10;
/// The scan block adds two periods in 32 bits.
const MOST_COUNTS_IN_A_TICK: u64 = (1 << 31) - 1;

#[derive(Serialize)]
pub struct Task {
    /// A literal of type `TIME`.
    interval: String,
    /// Where the clock is a count, it goes up by this much in a scan.
    counts_in_a_scan: u64,
    counts_in_a_tick: u64,
}

impl Task {
    pub fn new(model: &Model) -> Result<Self, Stop> {
        if !model.timed {
            let interval = literal(INTERVALS[0]);
            return Ok(Self { interval, counts_in_a_scan: 0, counts_in_a_tick: 0 });
        }
        let tick = model.tick_micros.ok_or_else(|| Stop::TooLarge {
            what: "a whole program needs the length of a tick, and the model gives none".into(),
            advice: "add a line such as `tick = 100 ms;` to the model".into(),
        })?;
        let unfit = |why: String| Stop::TooLarge {
            what: format!("a tick of {} is {why}", format_micros(tick.into())),
            advice: "change the tick, or leave out `--program` and call the block yourself".into(),
        };
        // A scan issues one command, and a tick can call for each that is forcible.
        let forcible = model.events.iter().filter(|event| event.forcible).count();
        let scans = FEWEST_SCANS_IN_A_TICK.max(forcible + 1) as u64;
        let interval = INTERVALS.into_iter().find(|interval| interval * scans <= tick);
        let interval = interval.ok_or_else(|| unfit(format!("too short for {scans} scans")))?;
        let unit = greatest_common_divisor(tick, interval);
        if tick / unit > MOST_COUNTS_IN_A_TICK {
            return Err(unfit("too long for the clock of a whole program".into()));
        }
        let (counts_in_a_scan, counts_in_a_tick) = (interval / unit, tick / unit);
        Ok(Self { interval: literal(interval), counts_in_a_scan, counts_in_a_tick })
    }
}

/// MatIEC knows no unit below the millisecond.
fn literal(micros: u64) -> String {
    format!("T#{}ms", micros as f64 / 1000.0)
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
