//! The Structured Text keeps to what real compilers agree on. `docs/plc.md` has the list.
//!
//! The interpreter is the judge: it takes all that tdes writes, and nothing that one of them
//! refuses or runs differently.

use std::panic::catch_unwind;

use super::st::Instance;
use super::{awkward, program};
use crate::support::{Workspace, example};

/// Each piece is a pair: a way to say it that all compilers take, and a way that some do not.
const DECLARATIONS: [[&str; 2]; 13] = [
    ["VAR_IN_OUT c : Pair; END_VAR", "VAR_IN_OUT c : ARRAY[0..1] OF DINT; END_VAR"],
    ["VAR c : ARRAY[0..1] OF DINT; END_VAR", "VAR c : ARRAY[0..ONE] OF DINT; END_VAR"],
    ["VAR two : Pair; END_VAR", "VAR pair : Pair; END_VAR"],
    ["VAR last : DINT; END_VAR", "VAR limit : DINT; END_VAR"],
    ["VAR t : TIME := T#1ms; END_VAR", "VAR t : TIME := T#1000us; END_VAR"],
    [
        "VAR w : LINT := LINT#9223372036854775807; END_VAR",
        "VAR w : LINT := 9223372036854775807; END_VAR",
    ],
    ["VAR s : STRING; END_VAR", "VAR s : STRING(20); END_VAR"],
    ["VAR s : STRING; END_VAR", "VAR s : STRING[20]; END_VAR"],
    ["VAR s : STRING := '($2A'; END_VAR", "VAR s : STRING := '(*'; END_VAR"],
    ["VAR s : STRING := 'send$5Fprogram'; END_VAR", "VAR s : STRING := 'send_program'; END_VAR"],
    ["VAR s : STRING := '$C3$9F'; END_VAR", "VAR s : STRING := 'ß'; END_VAR"],
    ["VAR s : STRING := '$C3$9F$65'; END_VAR", "VAR s : STRING := '$C3$9Fe'; END_VAR"],
    [
        "VAR x AT %IX0.0 : BOOL; END_VAR VAR y : BOOL; END_VAR",
        "VAR x AT %IX0.0 : BOOL; y : BOOL; END_VAR",
    ],
];

const STATEMENTS: [[&str; 2]; 10] = [
    ["WHILE n <= 0 DO n := n + 1; END_WHILE;", "FOR n := 0 TO 0 DO n := n; END_FOR;"],
    ["WHILE n < 1 DO n := 1; EXIT; END_WHILE;", "WHILE n < 1 DO n := 1; CONTINUE; END_WHILE;"],
    ["IF n = 0 THEN n := 1; END_IF;", "IF n = 0 THEN END_IF;"],
    ["CASE n OF 1: n := 0; END_CASE;", "CASE n OF ONE: n := 0; END_CASE;"],
    ["named := named;", "unnamed := unnamed;"],
    ["n := INT_TO_DINT(short);", "n := short;"],
    ["clock := T#0ms;", "clock := TIME();"],
    ["(* a *) n := 1;", "// a\nn := 1;"],
    ["(* a ( * b *) n := 1;", "(* a (* b *) *) n := 1;"],
    ["count := count - 1; n := BOOL_TO_DINT(count > 0);", "n := BOOL_TO_DINT(count - 1 > 0);"],
];

fn runs(declaration: &str, statement: &str) -> bool {
    let code = format!(
        "TYPE Pair : ARRAY[0..1] OF DINT; END_TYPE
         PROGRAM Trial
         VAR CONSTANT ONE : DINT := 1; END_VAR
         VAR n : DINT; short : INT; count : UDINT; clock : TIME; END_VAR
         VAR named : Pair; unnamed : ARRAY[0..1] OF DINT; END_VAR
         {declaration}
         {statement}
         END_PROGRAM"
    );
    catch_unwind(|| Instance::new(&code, "Trial").call(&[("", 0); 0])).is_ok()
}

#[test]
fn the_interpreter_refuses_what_the_compilers_disagree_on() {
    for pair in DECLARATIONS {
        assert_eq!(pair.map(|it| runs(it, "n := 1;")), [true, false], "{pair:?}");
    }
    for pair in STATEMENTS {
        assert_eq!(pair.map(|it| runs("", it)), [true, false], "{pair:?}");
    }
}

/// Other tests run the block alone, for many more models.
#[test]
fn whole_programs_keep_to_the_subset_with_either_clock_and_either_policy() {
    let wide = "tick = 500 us; input n: 32767..32768; output cube = n * n * n;";
    let models = [
        wide.to_owned(),
        include_str!("drivers/pump.tdes").to_owned(),
        include_str!("drivers/press.tdes").to_owned(),
        awkward::named() + "tick = 1 s;",
        example("small_factory"),
        example("line"),
    ];
    for model in models {
        let workspace = Workspace::with_model(&model);
        for flags in ["--policy lazy", "--policy eager --count-clock"] {
            let command = format!("synth model.tdes --emit st --program {flags}");
            let code = workspace.tdes(&command).may_warn().run().stdout;
            assert!(!code.contains("LTIME"), "no open compiler has LTIME: {model:.300}");
            let mut program = program::load(&code, 10);
            (0..30).for_each(|_| program.call(&[("Reset", 0)]));
            assert_eq!(program.get("FaultCode"), 0, "{model:.300}");
        }
    }
}
