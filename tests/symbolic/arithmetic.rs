//! Arithmetic on diagrams, against the processor's.

use fastrand::Rng;

use super::states;

/// An expression in `P.x` and `P.y`, with its value at each point of the grid.
struct Term {
    text: String,
    values: Vec<i64>,
}

fn term(rng: &mut Rng, grid: &[(i64, i64)], depth: u8) -> Term {
    let leaf = |text: String, value: &dyn Fn(&(i64, i64)) -> i64| Term {
        text,
        values: grid.iter().map(value).collect(),
    };
    match rng.u8(..if depth == 0 { 3 } else { 12 }) {
        0 => leaf("P.x".into(), &|point| point.0),
        1 => leaf("P.y".into(), &|point| point.1),
        2 => {
            let number = rng.i64(-9..=20);
            leaf(format!("({number})"), &|_| number)
        }
        _ => {
            let sign = rng.choice(['+', '-', '*', '/', '%']).unwrap();
            let left = term(rng, grid, depth - 1);
            let right = match sign {
                // Its range must plainly exclude 0.
                '/' | '%' => {
                    let (factor, offset) = (rng.i64(0..=1), rng.choice([-21, 13, 16]).unwrap());
                    let offset = if factor == 0 { offset / 4 } else { offset };
                    leaf(format!("({factor} * P.y + ({offset}))"), &|at| factor * at.1 + offset)
                }
                _ => term(rng, grid, depth - 1),
            };
            let values = left.values.iter().zip(&right.values).map(|(a, b)| match sign {
                '+' => a + b,
                '-' => a - b,
                '*' => a * b,
                '/' => a / b,
                _ => a % b,
            });
            Term {
                text: format!("({} {sign} {})", left.text, right.text),
                values: values.collect(),
            }
        }
    }
}

/// The plant walks a grid, and may stop wherever the spec can store one term and it compares as
/// asked with another. So the number of states tells at how many points that is.
#[test]
fn updates_and_comparisons_hold_at_the_right_number_of_points() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let [(x0, x1), (y0, y1)] = [(); 2].map(|()| {
            let min = rng.i64(-12..=3);
            (min, min + rng.i64(1..=17))
        });
        let grid: Vec<_> = (x0..=x1).flat_map(|x| (y0..=y1).map(move |y| (x, y))).collect();
        let (stored, other) = (term(&mut rng, &grid, 2), term(&mut rng, &grid, 2));
        let sign = rng.choice(["==", "!=", "<", "<=", ">", ">="]).unwrap();
        let holds = |(a, b): &(&i64, &i64)| match sign {
            "==" => a == b,
            "!=" => a != b,
            "<" => a < b,
            "<=" => a <= b,
            ">" => a > b,
            _ => a >= b,
        };
        let points = stored.values.iter().zip(&other.values);
        let stops = points.filter(|(value, _)| (-40..=70).contains(*value)).filter(holds).count();
        let (stored, other) = (stored.text, other.text);
        let model = format!(
            "untimed;
            event right, up, stop prohibitible;
            plant P {{
                var x: {x0}..{x1} = {x0};
                var y: {y0}..{y1} = {y0};
                activity Walking initial {{
                    right when x < {x1} do x += 1 -> Walking;
                    up when y < {y1} do y += 1 -> Walking;
                    stop -> Stopped;
                }}
                activity Stopped {{}}
            }}
            spec S {{
                var z: -40..70 = 0;
                state Only initial {{ stop do z = {stored} -> Only; }}
            }}
            require never P.Stopped and not (S.z {sign} {other});"
        );
        assert_eq!(states(&model, ""), (grid.len() + stops).to_string(), "\n{model}");
    }
}

#[test]
fn wide_variables_are_counted_up_copied_and_divided() {
    let model = "untimed;
        event up, copy prohibitible;
        plant P {
            var x: 0..2000000000 = 0;
            var y: 0..2000000000 = 0;
            activity Counting initial {
                up when x < 2000000000 do x += 1 -> Counting;
                copy when x % 7 == 3 do y = x / 2 -> Done;
            }
            activity Done {}
        }
        require never P.y * 2 != P.x and P.Done;";
    // The even numbers that leave 3 when divided by 7 are 10, 24, 38 and so on.
    let copies = (2_000_000_000u64 - 10) / 14 + 1;
    assert_eq!(states(model, ""), (2_000_000_001 + copies).to_string());
}

#[test]
fn wide_timers_run_side_by_side() {
    let model = "event short in [1000000, 1000000];
        event long in [2000000000, 2000000000];
        plant A { activity Before initial { short -> After; } activity After marked {} }
        plant B { activity Before initial { long -> After; } activity After marked {} }";
    // One state for each instant, and one more after each event.
    assert_eq!(states(model, ""), (2_000_000_001u64 + 2).to_string());
}

#[test]
fn a_long_count_and_a_long_guard_are_exact() {
    let alternatives: Vec<_> = (1..60).map(|i| format!("L[{i}].On and L[{}].On", i + 1)).collect();
    let model = format!(
        "untimed;
        plant Lamp() {{
            event on, off prohibitible;
            activity Off initial marked {{ on -> On; }}
            activity On {{ off -> Off; }}
        }}
        for i in 1..60 {{ plant L[i] = Lamp(); }}
        require never count(i in 1..60: L[i].On) > 3;
        require never {};",
        alternatives.join(" or ")
    );
    // There are C(61 - k, k) ways to light k lamps of which no two are neighbours.
    assert_eq!(states(&model, ""), (1 + 60 + 59 * 58 / 2 + 58 * 57 * 56 / 6).to_string());
}
