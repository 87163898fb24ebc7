//! A zone: the whole-number points that satisfy bounds `x - y <= c`, as a difference-bound matrix.
//!
//! Clocks are numbered from 1 and are never negative. Clock 0 is always 0, so `x - 0 <= c` bounds
//! `x` from above and `0 - x <= c` from below. A zone is never empty, and is kept *closed*: each
//! bound is the tightest that the others imply. Dill, "Timing Assumptions and Verification of
//! Finite-State Concurrent Systems", has the representation.

/// No bound. A few finite bounds can be added to it without overflow.
pub const UNBOUNDED: i64 = i64::MAX / 4;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Zone {
    /// The clocks, with clock 0.
    size: usize,
    /// Row `x`, column `y` bounds `x - y`.
    bounds: Box<[i64]>,
}

/// `x - y <= c`
pub type Constraint = (usize, usize, i64);

/// Over whole numbers, `not (x - y <= c)` is `y - x <= -c - 1`.
pub fn negation((x, y, bound): Constraint) -> Constraint {
    (y, x, -bound - 1)
}

#[inline(always)]
fn sum(a: i64, b: i64) -> i64 {
    if a == UNBOUNDED || b == UNBOUNDED { UNBOUNDED } else { a + b }
}

impl Zone {
    /// Every point of so many clocks.
    pub fn everything(clocks: usize) -> Self {
        let size = clocks + 1;
        let mut bounds = vec![UNBOUNDED; size * size].into_boxed_slice();
        bounds[..size].fill(0);
        bounds.iter_mut().step_by(size + 1).for_each(|diagonal| *diagonal = 0);
        Self { size, bounds }
    }

    /// The number of clocks, with clock 0.
    pub fn size(&self) -> usize {
        self.size
    }

    #[inline(always)]
    pub fn bound(&self, x: usize, y: usize) -> i64 {
        self.bounds[x * self.size + y]
    }

    /// Whether some point satisfies the constraint.
    #[inline(always)]
    pub fn admits(&self, (x, y, bound): Constraint) -> bool {
        bound + self.bound(y, x) >= 0
    }

    /// Adds a constraint. Where no point would be left, it changes nothing and gives false.
    ///
    /// A shortest path uses the new edge at most once: `a - b <= (a - x) + c + (y - b)`.
    #[must_use]
    pub fn constrain(&mut self, (x, y, bound): Constraint) -> bool {
        if bound >= self.bound(x, y) {
            return true;
        }
        if !self.admits((x, y, bound)) {
            return false;
        }
        let size = self.size;
        let (before, rest) = self.bounds.split_at_mut(y * size);
        let (from_y, after) = rest.split_at_mut(size);
        for row in before.chunks_exact_mut(size).chain(after.chunks_exact_mut(size)) {
            let to_y = sum(row[x], bound);
            if to_y < row[y] {
                for (cell, &onward) in row.iter_mut().zip(&*from_y) {
                    *cell = (*cell).min(if onward == UNBOUNDED { onward } else { to_y + onward });
                }
            }
        }
        true
    }

    pub fn with(&self, constraint: Constraint) -> Option<Self> {
        let mut zone = self.admits(constraint).then(|| self.clone())?;
        zone.constrain(constraint).then_some(zone)
    }

    /// True where a single bound keeps the zones apart. Other zones can be disjoint too.
    pub fn is_plainly_apart(&self, other: &Self) -> bool {
        let rows = self.bounds.chunks_exact(self.size).enumerate();
        rows.into_iter()
            .any(|(x, row)| row.iter().enumerate().any(|(y, &bound)| !other.admits((x, y, bound))))
    }

    pub fn intersection(&self, other: &Self) -> Option<Self> {
        if self.is_plainly_apart(other) {
            return None;
        }
        let mut zone = self.clone();
        for (x, row) in other.bounds.chunks_exact(self.size).enumerate() {
            for (y, &bound) in row.iter().enumerate() {
                if bound < zone.bound(x, y) && !zone.constrain((x, y, bound)) {
                    return None;
                }
            }
        }
        Some(zone)
    }

    #[inline]
    pub fn contains(&self, other: &Self) -> bool {
        self.bounds.iter().zip(&other.bounds).all(|(own, other)| own >= other)
    }

    /// The smallest zone that holds both.
    pub fn hull(&self, other: &Self) -> Self {
        let bounds = self.bounds.iter().zip(&other.bounds).map(|(&a, &b)| a.max(b)).collect();
        Self { size: self.size, bounds }
    }

    /// The union, where that is a zone.
    ///
    /// It is not if a point of the hull breaks one bound of each, which a cycle through the two
    /// negated bounds decides (Bagnara, Hill and Zaffanella, "Exact Join Detection for Convex
    /// Polyhedra and Other Numerical Abstractions").
    pub fn joined(&self, other: &Self) -> Option<Self> {
        // Most pairs have a plain gap between them, which is the cycle through one pair of clocks.
        for (x, row) in self.bounds.chunks_exact(self.size).enumerate() {
            let column = other.bounds[x..].iter().step_by(self.size);
            if row.iter().zip(column).any(|(own, others)| own + others <= -2) {
                return None;
            }
        }
        let hull = |x, y| self.bound(x, y).max(other.bound(x, y));
        for (x, y, own) in self.tighter_than(other) {
            for (v, w, others) in other.tighter_than(self) {
                if own + others + 2 <= hull(x, w) + hull(v, y) {
                    return None;
                }
            }
        }
        Some(self.hull(other))
    }

    /// The bounds of this zone that the other does not imply.
    pub fn tighter_than<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Constraint> + 'a {
        let cells = self.bounds.iter().zip(&other.bounds).enumerate();
        cells
            .filter(|(_, (own, other))| own < other)
            .map(|(cell, (&bound, _))| (cell / self.size, cell % self.size, bound))
    }

    /// The fewest constraints that give this zone, where it goes without saying that no clock is
    /// negative.
    ///
    /// Clocks with a fixed difference form a class. Each is tied to the first of its class, and
    /// among those firsts a bound is needed unless a path through a third implies it.
    pub fn constraints(&self) -> Vec<Constraint> {
        let tied = |x, y| self.bound(x, y) + self.bound(y, x) == 0;
        let (mut firsts, mut found) = (Vec::with_capacity(self.size), Vec::new());
        for x in 0..self.size {
            match firsts.iter().find(|&&first| tied(x, first)) {
                Some(&first) => {
                    found.push((x, first, self.bound(x, first)));
                    found.push((first, x, self.bound(first, x)));
                }
                None => firsts.push(x),
            }
        }
        for &x in &firsts {
            for &y in firsts.iter().filter(|&&y| y != x && self.bound(x, y) != UNBOUNDED) {
                let implies = |&via: &usize| {
                    via != x
                        && via != y
                        && self.bound(x, via) + self.bound(via, y) == self.bound(x, y)
                };
                if !firsts.iter().any(implies) {
                    found.push((x, y, self.bound(x, y)));
                }
            }
        }
        found.retain(|&(x, _, bound)| (x, bound) != (0, 0));
        found
    }

    /// The zone of these constraints, if it has a point.
    pub fn of(clocks: usize, constraints: impl IntoIterator<Item = Constraint>) -> Option<Self> {
        let mut zone = Self::everything(clocks);
        constraints.into_iter().all(|constraint| zone.constrain(constraint)).then_some(zone)
    }

    /// The zone with each bound replaced by one that is no tighter, and closed again.
    pub fn loosened(&self, loosen: impl Fn(usize, usize, i64) -> i64) -> Self {
        let (mut zone, size) = (self.clone(), self.size);
        let pairs = (0..size).flat_map(|x| (0..size).map(move |y| (x, y)));
        let mut changed = Vec::new();
        for (x, y) in pairs.filter(|(x, y)| x != y) {
            zone.bounds[x * size + y] = loosen(x, y, self.bound(x, y));
            if zone.bound(x, y) != self.bound(x, y) {
                changed.push((x, y));
            }
        }
        // The other bounds were the tightest when there were more, so no path improves on them.
        for via in 0..size {
            for &(x, y) in &changed {
                let path = sum(zone.bound(x, via), zone.bound(via, y));
                zone.bounds[x * size + y] = zone.bound(x, y).min(path);
            }
        }
        zone
    }

    /// Whether the zone says nothing about the clock.
    pub fn ignores(&self, clock: usize) -> bool {
        (0..self.size).filter(|&other| other != clock).all(|other| {
            self.bound(clock, other) == UNBOUNDED
                && self.bound(other, clock) == self.bound(other, 0)
        })
    }

    /// Whether its points can wait for ever without leaving it.
    pub fn is_endless(&self) -> bool {
        (1..self.size).all(|clock| self.bound(clock, 0) == UNBOUNDED)
    }

    /// The same zone over other clocks. `sources` has, for each new clock and for clock 0, its
    /// number here. A clock without one is free, and a clock that is left out is projected away.
    pub fn renumbered(&self, sources: &[Option<usize>]) -> Self {
        let size = sources.len();
        let mut bounds = vec![UNBOUNDED; size * size].into_boxed_slice();
        for (new, (row, source)) in bounds.chunks_exact_mut(size).zip(sources).enumerate() {
            if let &Some(x) = source {
                for (cell, y) in row.iter_mut().zip(sources) {
                    *cell = self.bound(x, y.unwrap_or(0));
                }
            }
            row[new] = 0;
        }
        Self { size, bounds }
    }

    /// Adds the points that enter the zone by waiting at most so many ticks.
    ///
    /// Waiting keeps differences, so only lower bounds move, until some clock would be negative.
    pub fn extend_back(&mut self, ticks: i64) {
        for y in 1..self.size {
            let differences = (1..self.size).map(|x| self.bound(x, y));
            self.bounds[y] = differences.fold(self.bounds[y] + ticks, i64::min);
        }
    }

    /// The points with one clock raised by so much.
    pub fn raised(mut self, clock: usize, by: i64) -> Self {
        for other in (0..self.size).filter(|&other| other != clock) {
            self.bounds[clock * self.size + other] = sum(self.bound(clock, other), by);
            self.bounds[other * self.size + clock] = sum(self.bound(other, clock), -by);
        }
        self
    }

    /// The points with one clock put to a value.
    pub fn assigned(&self, clock: usize, value: i64) -> Self {
        let sources: Vec<_> =
            (0..self.size).map(|x| Some(if x == clock { 0 } else { x })).collect();
        self.renumbered(&sources).raised(clock, value)
    }

    /// Adds the points that waiting leads to.
    pub fn extend_forward(&mut self) {
        self.bounds.iter_mut().step_by(self.size).skip(1).for_each(|upper| *upper = UNBOUNDED);
    }

    /// The points that these become when every clock changes by `ticks`, if any is not negative.
    pub fn shifted(mut self, ticks: i64) -> Option<Self> {
        for clock in 1..self.size {
            self.bounds[clock] -= ticks;
            self.bounds[clock * self.size] = sum(self.bound(clock, 0), ticks);
        }
        (1..self.size).all(|clock| self.constrain((0, clock, 0))).then_some(self)
    }
}
