//! Whether guards exclude each other, against trying every value.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{codes_of, diagnostics_of};

/// `x`, `y` and `z` in `-3..4`, then which of its three states `Q` is in.
type Point = [i64; 4];

/// An expression as text, and as its value at each point.
struct Formula(String, Vec<i64>);

struct Generator {
    rng: Rng,
    points: Vec<Point>,
}

type Operation = (&'static str, fn(i64, i64) -> i64);

const ARITHMETIC: [Operation; 3] = [("+", |a, b| a + b), ("-", |a, b| a - b), ("*", |a, b| a * b)];
const DIVISIONS: [Operation; 2] = [("/", |a, b| a / b), ("%", |a, b| a % b)];
const JUNCTIONS: [Operation; 3] =
    [("and", |a, b| a & b), ("and", |a, b| a & b), ("or", |a, b| a | b)];
const COMPARISONS: [Operation; 6] = [
    ("==", |a, b| (a == b).into()),
    ("!=", |a, b| (a != b).into()),
    ("<", |a, b| (a < b).into()),
    ("<=", |a, b| (a <= b).into()),
    (">", |a, b| (a > b).into()),
    (">=", |a, b| (a >= b).into()),
];

impl Generator {
    fn leaf(&self, text: String, value: impl Fn(&Point) -> i64) -> Formula {
        Formula(text, self.points.iter().map(value).collect())
    }

    fn join(&mut self, left: Formula, operations: &[Operation], right: Formula) -> Formula {
        let (symbol, apply) = operations[self.rng.usize(..operations.len())];
        let values = left.1.iter().zip(&right.1).map(|(&a, &b)| apply(a, b));
        Formula(format!("({} {symbol} {})", left.0, right.0), values.collect())
    }

    fn term(&mut self, depth: u32) -> Formula {
        let (variable, number) = (self.rng.usize(..3), self.rng.i64(-3..=4));
        match self.rng.u8(..if depth == 0 { 3 } else { 7 }) {
            0 => self.leaf(number.to_string(), |_| number),
            1 | 2 => self.leaf(["x", "y", "z"][variable].into(), |point| point[variable]),
            3 => {
                let divisor = [-2, 2, 3][variable];
                let (left, right) =
                    (self.term(depth - 1), self.leaf(divisor.to_string(), |_| divisor));
                self.join(left, &DIVISIONS, right)
            }
            _ => {
                let (left, right) = (self.term(depth - 1), self.term(depth - 1));
                self.join(left, &ARITHMETIC, right)
            }
        }
    }

    fn predicate(&mut self, depth: u32) -> Formula {
        let state = self.rng.i64(0..3);
        match self.rng.u8(..if depth == 0 { 4 } else { 12 }) {
            0 => self.leaf(format!("Q.S{state}"), |point| (point[3] == state).into()),
            1..4 => {
                let (left, right) = (self.term(2), self.term(1));
                self.join(left, &COMPARISONS, right)
            }
            4 => {
                let Formula(text, values) = self.predicate(depth - 1);
                Formula(format!("(not {text})"), values.iter().map(|value| 1 - value).collect())
            }
            _ => {
                let (left, right) = (self.predicate(depth - 1), self.predicate(depth - 1));
                self.join(left, &JUNCTIONS, right)
            }
        }
    }
}

#[test]
fn nondeterminism_is_reported_exactly_where_two_guards_can_hold() {
    let points = (0..8 * 8 * 8 * 3).map(|n| [n % 8 - 3, n / 8 % 8 - 3, n / 64 % 8 - 3, n / 512]);
    let mut generator = Generator { rng: Rng::with_seed(1), points: points.collect() };
    let mut source = "untimed; event go; plant Q { activity S0 initial { } activity S1 { } activity S2 { } } \
        plant P { var x: -3..4 = 0; var y: -3..4 = 0; var z: -3..4 = 0; activity Start initial { }\n"
        .to_owned();
    let mut overlapping = BTreeSet::new();
    for line in 2..402 {
        let mut guards = vec![generator.predicate(3)];
        let mut covered = guards[0].1.clone();
        let wanted = [2, 2, 3, 6][line % 4];
        // Random guards mostly overlap, so all but the last are drawn until they do not.
        for _ in 0..40 {
            let guard = generator.predicate(3);
            let overlaps = guard.1.iter().zip(&covered).any(|(a, b)| a & b == 1);
            if overlaps && guards.len() + 1 < wanted {
                continue;
            }
            covered.iter_mut().zip(&guard.1).for_each(|(all, one)| *all |= one);
            guards.push(guard);
            overlapping.extend(overlaps.then_some(line as u64));
            if guards.len() == wanted {
                break;
            }
        }
        let edges: String =
            guards.iter().map(|guard| format!("go when {} -> Start; ", guard.0)).collect();
        source += &format!("activity A{line} {{ {edges}}}\n");
    }
    let found = diagnostics_of(&(source + "}"), &[1]);
    assert!(found.iter().all(|error| error["code"] == "E0304"), "{found:?}");
    let lines: BTreeSet<_> = found.iter().map(|error| error["line"].as_u64().unwrap()).collect();
    assert_eq!(lines, overlapping);
    assert!((80..320).contains(&overlapping.len()), "{} of 400 overlap", overlapping.len());
}

fn with_edges(edges: &str) -> String {
    format!(
        "untimed; event go;
        for i in 1..40 {{ plant M[i] {{ event flip; activity A initial {{ flip -> B; }} activity B {{ flip -> A; }} }} }}
        plant P {{
            var x: -2000000000..2000000000 = 0; var y: 0..2000000000 = 0; var z: 0..2000000000 = 0;
            activity A initial {{ {edges} }}
        }}"
    )
}

#[test]
fn wide_ranges_and_many_components_are_decided_without_trying_each_value() {
    for (first, second, exclusive) in [
        ("x < 1000000", "x >= 1000000", true),
        ("x < y", "y <= x", true),
        ("x + y > z", "z - y >= x", true),
        ("2 * x + 1 < y", "y - x <= x + 1", true),
        ("x % 2 == 0", "x % 2 != 0", true),
        ("x <= y and x <= z", "y < x and y <= z", true),
        ("x * y > z", "not (x * y > z) and z > 5", true),
        ("count(i in 1..40: M[i].A) <= 20", "count(i in 1..40: M[i].A) > 20", true),
        ("count(i in 1..40: M[i].A) > 20", "count(i in 1..40: M[i].B) >= 20", true),
        ("any(i in 1..39: M[i].A and M[i + 1].A)", "all(i in 1..39: M[i].B or M[i + 1].B)", true),
        ("count(i in 1..40: M[i].A) >= 20", "count(i in 1..40: M[i].B) >= 20", false),
        ("x <= y", "y <= x", false),
        ("x + y == 1999999999", "y == 77", false),
    ] {
        let source = with_edges(&format!("go when {first} -> A; go when {second} -> A;"));
        let (status, codes) = if exclusive { (0, &[][..]) } else { (1, &["E0304"][..]) };
        assert_eq!(codes_of(&source, status), codes, "{first} against {second}");
    }
}

#[test]
fn thousands_of_edges_from_one_state_are_compared_at_once() {
    let edges = "for i in 1..3000 { go when x == 3 * i -> A; }";
    assert_eq!(codes_of(&with_edges(edges), 0), [""; 0]);
    assert_eq!(codes_of(&with_edges(&format!("{edges} go when x == 4500 -> A;")), 1), ["E0304"]);
}
