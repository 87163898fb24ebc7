//! Each operation against its definition, point by point.

use fastrand::Rng;

use super::{Clock, Federation, Set, Sets, Zone};
use crate::budget::Budget;

const CLOCKS: usize = 3;
/// Past this, no bound of a random set tells values apart.
const FAR: i64 = 14;

type Point = [i64; CLOCKS];

fn random_set(random: &mut Rng) -> Set {
    let clocks: Vec<_> = (0..CLOCKS as u32).map(Clock).filter(|_| random.u8(..4) > 0).collect();
    let zones = (0..random.usize(..5)).filter_map(|_| {
        let count = random.usize(1..4);
        let mut constraint =
            || (random.usize(..=clocks.len()), random.usize(..=clocks.len()), random.i64(-3..=4));
        Zone::of(clocks.len(), (0..count).map(|_| constraint()).filter(|&(x, y, _)| x != y))
    });
    let zones = zones.collect();
    Federation::new(clocks.into(), zones).into()
}

fn points(most: i64) -> impl Iterator<Item = Point> {
    (0..=most).flat_map(move |x| (0..=most).flat_map(move |y| (0..=most).map(move |z| [x, y, z])))
}

/// Reads the fewest constraints, so that those are tested too.
fn holds(set: &Set, point: Point) -> bool {
    let values = set.point(|clock| point[clock.0 as usize]);
    let inside = |zone: &Zone| {
        zone.constraints().into_iter().all(|(x, y, bound)| values[x] - values[y] <= bound)
    };
    let found = set.zones().iter().any(inside);
    assert_eq!(found, set.holds(|clock| point[clock.0 as usize]));
    found
}

fn later(point: Point, ticks: i64) -> Point {
    point.map(|value| value + ticks)
}

#[test]
fn operations_have_the_points_of_their_definitions() {
    let mut random = Rng::with_seed(1);
    let sets = &mut Sets::new(&Budget::unlimited());
    for _ in 0..150 {
        let (a, b) = (random_set(&mut random), random_set(&mut random));
        let check = |name, found: Result<Set, _>, wanted: &dyn Fn(Point) -> bool| {
            let found = found.unwrap();
            for point in points(5) {
                assert_eq!(
                    holds(&found, point),
                    wanted(point),
                    "{name} at {point:?}\n{a:?}\n{b:?}"
                );
            }
        };
        let stay =
            |point| (0..FAR).map(move |ticks| later(point, ticks)).take_while(|&p| holds(&a, p));
        check("and", sets.intersection(&a, &b), &|p| holds(&a, p) && holds(&b, p));
        check("or", sets.union(&a, &b), &|p| holds(&a, p) || holds(&b, p));
        check("minus", sets.difference(&a, &b), &|p| holds(&a, p) && !holds(&b, p));
        check("simplified", sets.simplified(&a), &|p| holds(&a, p));
        check("until", sets.until(&a, &b), &|p| stay(p).any(|p| holds(&b, p)));
        check("tick", sets.before_tick(&a), &|p| holds(&a, later(p, 1)));
        check("reset", sets.before_reset(&a, Clock(1)), &|[x, _, z]| holds(&a, [x, 0, z]));
        let endless = sets.endless(&a).unwrap();
        check("for ever", sets.until(&a, &endless), &|p| stay(p).count() == FAR as usize);
        for point in points(3) {
            let ticks = a.longest_stay(|clock| point[clock.0 as usize]);
            assert_eq!(ticks.map_or(0, |ticks| FAR.min(ticks + 1)), stay(point).count() as i64);
        }
        let within = points(FAR).all(|p| holds(&a, p) || !holds(&b, p));
        assert_eq!(sets.contains(&a, &b), Ok(within), "{a:?}\n{b:?}");
    }
}
