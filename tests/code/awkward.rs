//! Models at the edges of what a target language can say.

use crate::support::example;

/// Keywords, comment and string delimiters, directives to linters, and rivals for one identifier.
pub const NAMES: [&str; 41] = [
    "int",
    "self",
    "Self",
    "ALL",
    "count",
    "Tick",
    "END_IF",
    "lambda",
    "go",
    "Go",
    "GO",
    "go_1",
    "GoV1",
    "a.b",
    "a_b",
    "a__b",
    "a b",
    "_",
    "-",
    "11",
    "1 1",
    "*/",
    "/* x",
    "(* y *)",
    "// z",
    "\"",
    "\"\"\"",
    "'",
    "\\",
    "a`b",
    "??/",
    "%s$N",
    "{{ name }}",
    "noqa",
    "# type: ignore",
    "fmt: off",
    "größe",
    "grösse",
    "启动",
    "старт 🚚",
    "a\u{202e}b",
];

/// Every event advances these timers, since there is no `tick`.
const UNTIMED_DWELL: &str = "untimed; event go, back prohibitible; event idle;
    plant P { activity A initial marked { go -> B; idle; } activity B { back -> A; } }
    plant Q { activity A initial { other; } event other prohibitible; }
    require go only when P.A for 2 steps;
    require hold P.B for 3 steps;";

pub fn models() -> Vec<String> {
    let fixed = [NO_EVENTS, ONLY_TICK, UNUSED_AND_INSTANT, SIGNS, WIDE, HUGE_BOUND, UNTIMED_DWELL]
        .map(String::from);
    [named(), example("vehicle"), long_ring(), deep_and_long()].into_iter().chain(fixed).collect()
}

/// Each name is an event, an activity and a requirement, so it reaches every kind of comment.
pub fn named() -> String {
    let long = ["x".repeat(4200) + "1", "x".repeat(4200) + "2"];
    let names = NAMES.into_iter().chain(long.iter().map(String::as_str));
    let names: Vec<_> = names.map(|name| format!("`{}`", name.replace('`', "``"))).collect();
    let (mut declarations, mut activities) = (String::new(), String::new());
    for (index, name) in names.iter().enumerate() {
        let next = &names[(index + 1) % names.len()];
        let flags = if index % 2 == 0 { "prohibitible forcible" } else { "" };
        let first = if index == 0 { "initial marked" } else { "" };
        let lower = u8::from(index == 0);
        declarations += &format!("event {name} in [{lower}, inf] {flags};\n");
        declarations += &format!("require {name}: {name} only when `P */ *)`.{name};\n");
        activities += &format!("activity {name} {first} {{ {name} -> {next}; }}\n");
    }
    format!("{declarations}plant `P */ *)` {{\n{activities}}}\n")
}

/// More activities and edges than a byte can count, with jumps so that a short walk sees both ends.
fn long_ring() -> String {
    let activities = (0..300).map(|at| {
        let first = if at == 0 { "initial marked" } else { "" };
        let (next, far) = ((at + 1) % 300, (at + 97) % 300);
        format!("activity A{at} {first} {{ step -> A{next}; jump -> A{far}; }}\n")
    });
    format!(
        "untimed; event step; event jump prohibitible;
         plant Ring {{ {} }}
         require reach Ring.A0 or Ring.A150 within 270 steps once;",
        activities.collect::<String>()
    )
}

/// Deeper than C99 and Python promise to nest, and a chain of many terms.
fn deep_and_long() -> String {
    let deep = (0..90).fold("n".to_owned(), |inner, _| format!("(n - {inner})"));
    let terms: Vec<_> = (0..150).map(|term| format!("n == {}", term * 3)).collect();
    format!(
        "untimed; event up, probe, deep prohibitible;
         plant P {{
             var n: 0..6 = 0;
             activity A initial marked {{
                 up do n = (n + 1) % 7 -> A;
                 probe when {} -> A;
                 deep when {deep} > 3 -> A;
             }}
         }}",
        terms.join(" or ")
    )
}

const NO_EVENTS: &str = "untimed; plant P { activity A initial marked {} }";

const ONLY_TICK: &str = "tick = 250 us; plant P { activity A initial marked {} }";

const UNUSED_AND_INSTANT: &str = "
    event unused in [0, 0];
    event idle in [2, 3] forcible;
    event go in [1, inf] prohibitible;
    event done in [0, 0];
    plant P { activity A initial marked { go -> B; } activity B { done -> A; } }";

/// Division and remainder with every combination of signs, each seen through an event.
const SIGNS: &str = "
    untimed;
    event next, q1, q2, r1, r2, r3 prohibitible;
    plant P {
        var n: -7..7 = -7;
        activity A initial marked {
            next when n < 7 do n += 1 -> A;
            q1 when n / 3 == -1 -> A;
            q2 when n / (0 - 3) >= 1 -> A;
            r1 when n % 3 == -1 -> A;
            r2 when n % (0 - 3) > 0 -> A;
            r3 when n * n % 5 != n / 2 -> A;
        }
    }";

/// A variable that fills 32 bits, products that fill 64, and a decision on the top bit.
const WIDE: &str = "
    untimed;
    event flip, halve, large, bottom prohibitible;
    event trip;
    plant P {
        var n: -2147483648..2147483647 = 2147483647;
        activity A initial marked {
            flip do n = -1 - n -> A;
            halve do n = n / 65536 -> A;
            large when n * n > 4000000000000000000 -> B;
            bottom when n > -9223372036854775807 - 1 and n < -2147483647 -> A;
        }
        activity B { trip when n > 0 -> A; }
    }";

/// The largest bounds, which a short walk never uses up.
const HUGE_BOUND: &str = "
    tick = 1 h;
    event go in [1, inf] prohibitible forcible;
    event back in [1, 2];
    event rest in [2147483647, inf];
    plant P {
        activity A initial marked { go -> B; }
        activity B { back -> C; }
        activity C marked {}
        activity D { rest -> A; }
    }
    require leave P.B within 2147483647 ticks;";
