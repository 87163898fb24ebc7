//! Lists of zones over the same clocks, read as their union. The zones may overlap.

use super::meter::Meter;
use super::zone::{Constraint, Zone, negation};
use crate::budget::Stop;

/// Adds a zone unless one of the list contains it, and drops those that it contains.
pub fn insert(zones: &mut Vec<Zone>, zone: Zone, meter: &mut Meter) -> Result<bool, Stop> {
    meter.compared(2 * zones.len())?;
    if zones.iter().any(|other| other.contains(&zone)) {
        return Ok(false);
    }
    zones.retain(|other| !zone.contains(other));
    zones.push(zone);
    Ok(true)
}

pub fn intersection(left: &[Zone], right: &[Zone], meter: &mut Meter) -> Result<Vec<Zone>, Stop> {
    // A zone that lies within one of the other side is kept whole, and need not be cut by the rest.
    meter.compared(2 * left.len() * right.len())?;
    let mut zones = Vec::new();
    let mut cut = [Vec::new(), Vec::new()];
    for (cut, (own, others)) in cut.iter_mut().zip([(left, right), (right, left)]) {
        for zone in own {
            if others.iter().any(|other| other.contains(zone)) {
                insert(&mut zones, zone.clone(), meter)?;
            } else {
                cut.push(zone);
            }
        }
    }
    for a in &cut[0] {
        for b in &cut[1] {
            meter.built(a)?;
            if let Some(both) = a.intersection(b) {
                insert(&mut zones, both, meter)?;
            }
        }
    }
    Ok(zones)
}

pub fn difference(left: &[Zone], right: &[Zone], meter: &mut Meter) -> Result<Vec<Zone>, Stop> {
    let (mut cover, mut zones) = (Cover::new(right), Vec::new());
    for zone in left {
        cover.subtract_from(zone, (0..right.len()).collect(), meter, &mut |piece| {
            zones.push(piece.clone());
            true
        })?;
    }
    Ok(zones)
}

/// Joins pairs of zones whose union is a zone, until there are none.
pub fn join_pairs(zones: Vec<Zone>, meter: &mut Meter) -> Result<Vec<Zone>, Stop> {
    let mut settled: Vec<Zone> = Vec::with_capacity(zones.len());
    for mut zone in zones {
        loop {
            meter.compared(zone.size().max(4) * settled.len())?;
            let join = |(index, other)| Some((index, zone.joined(other)?));
            let Some((index, joined)) = settled.iter().enumerate().find_map(join) else { break };
            settled.swap_remove(index);
            zone = joined;
        }
        settled.push(zone);
    }
    Ok(settled)
}

/// Zones with their fewest constraints, which are found when first needed.
pub struct Cover<'a> {
    zones: &'a [Zone],
    constraints: Vec<Option<Vec<Constraint>>>,
}

impl<'a> Cover<'a> {
    pub fn new(zones: &'a [Zone]) -> Self {
        Self { zones, constraints: vec![None; zones.len()] }
    }

    pub fn contains(&mut self, zone: &Zone, meter: &mut Meter) -> Result<bool, Stop> {
        self.contains_among(zone, (0..self.zones.len()).collect(), meter)
    }

    fn contains_among(
        &mut self,
        zone: &Zone,
        among: Vec<usize>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        self.subtract_from(zone, among, meter, &mut |_| false)
    }

    /// Cuts what lies outside the cover into disjoint zones, and hands them to `outside` until that
    /// gives false.
    pub fn subtract_from(
        &mut self,
        zone: &Zone,
        mut among: Vec<usize>,
        meter: &mut Meter,
        outside: &mut impl FnMut(&Zone) -> bool,
    ) -> Result<bool, Stop> {
        meter.compared(among.len())?;
        if among.iter().any(|&index| self.zones[index].contains(zone)) {
            return Ok(true);
        }
        // The zone that cuts off the fewest pieces goes first.
        meter.compared(3 * among.len())?;
        let mut best = None;
        among.retain(|&index| {
            let constraints =
                self.constraints[index].get_or_insert_with(|| self.zones[index].constraints());
            let overlaps = constraints.iter().all(|&constraint| zone.admits(constraint));
            if overlaps {
                let cuts = constraints.iter().filter(|&&(x, y, bound)| bound < zone.bound(x, y));
                let candidate = (cuts.count(), index);
                best = Some(best.map_or(candidate, |best| candidate.min(best)));
            }
            overlaps
        });
        let Some((_, cutter)) = best else { return Ok(outside(zone)) };
        among.retain(|&index| index != cutter);
        let mut rest = zone.clone();
        for constraint in self.constraints[cutter].clone().into_iter().flatten() {
            let Some(piece) = rest.with(negation(constraint)) else { continue };
            meter.built(&piece)?;
            if !self.subtract_from(&piece, among.clone(), meter, outside)? {
                return Ok(false);
            }
            if !rest.constrain(constraint) {
                break;
            }
        }
        Ok(true)
    }
}

/// The same set in fewer and larger zones: each sheds the constraints that it can without leaving
/// the set, and then those go that the others cover. This is the expand and irredundant pair of
/// two-level logic minimisation.
pub fn simplified(zones: &[Zone], meter: &mut Meter) -> Result<Vec<Zone>, Stop> {
    let mut cover = Cover::new(zones);
    let mut grown: Vec<Zone> = Vec::new();
    for zone in zones {
        meter.compared(grown.len())?;
        if !grown.iter().any(|other| other.contains(zone)) {
            let zone = expanded(zone, &mut cover, meter)?;
            insert(&mut grown, zone, meter)?;
        }
    }
    let grown = join_pairs(grown, meter)?;
    let mut cover = Cover::new(&grown);
    let mut kept: Vec<usize> = (0..grown.len()).collect();
    for (index, zone) in grown.iter().enumerate() {
        let others: Vec<_> = kept.iter().copied().filter(|&other| other != index).collect();
        if cover.contains_among(zone, others.clone(), meter)? {
            kept = others;
        }
    }
    Ok(kept.into_iter().map(|index| grown[index].clone()).collect())
}

fn expanded(zone: &Zone, cover: &mut Cover, meter: &mut Meter) -> Result<Zone, Stop> {
    let clocks = zone.size() - 1;
    let mut constraints = zone.constraints();
    let mut largest = zone.clone();
    for index in (0..constraints.len()).rev() {
        let constraint = constraints.swap_remove(index);
        meter.built(zone)?;
        let looser = Zone::of(clocks, constraints.iter().copied()).expect("it holds the zone");
        match looser.with(negation(constraint)) {
            Some(gained) if !cover.contains(&gained, meter)? => constraints.push(constraint),
            _ => largest = looser,
        }
    }
    Ok(largest)
}

/// The points of `within` that reach `targets` by waiting, without leaving `within`. The targets
/// must lie within it.
///
/// This is the least `X` with `X = targets ∪ (within ∩ (X - 1))`. A zone is convex, so a wait that
/// starts and ends in one stays in it, and one step can cross a whole zone `g`: it adds the points
/// of `g` in the past of those points of `g` that are in `X` now or a tick later.
pub fn until(within: &[Zone], targets: Vec<Zone>, meter: &mut Meter) -> Result<Vec<Zone>, Stop> {
    let mut open: Vec<&Zone> = within.iter().collect();
    let (mut reached, mut pending) = (targets.clone(), targets);
    while let Some(mut target) = pending.pop() {
        meter.compared(reached.len())?;
        if !reached.contains(&target) {
            continue;
        }
        target.extend_back(1);
        let mut index = 0;
        while let Some(&zone) = open.get(index) {
            meter.built(zone)?;
            let entering = zone.intersection(&target).and_then(|mut exit| {
                exit.extend_back(super::zone::UNBOUNDED);
                exit.intersection(zone)
            });
            index += 1;
            let Some(entering) = entering else { continue };
            if entering == *zone {
                index -= 1;
                open.swap_remove(index);
            }
            if insert(&mut reached, entering.clone(), meter)? {
                pending.push(entering);
            }
        }
    }
    Ok(reached)
}
