//! The operations of a forward search, on lists of zones.
//!
//! A wait ties every running clock to every other, so these zones are over all the clocks of a
//! location. Few locations share them, and no result is remembered.

use super::federation::numbering;
use super::union::{self, Cover};
use super::{Clock, Federation, Sets, UNBOUNDED, Zone};
use crate::budget::Stop;

/// Past this many, asking whether they cover a zone together costs more than it saves.
const FEW_ZONES: usize = 12;

/// How far a clock's value matters. One point *simulates* another if each clock is equal, or is
/// smaller and at least `smaller`, or is larger where the other's is at least `larger`. It can then
/// do all that the other can. With both alike, the clock just stops counting there.
///
/// These are the `L` and `U` of Behrmann, Bouyer, Larsen and Pelánek, "Lower and Upper Bounds in
/// Zone-Based Abstractions of Timed Automata", for whole numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ceiling {
    /// No test `x >= c` has a `c` above this.
    pub smaller: i64,
    /// No test `x < c` has a `c` above this.
    pub larger: i64,
}

impl Ceiling {
    /// That of clock 0.
    pub const ORIGIN: Self = Self { smaller: 0, larger: UNBOUNDED };
}

/// Drops the bounds that tell apart only points that the zone simulates.
fn widened(zone: &Zone, ceilings: &[Ceiling]) -> Zone {
    let least = |x| -zone.bound(0, x);
    zone.loosened(|x, y, bound| match least(y) >= ceilings[y].larger {
        true if x == 0 => -ceilings[y].larger,
        true => UNBOUNDED,
        false if x > 0 && bound.max(least(x)) >= ceilings[x].smaller => UNBOUNDED,
        false => bound,
    })
}

/// Whether each point of `inner` is simulated by one of `outer`.
///
/// The points that simulate `v` form a box. It misses `outer` only by one bound `x - y <= c`, where
/// `v(y) < larger(y)` and `min(v(x), smaller(x)) - v(y) > c`. The test is that of Herbreteau,
/// Srivathsan and Walukiewicz, "Better Abstractions for Timed Automata".
fn simulates(outer: &Zone, inner: &Zone, ceilings: &[Ceiling]) -> bool {
    (0..inner.size()).all(|x| {
        (0..inner.size()).all(|y| {
            let (bound, least) = (outer.bound(x, y), -inner.bound(0, y));
            bound >= inner.bound(x, y)
                || least >= ceilings[y].larger.min(ceilings[x].smaller - bound)
        })
    })
}

impl Sets {
    /// The points of the zones, which are over `clocks`, that are in the set for some values of
    /// its other clocks.
    pub fn restricted(
        &mut self,
        zones: &[Zone],
        clocks: &[Clock],
        set: &Federation,
    ) -> Result<Vec<Zone>, Stop> {
        let numbers = numbering(clocks, set.clocks());
        let shared = || numbers.iter().enumerate().filter_map(|(x, own)| Some((x, (*own)?)));
        let mut found = Vec::with_capacity(zones.len());
        for zone in zones {
            self.meter.compared(set.zones().len() * numbers.len())?;
            for part in set.zones() {
                let mut constraints = shared()
                    .flat_map(|(x, a)| shared().map(move |(y, b)| (a, b, part.bound(x, y))));
                if constraints.clone().all(|constraint| zone.admits(constraint)) {
                    self.meter.built(zone)?;
                    let mut both = zone.clone();
                    if constraints.all(|constraint| both.constrain(constraint)) {
                        found.push(both);
                    }
                }
            }
        }
        if set.zones().len() > 1 { union::join_pairs(found, &mut self.meter) } else { Ok(found) }
    }

    /// The zones over `to` after a move that takes so many ticks, and puts the clocks to 0 that it does not keep.
    pub fn moved(
        &mut self,
        zones: Vec<Zone>,
        [from, to]: [&[Clock]; 2],
        ticks: i64,
        keeps: impl Fn(Clock) -> bool,
    ) -> Result<Vec<Zone>, Stop> {
        let mut sources = numbering(from, to);
        for (source, clock) in sources[1..].iter_mut().zip(to) {
            if !keeps(*clock) {
                *source = Some(0);
            }
        }
        let mut found = Vec::with_capacity(zones.len());
        for zone in zones.into_iter().filter_map(|zone| zone.shifted(ticks)) {
            self.meter.built(&zone)?;
            found.push(zone.renumbered(&sources));
        }
        Ok(found)
    }

    /// The points that waiting leads to from these, while it stays in both `limit`, which is a
    /// single zone, and `within`. The zones must lie in both.
    ///
    /// A wait that starts and ends in one zone stays in it, so each step crosses a zone of `within`.
    pub fn waited(
        &mut self,
        zones: Vec<Zone>,
        clocks: &[Clock],
        [limit, within]: [&Federation; 2],
    ) -> Result<Vec<Zone>, Stop> {
        let parts = self.restricted(&within.zones_over(clocks), clocks, limit)?;
        let (mut reached, mut pending) = (Vec::new(), zones);
        while let Some(mut start) = pending.pop() {
            if parts.len() > 1 {
                start = start.hull(&start.clone().shifted(1).expect("no clock falls"));
            }
            for part in &parts {
                self.meter.built(part)?;
                let Some(mut entered) = start.intersection(part) else { continue };
                entered.extend_forward();
                let crossed = entered.intersection(part).expect("it holds what entered");
                if union::insert(&mut reached, crossed.clone(), &mut self.meter)? && parts.len() > 1
                {
                    pending.push(crossed);
                }
            }
        }
        union::join_pairs(reached, &mut self.meter)
    }

    /// Adds the zones to those that are known, with points that they simulate. It gives the zones
    /// of `known` that are new or have grown. There is a ceiling for clock 0 and for each other.
    pub fn absorb(
        &mut self,
        known: &mut Vec<Zone>,
        zones: &[Zone],
        ceilings: &[Ceiling],
    ) -> Result<Vec<Zone>, Stop> {
        let (meter, mut old) = (&mut self.meter, known.len());
        for zone in zones {
            meter.compared(2 * known.len())?;
            if known.iter().any(|other| simulates(other, zone, ceilings))
                || (2..=FEW_ZONES).contains(&known.len())
                    && Cover::new(known).contains(zone, meter)?
            {
                continue;
            }
            meter.spend(zone.size().pow(3) as u64)?;
            let mut zone = widened(zone, ceilings);
            let mut index = 0;
            while let Some(other) = known.get(index) {
                meter.compared(6)?;
                let is_simulated = simulates(&zone, other, ceilings);
                let joined = if is_simulated { None } else { zone.joined(other) };
                if !is_simulated && joined.is_none() {
                    index += 1;
                    continue;
                }
                known.remove(index);
                old -= usize::from(index < old);
                if let Some(joined) = joined {
                    (zone, index) = (joined, 0);
                }
            }
            known.push(zone);
        }
        Ok(known[old..].to_vec())
    }

    /// The zones with every value from a clock's ceiling up, wherever they have one such.
    pub fn uncapped(
        &mut self,
        mut zones: Vec<Zone>,
        ceilings: &[(usize, i64)],
    ) -> Result<Vec<Zone>, Stop> {
        for &(x, ceiling) in ceilings {
            for index in 0..zones.len() {
                let Some(above) = zones[index].with((0, x, -ceiling)) else { continue };
                self.meter.built(&above)?;
                let others: Vec<_> = (0..above.size()).map(|y| (y != x).then_some(y)).collect();
                let freed = above.renumbered(&others).with((0, x, -ceiling));
                match freed.filter(|freed| !zones[index].contains(freed)) {
                    Some(freed) if freed.contains(&zones[index]) => zones[index] = freed,
                    freed => zones.extend(freed),
                }
            }
        }
        Ok(zones)
    }

    /// The zones with each of these clocks stopped at its ceiling.
    pub fn capped(
        &mut self,
        mut zones: Vec<Zone>,
        ceilings: &[(usize, i64)],
    ) -> Result<Vec<Zone>, Stop> {
        for &(x, ceiling) in ceilings {
            let mut parts = Vec::new();
            for zone in zones {
                self.meter.built(&zone)?;
                let above = zone.with((0, x, -ceiling - 1)).map(|above| above.assigned(x, ceiling));
                for part in zone.with((x, 0, ceiling)).into_iter().chain(above) {
                    union::insert(&mut parts, part, &mut self.meter)?;
                }
            }
            zones = union::join_pairs(parts, &mut self.meter)?;
        }
        Ok(zones)
    }
}
