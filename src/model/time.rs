//! Ticks as real time, for people.

use super::Model;

const UNITS: [(&str, u128); 4] =
    [("h", 3_600_000_000), ("min", 60_000_000), ("s", 1_000_000), ("ms", 1_000)];

/// An exact duration as the language writes it: `2.5 s`, `500 ms`, `90 s`.
pub fn format_micros(micros: u128) -> String {
    if micros == 0 {
        return "0 s".into();
    }
    for (unit, length) in UNITS {
        if micros >= length && micros.is_multiple_of(length) {
            return format!("{} {unit}", micros / length);
        }
        if micros >= length && length <= 1_000_000 {
            let fraction = format!("{:01$}", micros % length, length.ilog10() as usize);
            return format!("{}.{} {unit}", micros / length, fraction.trim_end_matches('0'));
        }
    }
    format!("{micros} us")
}

impl Model {
    /// `3 ticks`, `1 tick`, or `3 steps` in an untimed model.
    pub fn count_of_time(&self, count: u64) -> String {
        let unit = if self.timed { "tick" } else { "step" };
        format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
    }

    pub fn real_time(&self, ticks: u64) -> Option<String> {
        self.tick_micros.map(|length| format_micros(u128::from(length) * u128::from(ticks)))
    }

    /// `2 s` where a tick has a length, and else `4 ticks`.
    pub fn describe_time(&self, ticks: u64) -> String {
        self.real_time(ticks).unwrap_or_else(|| self.count_of_time(ticks))
    }

    /// An event's bounds as the model would write them. Safe rounding moves real times, and leaves only ticks as they are.
    pub fn describe_bounds(&self, lower: u32, upper: Option<u32>) -> String {
        let time = |ticks: u32| match self.safe_rounding {
            true => self.count_of_time(ticks.into()),
            false => self.real_time(ticks.into()).unwrap_or_else(|| ticks.to_string()),
        };
        format!("[{}, {}]", time(lower), upper.map_or_else(|| "inf".into(), time))
    }

    /// `4 ticks (under 2.5 s)`. A wait can begin just after one tick and end just before another,
    /// so on a wall clock `n` ticks last less than `n + 1`.
    pub fn describe_wait(&self, ticks: u64) -> String {
        match self.real_time(ticks + 1) {
            Some(time) => format!("{} (under {time})", self.count_of_time(ticks)),
            None => self.count_of_time(ticks),
        }
    }

    /// `7 ticks (over 6 s)`. A minimum time can begin just before one tick and end just after
    /// another, so on a wall clock `n` ticks are only sure to last more than `n - 1`.
    pub fn describe_minimum(&self, ticks: u64) -> String {
        match ticks.checked_sub(1).and_then(|sure| self.real_time(sure)) {
            Some(time) => format!("{} (over {time})", self.count_of_time(ticks)),
            None => self.count_of_time(ticks),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::format_micros;

    #[test]
    fn durations_print_exactly_in_the_largest_unit_that_reads_well() {
        let printed = [7, 1_500, 500_000, 2_050_000, 90_000_000, 7_200_000_000].map(format_micros);
        assert_eq!(printed, ["7 us", "1.5 ms", "500 ms", "2.05 s", "90 s", "2 h"]);
    }
}
