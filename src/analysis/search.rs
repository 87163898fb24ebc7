//! The search for a threshold.

use crate::budget::Stop;

/// The least value in `low..=high` that `works`, given that `high` does and that more never hurts.
/// The answer is usually close to `low`, so strides grow from there before the range is halved.
pub fn least(
    mut low: u32,
    mut high: u32,
    mut works: impl FnMut(u32) -> Result<bool, Stop>,
) -> Result<u32, Stop> {
    let mut stride = 0u32;
    while low < high {
        let guess = low + stride.min((high - low) / 2);
        if works(guess)? {
            high = guess;
        } else {
            low = guess + 1;
        }
        stride = stride.saturating_mul(3).saturating_add(1);
    }
    Ok(high)
}

#[cfg(test)]
mod tests {
    use super::least;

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
