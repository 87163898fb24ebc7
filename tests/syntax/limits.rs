//! Nesting, size, and files that are mostly mistakes.

use crate::support::Workspace;

const PLANT: &str = "event go in [1, 2];
plant P { activity A initial marked { go -> B; } activity B { go -> A; } }
";

fn nested(open: &str, close: &str, depth: usize) -> String {
    format!("{PLANT}require never {}P.B{};", open.repeat(depth), close.repeat(depth))
}

fn loops(depth: usize, inside: &str) -> String {
    let heads: String = (0..depth).map(|level| format!("for i{level} in 1..1 {{\n")).collect();
    format!("{PLANT}{heads}{inside}{}", "}".repeat(depth))
}

#[test]
fn two_hundred_levels_work_and_one_more_names_the_limit() {
    let shapes: [&dyn Fn(usize) -> String; 6] = [
        &|depth| nested("(", ")", depth),
        &|depth| nested("not ", "", depth),
        &|depth| nested("(false or true and ", ")", depth),
        &|depth| format!("{PLANT}const N = {}1;", "- ".repeat(depth)),
        &|depth| format!("{PLANT}const N = {}1{};", "1 + 1 * (".repeat(depth), ")".repeat(depth)),
        &|depth| loops(depth, &nested("(", ")", 200)[PLANT.len()..]),
    ];
    for shape in shapes {
        for command in ["check model.tdes", "fmt model.tdes"] {
            Workspace::with_model(shape(200)).tdes(command).run();
            Workspace::with_model(shape(201))
                .tdes(command)
                .exits(4)
                .run()
                .complains("limit of 200");
        }
    }
}

#[test]
fn the_limits_are_explained() {
    let huge = " ".repeat((64 << 20) + 1);
    let shown = [nested("(", ")", 100_000), nested("not ", "", 100_000), loops(300, ""), huge]
        .map(|model| Workspace::with_model(model).tdes("check model.tdes").exits(4).run().stderr);
    insta::assert_snapshot!(shown.concat());
}

#[test]
fn a_long_chain_is_not_nesting() {
    let chain = vec!["not (P.B and -1 < 2 - 1)"; 2000].join(" or ");
    Workspace::with_model(format!("{PLANT}require never {chain};")).tdes("check model.tdes").run();
}

/// A parser that backtracked at each level would never finish these.
#[test]
fn a_mistake_deep_inside_is_found() {
    for (open, close) in [("(", ")"), ("any(i in 1..", ": true)"), ("M[", "]"), ("not (", ")")] {
        let model = nested(open, close, 100).replace("P.B", "P.B +");
        let shown = Workspace::with_model(model).tdes("check model.tdes").exits(1).run();
        assert_eq!(shown.complains("expected a value").stderr.matches("error[").count(), 1);
    }
}

#[test]
fn many_unclosed_blocks_are_not_nesting() {
    let states: String = (0..300).map(|n| format!("    activity S{n} {{ go -> S0;\n")).collect();
    let model = format!("{PLANT}plant Q {{\n    activity I initial {{}}\n{states}}}\n");
    let shown = Workspace::with_model(model).tdes("check model.tdes").exits(1).run();
    assert_eq!(shown.stderr.matches("has no closing `}`").count(), 300);
    shown.complains("has 300 errors");
}

#[test]
fn reading_stops_after_a_thousand_errors() {
    let events: String = (0..3000).map(|n| format!("event e{n}\n")).collect();
    let shown =
        Workspace::with_model(events + PLANT).tdes("check model.tdes").exits(1).run().stderr;
    assert_eq!(shown.matches("needs a `;`").count(), 1000);
    insta::assert_snapshot!(shown[shown.rfind("error[").unwrap()..]);
}
