//! Large and deep models are checked, and those past a limit are refused.

use super::{codes_of, diagnostics_of};
use crate::support::Workspace;

const TINY: &str = "event go in [1, 2]; plant P { activity A initial marked { go -> B; } activity B { go -> A; } }";

#[test]
fn each_way_to_expand_too_far_names_its_limit() {
    let wide = "any(i in 1..5000: P.B)";
    let copies = vec!["c"; 5000].join(" or ");
    for (source, code) in [
        ("for i in 1..1000 { for j in 1..1000000 { event e[i][j]; } }".to_owned(), "E0903"),
        (
            "plant Q { activity A initial { } for i in 1..1000000 { activity B[i] { } } }".into(),
            "E0903",
        ),
        ("for i in -9223372036854775807 - 1..9223372036854775807 { }".into(), "E0904"),
        ("for i in 1..19999000 { for j in 1..1000000 { } }".into(), "E0904"),
        ("plant Q { activity A initial { for i in 1..2000000000 { go -> A; } } }".into(), "E0904"),
        ("require never all(i in 1..19990000: any(j in 1..99999: P.B));".into(), "E0904"),
        (
            format!(
                "spec T(c: bool) {{ state A initial {{ go when {copies} -> A; }} }}
                spec S = T({wide});"
            ),
            "E0904",
        ),
    ] {
        assert_eq!(codes_of(&format!("{TINY} {source}"), 4), [code], "{source:.200}");
    }
}

#[test]
fn levels_that_each_double_the_last_end_at_a_limit() {
    let levels = |level: fn(usize) -> String| (1..60).map(level).collect::<String>();
    let lets = levels(|n| format!("let c{n} = (c{0} and P.A) != (c{0} or P.B);\n", n - 1));
    let groups =
        levels(|n| format!("group G{n}() {{ group L = G{0}(); group R = G{0}(); }}\n", n - 1));
    let passing = levels(|n| {
        format!("group H{n}(c: bool) {{ group I = H{}((c and P.A) != (c or P.B)); }}\n", n - 1)
    });
    for (source, code) in [
        (format!("let c0 = P.B; {lets} require never c59;"), "E0904"),
        (format!("group G0() {{ let busy = P.B; }} {groups} group Top = G59();"), "E0903"),
        (
            format!("group H0(c: bool) {{ require never c; }} {passing} group Top = H59(P.B);"),
            "E0904",
        ),
        ("group Russian() { group Doll = Russian(); } group Top = Russian();".into(), "E0902"),
    ] {
        assert_eq!(codes_of(&format!("{TINY} {source}"), 4), [code], "{source:.200}");
    }
}

#[test]
fn the_largest_bound_is_accepted() {
    assert_eq!(codes_of(&format!("{TINY} require leave P.B within 2147483647 ticks;"), 0), [""; 0]);
}

#[test]
fn long_chains_are_not_nesting() {
    let chain: String = (0..20_000).map(|i| format!("const C{i} = C{} + 1;\n", i + 1)).collect();
    let used = "spec S { var n: 0..0 = C0 - 20000; state A initial marked when n == 1 { } }";
    assert_eq!(codes_of(&format!("{TINY} {used} {chain} const C20000 = 0;"), 0), [""; 0]);
    assert_eq!(codes_of(&format!("{TINY} {used} {chain} const C20000 = C0;"), 1), ["E0209"]);
    let sum = vec!["S.n"; 20_000].join(" + ");
    let source = format!(
        "{TINY} spec S {{ var n: 0..1 = 0; state A initial {{ }} }} require never {sum} > 7;"
    );
    assert_eq!(codes_of(&source, 0), [""; 0]);
}

#[test]
fn the_deepest_nesting_is_accepted_also_through_a_parameter() {
    let nested = |core: &str| {
        let open = "P.B or P.A and 1 <= 1 + 2 * count(k in 1..1: ";
        format!("{}{core}{}", open.repeat(190), ")".repeat(190))
    };
    let template = format!(
        "spec T(c: bool) {{ state A initial {{ go when {} -> A; go when false -> A; }} }}",
        nested("c")
    );
    let loops = "for i in 1..1 { ".repeat(195);
    let source =
        format!("{TINY} {loops} {template} spec S = T({}); {}", nested("P.A"), "}".repeat(195));
    diagnostics_of(&source, &[0]);
}

#[test]
fn includes_have_a_limit_of_depth() {
    let workspace = Workspace::with_model("include \"0.tdes\";");
    for level in 0..210 {
        workspace.write(&format!("{level}.tdes"), format!("include \"{}.tdes\";", level + 1));
    }
    workspace.tdes("check model.tdes").exits(4).run().complains("limit of 200");
}

#[test]
fn each_of_many_typos_in_a_large_plant_gets_its_suggestion() {
    let target = |i: usize| match i % 20 {
        0 => format!("Statoin{i}"),
        5 => format!("Staton{i}"),
        10 => format!("Station{i}_"),
        15 => format!("Ztation{i}"),
        _ => format!("Station{i}"),
    };
    let states: String =
        (0..5000).map(|i| format!("activity Station{i} {{ go -> {}; }}\n", target(i))).collect();
    let found =
        diagnostics_of(&format!("event go; plant P {{ activity A initial {{ }}\n{states}}}"), &[1]);
    assert_eq!(found.len(), 1000);
    for error in found {
        let station = error["line"].as_u64().unwrap() - 2;
        assert_eq!(error["help"], format!("did you mean `Station{station}`?"));
    }
}
