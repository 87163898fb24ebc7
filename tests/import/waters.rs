//! The modules of Supremica and Waters.

use super::module::{component, edge, events, foreach, guarded, instance, module, variable, xml};
use super::{assert_language, import, plant, refused, sample, states, supervisor, workspace};
use crate::support::Workspace;

fn files(declarations: &str, components: &[String]) -> Workspace {
    workspace(&[("m.wmod", &module(declarations, components))])
}

fn imported(declarations: &str, components: &[String]) -> Workspace {
    let files = files(declarations, components);
    import(&files, "m.wmod");
    files
}

/// A plant with one state, and an edge on `a`.
fn looping(guards: &str, actions: &str) -> String {
    component("PLANT", "P", &["S"], &[guarded("S", "a", guards, actions, "S")])
}

fn counter() -> String {
    variable("x", "(.. 0 2)", "(== x 0)", &[])
}

#[test]
fn loops_arrays_and_a_shared_variable() {
    let files = workspace(&[("bakery.wmod", &sample("bakery.wmod"))]);
    let outcome = import(&files, "bakery.wmod");
    outcome.says("// Two ovens share a fuse").says("plant `Oven[2]` {").says("when hot.value < 2");
    assert_eq!(outcome.stderr, "");
    assert_language(supervisor(&files), "0 load[1] 1, 1 done[1] 0, 0 load[2] 2, 2 done[2] 0", &[0]);
    files.tdes("check model.tdes --deny-warnings").run();
    files.tdes("fmt model.tdes --check").run();
}

#[test]
fn a_spec_file_may_join_a_module() {
    let spec = "<Generator> <A> load[2] </A> <S> 1 </S> <T/> <I> 1 </I> <M> 1 </M> </Generator>";
    let files = workspace(&[("bakery.wmod", &sample("bakery.wmod")), ("s.gen", spec)]);
    import(&files, "bakery.wmod --spec s.gen");
    assert_language(supervisor(&files), "0 load[1] 1, 1 done[1] 0", &[0]);
}

#[test]
fn aliases_stand_for_lists_and_for_parts_of_arrays() {
    let alias = |name, list: &str| {
        format!(
            "<EventAlias>{}<EventListExpression>{}</EventListExpression></EventAlias>",
            xml(name),
            xml(list)
        )
    };
    let declarations = format!(
        "<EventDeclList><EventDecl Kind='CONTROLLABLE' Name='go'><RangeList>{}</RangeList></EventDecl>\
         </EventDeclList><EventAliasList>{}{}</EventAliasList>",
        xml("({} up down) (.. 1 3)"),
        alias("odd", &foreach("Event", "i", "(.. 1 3) (% i 2)", "([] go up i)")),
        foreach("EventAlias", "i", "(.. 1 2)", &alias("([] sink i)", "([] go down i)")),
    );
    let edges =
        [edge("A", "odd", "B"), edge("B", "([] sink 2)", "C"), edge("C", "([] go down)", "D")];
    let files = imported(&declarations, &[component("PLANT", "P", &["A", "B", "C", "D"], &edges)]);
    let wanted = "0 go[up][1] 1, 0 go[up][3] 1, 1 go[down][2] 2, \
                  2 go[down][1] 3, 2 go[down][2] 3, 2 go[down][3] 3";
    assert_language(plant(&files), wanted, &[0, 1, 2, 3]);
}

#[test]
fn a_group_stands_for_its_members() {
    let inner = "<GroupNode Name='Inner'><NodeRef Name='C'/></GroupNode>";
    let busy = "<GroupNode Name='Busy'><EventList><SimpleIdentifier Name=':accepting'/></EventList>\
                <NodeRef Name='B'/><NodeRef Name='Inner'/></GroupNode>";
    let edges = [edge("A", "a", "B"), edge("B", "a", "C"), edge("Busy", "stop", "A")];
    let files = imported(
        &events("a stop", ""),
        &[component("PLANT", "P", &["A", "B", "C", busy, inner], &edges)],
    );
    assert_language(plant(&files), "0 a 1, 1 a 2, 1 stop 0, 2 stop 0", &[1, 2]);
}

#[test]
fn blocked_events_and_a_blocked_marking() {
    let free = component("PLANT", "P", &["S"], &[edge("S", "a b c", "S")]);
    let blocking = |labels| {
        let spec = component("SPEC", "Q", &["S"], &[guarded("S", "c", "0", "", "S")]);
        spec.replace("<Graph>", &format!("<Graph><LabelBlock>{}</LabelBlock>", xml(labels)))
    };
    let files = imported(&events("a b c", ""), &[free.clone(), blocking("b")]);
    assert_language(supervisor(&files), "0 a 0", &[0]);
    assert_eq!(supervisor(&imported(&events("a b c", ""), &[free, blocking(":accepting")])), None);
}

#[test]
fn forbidden_states_and_values_are_avoided() {
    let edges = [edge("A", "a", "B"), edge("B", "u", "C"), guarded("A", "b", "", "(+= x 1)", "A")];
    let components = [
        variable("x", "(.. 0 5)", "(== x 0)", &[":forbidden (> x 1)", ":accepting (== x 1)"]),
        component("PLANT", "P", &["A", "B", "C :forbidden"], &edges),
    ];
    assert_language(supervisor(&imported(&events("a b", "u"), &components)), "0 b 1", &[1]);
}

#[test]
fn an_update_out_of_range_disables_its_edge() {
    let files = files(&events("", "a"), &[counter(), looping("", "(+= x 1)")]);
    import(&files, "m.wmod").says("a when x < 2 do x += 1 -> S;");
    assert_language(supervisor(&files), "0 a 1, 1 a 2", &[0, 1, 2]);

    let files = imported(&events("", "a"), &[counter(), looping("(== (' x) (+ x 2))", "")]);
    assert_language(plant(&files), "0 a 1", &[0, 1]);
}

#[test]
fn literals_that_meet_share_an_enum() {
    let edges = [
        guarded("S", "a", "(== light red)", "(= light green)", "S"),
        guarded("S", "b", "", "(= seen light)", "S"),
    ];
    let files = files(
        &events("a b", ""),
        &[
            variable("light", "({} red amber green)", "(== light red)", &[]),
            variable("seen", "({} green off)", "(!= seen green)", &[":accepting (== seen green)"]),
            component("PLANT", "P", &["S"], &edges),
        ],
    );
    import(&files, "m.wmod")
        .says("enum light_values { red, amber, green, off }")
        .says("a when light == red do light = green");
    assert_language(plant(&files), "0 a 1, 1 b 2, 2 b 2", &[2]);
}

#[test]
fn a_variable_that_one_edge_leaves_alone_keeps_its_value() {
    let edges = [guarded("A", "a", "", "(+= x 2)", "B"), edge("B", "a", "A")];
    let files = files(&events("a", ""), &[counter(), component("PLANT", "P", &["A", "B"], &edges)]);
    import(&files, "m.wmod").complains("W0507");
    assert_language(plant(&files), "0 a 1, 1 a 2", &[0, 1, 2]);
}

fn stepper() -> String {
    let declarations = format!(
        "<ConstantAliasList><ConstantAlias Name='N' Scope='OPTIONAL_PARAMETER'>\
         <ConstantAliasExpression>{}</ConstantAliasExpression></ConstantAlias></ConstantAliasList>\
         <EventDeclList><EventDecl Kind='CONTROLLABLE' Name='step' Scope='REQUIRED_PARAMETER'/>\
         <EventDecl Kind='CONTROLLABLE' Name='back'/></EventDeclList>",
        xml("1")
    );
    let edges = [
        guarded("S", "step", "", "(+= x 1)", "S"),
        guarded("S", "back", "(== x N)", "(= x 0)", "S"),
    ];
    let x = variable("x", "(.. 0 N)", "(== x 0)", &[":accepting (== x 0)"]);
    module(&declarations, &[x, component("PLANT", "P", &["S"], &edges)])
}

#[test]
fn instances_bind_parameters_and_qualify_their_names() {
    let components = [
        instance("One", "stepper", &[("step", "a")]),
        instance("Two", "stepper", &[("step", "b"), ("N", "(+ 1 1)")]),
        component("SPEC", "Q", &["S"], &[guarded("S", "a b", "(== (. One x) 0)", "", "S")]),
        component("SPEC", "R", &["S"], &[guarded("S", "a", "(== (. Two x) 0)", "", "S")]),
    ];
    let main = module(&events("a b", ""), &components);
    let files = workspace(&[("cell/m.wmod", &main), ("cell/stepper.wmod", &stepper())]);
    import(&files, "cell/m.wmod").says("plant `Two.P` {").says("var x: 0..2 = 0;");
    assert_language(supervisor(&files), "0 a 1, 1 One.back 0, 0 b 2, 2 b 3, 3 Two.back 0", &[0]);

    files.tdes("import cell/m.wmod -o cell/stepper.wmod").exits(2).run();
    import(&files, "cell/stepper.wmod");
    assert_language(plant(&files), "0 step 1, 1 back 0", &[0]);
}

#[test]
fn faulty_instances_are_named() {
    for (item, code, words) in [
        (instance("I", "stepper", &[]), "E0506", "no value for the parameter `step`"),
        (instance("I", "stepper", &[("step", "a"), ("M", "1")]), "E0506", "`M` is not declared"),
        (instance("I", "gone", &[]), "E0510", "gone.wmod"),
        (instance("I", "m", &[]), "E0510", "instance of itself"),
        (instance("I", "../stepper", &[]), "E0510", "same folder"),
    ] {
        let files = files(&events("a", ""), &[item]);
        refused(files.write("stepper.wmod", stepper()), "m.wmod", code, "m.wmod:3", words);
    }
}

#[test]
fn what_tdes_does_not_have_is_refused_by_name() {
    let overlap =
        [guarded("A", "a", "(< x 2)", "(+= x 1)", "A"), guarded("A", "a", "(> x 0)", "", "B")];
    let declarations = events("a", "");
    for (item, code, words) in [
        (component("PLANT", "P", &["A", "B"], &overlap), "E0504", "nondeterministic"),
        (component("PLANT", "P", &["A"], &[edge("A", "b", "A")]), "E0506", "`b` is not declared"),
        (component("PLANT", "P", &["A"], &[edge("A", "a", "Z")]), "E0506", "`Z` is not declared"),
        (component("PLANT", "P", &["A"], &[edge("A", "", "A")]), "E0503", "without an event"),
        (variable("y", "(.. 0 3)", "(== y 4)", &[]), "E0505", "no initial value"),
        (looping("(> (' x) x)", ""), "E0504", "nondeterministic"),
        (looping("", "(= x (' x))"), "E0503", "next value"),
        (looping("(== P T)", ""), "E0506", "the state `T` is not declared"),
        (looping("(> P 0)", ""), "E0503", "the automaton `P` as a value"),
        (looping("(/ 4 x)", ""), "E0503", "may be 0"),
        (looping("", "(= x (% (- x 1) 3))"), "E0503", "may be negative"),
        (looping("(* x 2000000000)", ""), "E0503", "overflow"),
        (looping("(\\sin x)", ""), "E0503", "\\sin"),
        (looping("(== y 1)", ""), "E0506", "`y` is not declared"),
        ("<Hologram/>".into(), "E0503", "`<Hologram>`"),
    ] {
        refused(&files(&declarations, &[counter(), item]), "m.wmod", code, "m.wmod:4", words);
    }
}

#[test]
fn huge_expansions_are_refused() {
    let empty = "<ComponentList/>";
    let nest = |range| {
        (0..3).fold(empty.into(), |body: String, _| foreach("Component", "i", range, &body))
    };
    let doubling = (0..60).fold("x".to_owned(), |inner, n| format!("(\\min {inner} (+ x {n}))"));
    for item in [nest("(.. 1 2000000000)"), nest("(.. 1 900000)"), looping(&doubling, "")] {
        refused(
            &files(&events("a", ""), &[counter(), item]),
            "m.wmod",
            "E0910",
            "m.wmod:4",
            "more than",
        );
    }
    refused(&files("", &["<a>".repeat(100_000)]), "m.wmod", "E0902", "m.wmod:3", "nested");
}

#[test]
fn a_long_chain_of_operators_fits() {
    let chain = (3..380).fold("(== x 0)".to_owned(), |left, n| format!("(| {left} (== x {n}))"));
    let files = imported(&events("a", ""), &[counter(), looping(&chain, "(= x 1)")]);
    assert_language(plant(&files), "0 a 1", &[0, 1]);
}

#[test]
fn no_dtd_or_entity_is_read() {
    let text = module(&events("a", ""), &[looping("", "")]);
    let files = workspace(&[("names.dtd", "<!ENTITY name 'secret'>")]);
    let outside = format!("<!DOCTYPE Module SYSTEM 'names.dtd'>{text}");
    import(files.write("m.wmod", &outside), "m.wmod");
    files.write("m.wmod", outside.replace("Name='P'", "Name='&name;'"));
    refused(&files, "m.wmod", "E0501", "m.wmod:3", "entity");
    files.write("m.wmod", format!("<!DOCTYPE Module [<!ENTITY name SYSTEM 'names.dtd'>]>{text}"));
    refused(&files, "m.wmod", "E0503", "m.wmod:1", "DOCTYPE");
}

#[test]
fn a_guard_reads_the_state_of_any_automaton() {
    let door = |kind| {
        let edges = [edge("Shut", "open", "Open"), edge("Open", "slam", "Shut")];
        component(kind, "Door", &["Shut", "Open"], &edges)
    };
    for guard in ["(== Door Open)", "(!= Shut Door_curr)", "(. Door Open)"] {
        let files = imported(&events("a open", "slam"), &[looping(guard, ""), door("PLANT")]);
        assert_language(plant(&files), "0 open 1, 1 a 1, 1 slam 0", &[0, 1]);
    }
    // A spec that a plant reads still cannot stop `slam`, which is possible at any time.
    let files = imported(&events("a open", "slam"), &[looping("(== Door Open)", ""), door("SPEC")]);
    assert!(supervisor(&files).is_none());
}

#[test]
fn several_first_states_and_values_stay_open() {
    let nodes = ["A", "<SimpleNode Name='B' Initial='true'/>", "C"];
    let files = imported(
        &events("", ""),
        &[
            component("PLANT", "P", &nodes, &[]),
            variable("x", "(.. 0 3)", "(> x 1)", &[]),
            variable("y", "(.. 0 3)", "(== y x)", &[]),
            variable("wide", "({} red green blue)", "(== wide red)", &[]),
            variable("narrow", "({} red green)", "1", &[]),
        ],
    );
    assert_eq!(states(&files), 2 * 2 * 2);
}

#[test]
fn a_guard_makes_a_division_or_a_remainder_safe() {
    let start = variable("x", "(.. 0 6)", "(== x 6)", &[]);
    let files =
        imported(&events("a", ""), &[start.clone(), looping("(!= x 0)", "(= x (- (/ 6 x) 1))")]);
    assert_language(plant(&files), "0 a 1", &[0, 1]);
    let files = imported(&events("a", ""), &[start, looping("(> x 1)", "(= x (% (- x 2) 3))")]);
    assert_language(plant(&files), "0 a 1", &[0, 1]);
}

#[test]
fn a_bound_on_a_next_value_limits_an_action_or_a_jump() {
    let bound = component("SPEC", "K", &["S"], &[guarded("S", "a", "(<= (' x) 1)", "", "S")]);
    let files = imported(&events("a", ""), &[counter(), looping("", "(+= x 1)"), bound]);
    assert_language(supervisor(&files), "0 a 1", &[0, 1]);

    let files = imported(&events("", "a"), &[counter(), looping("(> (' x) x)", "")]);
    assert_language(plant(&files), "0 a_1 1, 0 a_2 2, 1 a_2 2", &[0, 1, 2]);
}

#[test]
fn an_index_may_read_a_variable() {
    let flag = |index| {
        let name = format!("([] f {index})");
        let declared = variable("", "(.. 0 1)", &format!("(== {name} 0)"), &[]);
        declared.replacen(" Name=''>", &format!(">{}", xml(&name)), 1)
    };
    let array = format!(
        "<EventDeclList><EventDecl Kind='CONTROLLABLE' Name='a'><RangeList>{}</RangeList></EventDecl></EventDeclList>",
        xml("(.. 0 1)")
    );
    let items = |guard| {
        let set = guarded("S", "([] a x)", guard, "(+= ([] f x) 1) (= x (- 1 x))", "S");
        [counter(), flag(0), flag(1), component("PLANT", "P", &["S"], &[set])]
    };
    assert_language(plant(&imported(&array, &items("(< x 2)"))), "0 a[0] 1, 1 a[1] 2", &[0, 1, 2]);
    refused(&files(&array, &items("")), "m.wmod", "E0503", "m.wmod:6", "may leave its array");
}

#[test]
fn guards_may_overlap_where_no_run_goes() {
    let edges =
        [guarded("A", "a", "(!= x 1)", "(= x 1)", "A"), guarded("A", "a", "(> x 0)", "", "B")];
    let files =
        imported(&events("a", ""), &[counter(), component("PLANT", "P", &["A", "B"], &edges)]);
    assert_language(plant(&files), "0 a 1, 1 a 2", &[0, 1, 2]);
}

#[test]
fn properties_and_other_propositions_are_left_out_aloud() {
    let declarations =
        events("a", "").replace("</", "<EventDecl Kind='PROPOSITION' Name='red'/></");
    let red = component("PLANT", "P", &["A red"], &[edge("A", "a", "A")]);
    let once = component("PROPERTY", "Once", &["A", "B"], &[edge("A", "a", "B")]);
    let files = files(&declarations, &[red, once]);
    import(&files, "m.wmod").complains("kind property").complains("propositions other than");
    assert_language(supervisor(&files), "0 a 0", &[0]);
}

#[test]
fn an_overlap_is_seen_where_another_automaton_refuses_its_first_outcome() {
    let outcome = |value| guarded("A", "a", "(== x 0)", &format!("(= x {value})"), "A");
    let choosing = component("PLANT", "P", &["A"], &[outcome(1), outcome(2)]);
    let insisting = component("PLANT", "Q", &["A"], &[outcome(2)]);
    let shared = variable("x", "(.. 0 2)", "(== x 0)", &[]);
    let files = files(&events("a", ""), &[shared, choosing, insisting]);
    refused(&files, "m.wmod", "E0504", "m.wmod:4", "nondeterministic");
}
