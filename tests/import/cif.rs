//! The specifications of CIF.

use super::{assert_language, import, plant, refused, sample, states, supervisor, workspace};
use crate::support::{Outcome, Workspace};

fn imported(text: &str) -> (Workspace, Outcome) {
    let files = workspace(&[("m.cif", text)]);
    let outcome = import(&files, "m.cif");
    (files, outcome)
}

/// A plant `P` with these declarations, and one location with these edges.
fn looping(declarations: &str, edges: &str) -> String {
    format!("plant P: {declarations} location: initial; marked; {edges} end")
}

#[test]
fn the_result_reads_like_the_original() {
    let (files, outcome) = imported(&sample("bakery.cif"));
    for text in [
        "// Two ovens share a fuse.\nenum Heat { Low, High }\nconst TRAYS = 2;\n",
        "input closed: bool; // The door of the bakery.\n",
        "plant Oven(cooled: event, may_rest: bool) {",
        "var heat: Heat = Low;\n",
        "observes cooled;\n",
        "activity Idle initial marked when may_rest {\n        // The first loaf warms it.\n",
        "group Kitchen {",
        "plant Right = Oven(draught, not Left.Busy);\n    let both = Left.Busy and Right.Busy;\n",
        "require fuse: never both;",
        "draught when not closed;",
        "var loaves: 0..TRAYS = 0;",
        "// Nothing is baked\n// with the door open.\n",
        "require Kitchen.Left.bake, Kitchen.Right.bake only when closed;",
    ] {
        outcome.says(text);
    }
    assert_eq!(outcome.stderr.matches("W0502").count(), 1);
    // The door is either way. Both ovens rest, with any heats and up to 2 loaves, or one is busy,
    // with any heat of the other and room for a loaf.
    assert_eq!(states(&files), 2 * (4 * 3 + 2 * 2 * 2));
}

#[test]
fn imports_may_form_cycles_and_add_to_one_group() {
    let files = workspace(&[
        ("m.cif", "import \"parts/a.cif\"; namespace site; requirement P.go needs not ^done;"),
        ("parts/a.cif", "import \"../m.cif\", \"b.cif\"; alg bool done = site.P.n = 2;"),
        (
            "parts/b.cif",
            &format!(
                "group site: {} end",
                looping("controllable go; disc int[0..5] n;", "edge go do n := n + 1;")
            ),
        ),
    ]);
    assert_eq!(import(&files, "m.cif").stdout.matches("group site {").count(), 1);
    assert_language(supervisor(&files), "0 site.P.go 1, 1 site.P.go 2", &[0, 1, 2]);
    files.tdes("import m.cif -o parts/b.cif").exits(2).run();
    refused(
        files.write("m.cif", "\nimport \"gone.cif\";"),
        "m.cif",
        "E0510",
        "m.cif:2",
        "gone.cif",
    );
}

#[test]
fn a_hidden_name_is_uncovered() {
    let (files, outcome) = imported(
        "controllable go, tick; const bool On = false;
        plant P: controllable go;
          location On: initial; marked; edge .go when On goto Off; edge go when ^On;
          location Off: marked; edge tick goto On;
        end",
    );
    outcome.complains("`go` to `go_2`").complains("`On` to `On_2`").complains("`tick` to `tick_2`");
    assert_language(plant(&files), "0 go 1, 1 tick_2 0", &[0, 1]);
}

#[test]
fn parameters_of_every_kind_stay_parameters() {
    let (files, outcome) = imported(
        "enum Side = L, R; type Small = int[0..3];
        plant def Step(location after; alg Small times; alg Side side):
          controllable go; disc Small n;
          location Only: initial; marked; edge go when after and n < times and side = R do n := n + 1;
        end
        requirement def Behind(Step first, second): location: initial; marked; edge second.go when first.n > second.n; end
        order: Behind(a, b); a: Step(b.Only, 1, R); b: Step(a.Only, 3, R); c: Step(a.Only, 3, L);",
    );
    outcome
        .says("plant Step(after: bool, times: int, side: Side) {")
        .says("spec Behind(first: Step, second: Step) {");
    assert!(!outcome.stdout.contains("Step_2"));
    assert_language(supervisor(&files), "0 a.go 1, 1 b.go 2", &[0, 1, 2]);
}

#[test]
fn an_instance_that_needs_other_text_gets_its_own_template() {
    let (files, outcome) = imported(
        "plant def Step(alg int most): controllable go; disc int[0..2] n;
          location: initial; marked; edge go when n < most do n := n + 1;
        end
        group def Stop(Step it): requirement it.go needs it.n < 1; end
        a: Step(2); b: Step(a.n); stop: Stop(a);",
    );
    outcome.says("plant a = Step(2);").says("plant b = Step_2();").says("go when n < a.n");
    assert_language(supervisor(&files), "0 a.go 1, 1 b.go 2", &[0, 1, 2]);
}

#[test]
fn constant_expressions_are_worked_out() {
    let checks = [
        "-7 div 2 = -3 and -7 mod 2 = -1",
        "floor(7 / 2) = 3 and ceil(HALF) = 1 and round(-2.5) = -2 and sqrt(4.0) = 2",
        "pow(2, 5) = 32 and abs(-3) = 3 and sign(-0.5) = -1 and max(1, 2) = 2",
        "[4, 5, 6][-1] = 6 and [4, 5, 6][1:] = [5, 6] and del([4, 5], 0) + [6] = [5, 6]",
        "({1, 2} or {3}) = {3, 2, 1} and {1} sub {1, 2} and size({1, 1}) = 1 and not empty([0])",
        "{1: true}[1] and 2 in {2: 0} and POINT[y] = 8 and pop([1, 2])[0] = 1",
        "<int>\"12\" = 12 and <string>3 + \"x\" = \"3x\" and (if HALF > 1: [] else [1] end) = [1]",
    ];
    let constants = "const real HALF = 1 / 2, ONE = 1; const tuple(int x, y) POINT = (7, 8);";
    let edges = format!("edge yes when {}; edge no when {{3}} sub {{1}};", checks.join(", "));
    let (files, _) =
        imported(&format!("controllable yes, no; {constants} {}", looping("", &edges)));
    assert_language(plant(&files), "0 yes 0", &[0]);
}

#[test]
fn equations_switches_and_compound_updates() {
    let (files, _) = imported(
        "controllable a, b;
        plant P: disc int[0..3] x = 1, y = 2; alg int rank;
          alg bool ready = switch self: case A: true else false end;
          location A: initial; marked; equation rank = 0; edge a when ready do (x, y) := (y, x) goto B;
          location B: marked x = 3; equation rank = switch x: case 2: 5 case 3: 6 else 7 end;
            edge b when rank = 5 do if y = 0: x := 0 elif y = 1: x := 3 else y := 0 end;
        end",
    );
    assert_language(plant(&files), "0 a 1, 1 b 2", &[0, 2]);
}

#[test]
fn a_channel_joins_one_sender_and_one_receiver() {
    let text = "uncontrollable int[0..2] pass;
        plant S: location A: initial; edge pass!2 goto B; location B: marked; end
        plant def R(uncontrollable int[0..2] from?): disc int[0..2] got;
          location: initial; marked; edge from? do got := ?;
        end
        one: R(pass); two: R(pass); marked one.got + two.got = 2;";
    let (files, outcome) = imported(text);
    outcome.complains("W0508");
    assert_language(supervisor(&files), "0 pass_1 1, 0 pass_2 2", &[1, 2]);
    let chosen = workspace(&[("m.cif", &text.replace("uncontrollable", "controllable"))]);
    refused(&chosen, "m.cif", "E0504", "m.cif:4", "two pairs of edges");
}

#[test]
fn leaving_a_range_is_a_requirement_and_no_guard() {
    let (files, outcome) = imported(
        "controllable start; uncontrollable add;
        plant P: disc int[0..1] n;
          location A: initial; marked; edge start goto B; location B: edge add do n := n + 1 goto A;
        end",
    );
    outcome.says("add do n = min(n + 1, 1) -> A;").says("require add only when B implies n < 1;");
    assert_language(supervisor(&files), "0 start 1, 1 add 2", &[0, 2]);
}

#[test]
fn a_model_without_a_start_or_a_mark_has_no_supervisor() {
    let (files, outcome) = imported(&looping("disc bool b; initial b;", ""));
    outcome.complains("no initial state").says("// initially b;");
    assert_eq!(states(&files), 0);

    let (files, outcome) = imported("plant P: location: initial; end marked false;");
    outcome.complains("--prefix-closed");
    assert_eq!(states(&files), 0);
    import(&files, "m.cif --prefix-closed");
    assert_eq!(states(&files), 1);
}

#[test]
fn what_synthesis_does_not_use_is_left_out() {
    let unused = "func int twice(int n): if n > 0: return 2 * n; end return 0; end
        automaton def Simulated(): cont t der 1; location: initial; end
        alg real shown = P.n / 2; alg string label = <string>P; svgout id \"a;b\" text value shown;";
    let (files, outcome) =
        imported(&format!("{unused} {}", looping("disc int[0..2] n in any;", "")));
    outcome
        .complains("`shown` and `label`")
        .complains("draw or print")
        .says("`Simulated` has no instance");
    assert_eq!(states(&files), 3);
}

#[test]
fn a_comment_stays_a_comment() {
    let text =
        format!("// a\u{2028}require never true; */\n/* b\n\u{c}untimed; */ {}", looping("", ""));
    assert_eq!(states(&imported(&text).0), 1);
}

#[test]
fn what_tdes_cannot_say_is_refused_by_name_and_line() {
    let chain = (0..700).map(|n| format!("alg bool a{n} = a{};", n + 1)).collect::<String>();
    let doubling = (0..40).map(|n| format!("group def G{n}(): a: G{0}(); b: G{0}(); end ", n + 1));
    let doubling = doubling.collect::<String>() + "group def G40(): end g: G0();";
    for (text, code, words) in [
        (looping("", "edge tau;"), "E0503", "`tau`"),
        (looping("", "edge when true;"), "E0503", "`tau`"),
        (looping("event e;", "edge e;"), "E0503", "neither controllable nor"),
        (looping("cont t der 1;", ""), "E0503", "continuous"),
        (looping("disc int n;", ""), "E0503", "without a range"),
        (looping("disc list bool n;", ""), "E0503", "of this type"),
        (looping("disc int[0..1] n;", "edge c when 2 div n = 1;"), "E0503", "may be 0"),
        (looping("", "edge c when twice(1) = 2;"), "E0503", "call of `twice`"),
        ("automaton A: location: initial; end".into(), "E0503", "without a kind"),
        ("invariant true;".into(), "E0503", "without a kind"),
        (looping("disc bool b;", "edge c; edge c do b := true;"), "E0504", "nondeterministic"),
        // The invariant refuses the first outcome, which must not hide the second.
        (
            looping(
                "disc bool b = true; disc int[0..2] n;",
                "edge c when b do n := 1; edge c when b do n := 2;",
            ) + " plant invariant P.n != 1;",
            "E0504",
            "nondeterministic",
        ),
        (looping("", "edge d;"), "E0506", "`d` is not declared"),
        (looping("", "edge c when 1;"), "E0506", "expected a condition"),
        (looping("disc int[0..1] n = 2;", ""), "E0506", "outside the range"),
        ("alg bool a = not a;".into(), "E0506", "depends on itself"),
        ("group def G(): g: G(); end g: G();".into(), "E0506", "instance of itself"),
        ("controllable d".into(), "E0501", "the file ends before `;`"),
        ("group G:".into(), "E0501", "has no `end`"),
        ("/* open".into(), "E0501", "never closed"),
        (format!("marked {};", "(".repeat(100_000)), "E0902", "nested"),
        (format!("marked {};", "if true: ".repeat(100_000)), "E0902", "nested"),
        (format!("marked {} true;", "not ".repeat(10_000)), "E0902", "nested"),
        ("group g: ".repeat(1000), "E0902", "nested"),
        (chain + "alg bool a700 = true;", "E0902", "nested"),
        (doubling, "E0910", "expands"),
    ] {
        let files = workspace(&[(
            "m.cif",
            &format!("controllable c; plant Q: location: initial; end\n{text}"),
        )]);
        refused(&files, "m.cif", code, "m.cif:2", words);
    }
    refused(&workspace(&[("m.cif", "")]), "m.cif", "E0506", "m.cif:1", "no automaton");
    let files = workspace(&[("m.cif", &looping("", ""))]);
    files.tdes("import m.cif --controllable a").exits(2).run().complains("import it alone");
}

#[test]
fn nested_choices_among_real_numbers_take_no_doubling_work() {
    let value = format!("{}2.0{}", "if false: 1.0 else ".repeat(40), " end".repeat(40));
    let edge = format!("edge c when n < floor({value}) do n := n + 1;");
    assert_eq!(states(&imported(&looping("controllable c; disc int[0..3] n;", &edge)).0), 3);
}
