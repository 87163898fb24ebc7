//! Positions at which a condition refuses, on each of its grounds and as far as can be on that alone.

use super::{Condition, ConditionId, Conditions, Halt, Patience, Positions, Topic, Vocabulary};
use crate::budget::Stop;
use crate::lower::Position;

/// A condition with more grounds than this counts as having one.
const MOST_GROUNDS: usize = 24;
/// For each ground so many are drawn, and so many kept.
const DRAWN: usize = 16;
const KEPT: usize = 4;

/// A `force` refuses where one alternative holds, and any other condition where one conjunct fails.
pub fn by_ground<P: Positions>(
    positions: &mut P,
    refusing: &P::Set,
    (topic, condition): (Topic, ConditionId),
    conditions: &Conditions,
    vocabulary: &Vocabulary,
    patience: &mut Patience,
) -> Result<Vec<(ConditionId, Vec<Position>)>, Stop> {
    let refuses_if = topic == Topic::Force;
    let grounds = match (&conditions[condition], refuses_if) {
        (Condition::Any(parts), true) | (Condition::All(parts), false)
            if (1..=MOST_GROUNDS).contains(&parts.len()) =>
        {
            parts.clone()
        }
        _ => vec![condition],
    };
    let mut drawn = vec![Vec::new(); grounds.len()];
    'drawing: for round in 0..DRAWN {
        for (&ground, drawn) in grounds.iter().zip(&mut drawn) {
            // A random way through a large condition is seldom one that any position takes.
            let is_blind = grounds.len() == 1 && round % 2 == 0;
            let cube = if is_blind {
                Vec::new()
            } else {
                conditions.some_cube(ground, refuses_if, vocabulary, &mut patience.random)
            };
            let Some(found) =
                Halt::unless_tired(positions.witness(refusing, &cube, None, patience))?
            else {
                break 'drawing;
            };
            drawn.extend(found);
        }
    }
    let most = if grounds.len() == 1 { DRAWN / 2 } else { KEPT };
    for drawn in drawn.iter_mut().filter(|_| grounds.len() > 1) {
        let others = |position: &Position| {
            let sample = vocabulary.sample(position);
            grounds.iter().filter(|&&it| conditions.holds(it, &sample) == refuses_if).count()
        };
        let counts: Vec<_> = drawn.iter().map(others).collect();
        let mut is_least = counts.iter().map(|count| Some(count) == counts.iter().min());
        drawn.retain(|_| is_least.next() == Some(true));
    }
    drawn.iter_mut().for_each(|drawn| drawn.truncate(most));
    Ok(grounds.into_iter().zip(drawn).collect())
}
