//! Where each moment of a run is drawn.

use unicode_width::UnicodeWidthStr;

use super::Lane;
use crate::lower::Stretch;
use crate::model::Model;

/// The least distance between two moves, which leaves room for their slanted names.
const GAP: f64 = 24.0;
/// The least width of a long wait, and the further width that all of them share by their lengths.
const LONG_WAIT: (f64, f64) = (56.0, 600.0);
/// Ticks are spaced evenly where that makes the chart no wider than this.
const EVEN_UP_TO: f64 = 1400.0;

/// An estimate from above, for the chart's 12 px font.
pub fn text_width(text: &str) -> f64 {
    text.width() as f64 * 7.2
}

/// The distance from the start of each moment: the start, every move, and the end. Each bar gets room
/// for its label.
pub fn positions(model: &Model, moves: &[Stretch], lanes: &[Lane]) -> Vec<f64> {
    let mut ending = vec![Vec::new(); moves.len() + 2];
    for bar in lanes.iter().flat_map(|lane| &lane.bars) {
        ending[bar.to].push(bar);
    }
    let waited: u64 = moves.iter().filter(|step| step.is_long()).map(|step| step.times).sum();
    let gap = |step: &Stretch| match step.is_long() {
        true => LONG_WAIT.0 + LONG_WAIT.1 * step.times as f64 / waited as f64,
        false => GAP,
    };
    let mut positions = vec![0.0];
    for (bars, gap) in ending[1..].iter().zip(moves.iter().map(gap).chain([GAP])) {
        let room = bars.iter().map(|bar| positions[bar.from] + text_width(&bar.label) + 10.0);
        positions.push(room.fold(positions[positions.len() - 1] + gap, f64::max));
    }
    if waited > 0 {
        return positions;
    }
    let ticks = (1..).zip(moves).filter(|(_, step)| model.cost(step.event) > 0);
    let ticks: Vec<usize> = std::iter::once(0).chain(ticks.map(|(moment, _)| moment)).collect();
    even_out(&positions, &ticks).unwrap_or(positions)
}

/// Stretches the time between each two ticks to the longest.
fn even_out(positions: &[f64], ticks: &[usize]) -> Option<Vec<f64>> {
    let length = |pair: &[usize]| positions[pair[1]] - positions[pair[0]];
    let longest = ticks.windows(2).map(length).reduce(f64::max)?;
    let mut even = vec![0.0];
    for (index, pair) in ticks.windows(2).enumerate() {
        let share = |&position: &f64| (position - positions[pair[0]]) / length(pair);
        even.extend(
            positions[pair[0] + 1..=pair[1]].iter().map(|at| (index as f64 + share(at)) * longest),
        );
    }
    let last = even.len() - 1;
    let shift = even[last] - positions[last];
    even.extend(positions[last + 1..].iter().map(|position| position + shift));
    (even[even.len() - 1] <= EVEN_UP_TO).then_some(even)
}
