//! Short conditions that tell disjoint sets of points apart, and may say anything of other points.

use super::sets::{Constraint, Federation, Set, Sets, UNBOUNDED, Zone, clocks_of_either};
use crate::budget::Stop;
use crate::model::EventId;

/// How many earlier answers are tried before a new one is made.
const ANSWERS_TRIED: usize = 64;
const CORNERS_TRIED: usize = 4;
/// In nominal nanoseconds.
const WORK_PER_BOUND: u64 = 10;

/// Commands, or other labels, each with a set of points.
pub type Partition<Label = EventId> = Vec<(Label, Set)>;

/// It gives an earlier answer again where it can, so that many locations share few conditions.
pub struct Separator<Label> {
    answers: Vec<Partition<Label>>,
}

impl<Label> Default for Separator<Label> {
    fn default() -> Self {
        Self { answers: Vec::new() }
    }
}

impl<Label: Copy + PartialEq> Separator<Label> {
    /// Conditions of which, at each point of a part, the first that holds has that part's command.
    /// The last one always holds.
    pub fn conditions(
        &mut self,
        mut parts: Partition<Label>,
        sets: &mut Sets,
    ) -> Result<Partition<Label>, Stop> {
        if let [(only, _)] = parts[..] {
            return Ok(vec![(only, sets.everything.clone())]);
        }
        let has_each = |answer: &&Partition<Label>| {
            parts.iter().all(|(command, _)| answer.iter().any(|(other, _)| other == command))
        };
        for answer in self.answers.iter().rev().filter(has_each).take(ANSWERS_TRIED) {
            if separates(answer, &parts, sets)? {
                return Ok(answer.clone());
            }
        }
        // The part with the most zones comes last, where it needs no condition.
        parts.sort_by_key(|(_, points)| points.zones().len());
        let (mut later, mut answer) = (sets.nothing.clone(), Partition::new());
        for (index, (command, points)) in parts.iter().enumerate().rev() {
            answer.push((*command, widened(points, &later, sets)?));
            if index > 0 {
                later = sets.union(&later, points)?;
            }
        }
        answer.reverse();
        self.answers.push(answer.clone());
        Ok(answer)
    }
}

fn separates<Label: PartialEq>(
    conditions: &Partition<Label>,
    parts: &Partition<Label>,
    sets: &mut Sets,
) -> Result<bool, Stop> {
    // Most fail at the first points that are tried, which costs far less than whole sets.
    for (command, points) in parts {
        for zone in points.zones().iter().take(CORNERS_TRIED) {
            let least = |clock| points.number(clock).map_or(0, |x| -zone.bound(0, x));
            if conditions
                .iter()
                .find(|(_, it)| it.holds(least))
                .is_none_or(|(first, _)| first != command)
            {
                return Ok(false);
            }
        }
    }
    for (command, points) in parts {
        let mut left = points.clone();
        for (other, condition) in conditions {
            if other == command {
                left = sets.pieces_outside(&left, condition)?;
            } else if sets.overlap(&left, condition)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// A set of few bounds that holds all of `points` and nothing of `others`.
fn widened(points: &Set, others: &Set, sets: &mut Sets) -> Result<Set, Stop> {
    if others.is_empty() && !points.is_empty() {
        return Ok(sets.everything.clone());
    }
    let clocks = clocks_of_either(points.clocks(), others.clocks());
    let others = others.zones_over(&clocks);
    let mut wide: Vec<Zone> = Vec::new();
    for zone in points.zones_over(&clocks).iter() {
        if !wide.iter().any(|it| it.contains(zone)) {
            sets.spend(WORK_PER_BOUND * (zone.size().pow(3) * others.len()) as u64)?;
            let zone = apart(zone, &others);
            wide.retain(|it| !zone.contains(it));
            wide.push(zone);
        }
    }
    Ok(sets.store(Federation::new(clocks, wide)))
}

/// Takes bounds of the zone until it meets none of the others, each time the one that shuts out most.
fn apart(zone: &Zone, others: &[Zone]) -> Zone {
    let pairs = (0..zone.size()).flat_map(|x| (0..zone.size()).map(move |y| (x, y)));
    let bounds = pairs.map(|(x, y)| (x, y, zone.bound(x, y)));
    let bounds: Vec<Constraint> = bounds.filter(|&(x, y, c)| x != y && c != UNBOUNDED).collect();
    let (mut wide, mut left) = (Zone::everything(zone.size() - 1), others.to_vec());
    while !left.is_empty() {
        let shut_out = |&bound: &Constraint| left.iter().filter(|it| !it.admits(bound)).count();
        // Among equals, a bound on one clock is more likely to serve elsewhere too.
        let merit = |bound: &&Constraint| (shut_out(bound), bound.0 == 0 || bound.1 == 0);
        let Some(&best) = bounds.iter().max_by_key(merit).filter(|best| shut_out(best) > 0) else {
            return zone.clone();
        };
        wide = wide.with(best).expect("it holds the zone");
        left = left.iter().filter_map(|other| other.with(best)).collect();
    }
    wide
}
