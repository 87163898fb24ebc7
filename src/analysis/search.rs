//! The search for a threshold.

use crate::budget::Stop;

/// The least value in `low..=high` that `works`, given that `high` does and that more never hurts.
/// The answer is usually close to `low`, so strides grow from there before the range is halved.
pub fn least(
    low: u32,
    high: u32,
    works: impl FnMut(u32) -> Result<bool, Stop>,
) -> Result<u32, Stop> {
    least_cutting((low, high), 2, works)
}

/// A game that is lost ends several times sooner than one that is won, so guesses at bounds are low.
const PARTS_FOR_A_BOUND: u32 = 4;

/// Each guess cuts off at most one of so many equal parts of the range.
fn least_cutting(
    (mut low, mut high): (u32, u32),
    parts: u32,
    mut works: impl FnMut(u32) -> Result<bool, Stop>,
) -> Result<u32, Stop> {
    let mut stride = 0u32;
    while low < high {
        let guess = low + stride.min((high - low) / parts);
        if works(guess)? {
            high = guess;
        } else {
            low = guess + 1;
        }
        stride = stride.saturating_mul(3).saturating_add(1);
    }
    Ok(high)
}

/// As [`least`], for an answer that is likely to be one of the `hints`, or else near a multiple of `grain`.
pub fn least_near(
    (mut low, mut high): (u32, u32),
    (hints, grain): (&[u32], u32),
    mut works: impl FnMut(u32) -> Result<bool, Stop>,
) -> Result<u32, Stop> {
    for guess in hints.iter().flat_map(|&hint| [hint, hint.saturating_sub(1)]) {
        if (low..high).contains(&guess) {
            (low, high) = if works(guess)? { (low, guess) } else { (guess + 1, high) };
        }
    }
    if grain > 1 && high - low > grain {
        let grains = least(low.div_ceil(grain), high.div_ceil(grain), |it| works(it * grain))?;
        low = low.max((grains * grain).saturating_sub(grain - 1));
        high = high.min(grains * grain);
        if low < high && !works(high - 1)? {
            return Ok(high);
        }
        high = low.max(high.saturating_sub(1));
    }
    least_cutting((low, high), PARTS_FOR_A_BOUND, works)
}

#[cfg(test)]
mod tests {
    use super::{least, least_near};

    #[test]
    fn hints_and_grains_change_only_the_number_of_guesses() {
        for (answer, hint, grain) in (3..=95).flat_map(|it| [(it, 40, 1), (it, 0, 10), (it, 77, 7)])
        {
            assert_eq!(
                least_near((3, 95), (&[hint], grain), |guess| Ok(guess >= answer)),
                Ok(answer)
            );
        }
        let mut guesses = 0;
        let found = least_near((0, 60_000), (&[], 1000), |guess| {
            guesses += 1;
            Ok(guess >= 23_000)
        });
        assert!(found == Ok(23_000) && guesses <= 11, "{guesses} guesses");
    }

    #[test]
    fn the_number_of_guesses_depends_on_the_answer_and_not_on_the_range() {
        for answer in 0..100 {
            let mut guesses = 0;
            let found = least(0, u32::MAX, |guess| {
                guesses += 1;
                Ok(guess >= answer)
            });
            assert_eq!(found, Ok(answer));
            assert!(guesses <= 13, "{guesses} guesses for {answer}");
        }
    }
}
