//! PLCopen XML, read back by Python's parser and compared with the Structured Text.

use std::collections::BTreeMap;

use super::{awkward, program, st};
use crate::support::{Workspace, example};

const PUMP: &str = include_str!("drivers/pump.tdes");

/// Names that mean something to XML, or to a reader of declarations.
const MARKUP: &str = "
    tick = 1 s;
    event `]]> <![CDATA[ <!-- &amp;`, `</xhtml:p></ST>`, `'; END_VAR (`, `END_TYPE`
        in [1, inf] prohibitible;
    input `\"a\" < b \u{fffe}`: bool = false;
    plant P { activity END_FUNCTION_BLOCK {} activity A initial marked {
        `]]> <![CDATA[ <!-- &amp;`, `</xhtml:p></ST>`, `'; END_VAR (`, `END_TYPE` -> A;
    } }
    require END_PROGRAM: never P.END_FUNCTION_BLOCK;";

/// The Structured Text, and what the XML gives.
fn both(model: &str, flags: &str) -> (String, String) {
    let workspace = Workspace::with_model(model);
    for file in ["sup.st", "sup.xml"] {
        workspace.tdes(&format!("synth model.tdes -o {file} {flags}")).may_warn().run();
    }
    workspace.write("plcopen.py", include_str!("drivers/plcopen.py"));
    workspace.shell("python3 plcopen.py sup.xml").run();
    (workspace.read("sup.st"), workspace.read("sup.rebuilt"))
}

/// How often each word stands in a comment.
fn comments(code: &str) -> BTreeMap<&str, usize> {
    let comments = code.split("(*").skip(1).map(|rest| rest.split_once("*)").unwrap().0);
    let mut words = BTreeMap::new();
    comments.flat_map(str::split_whitespace).for_each(|word| *words.entry(word).or_default() += 1);
    words
}

#[test]
fn it_holds_every_token_and_every_comment_of_the_structured_text() {
    let awkward = awkward::models().into_iter().map(|model| (model, ""));
    let others = [
        (MARKUP.into(), "--program"),
        (PUMP.into(), "--program --name pump"),
        (example("task_set"), "--program --count-clock"),
        (example("small_factory"), "--program"),
    ];
    for (model, flags) in awkward.chain(others) {
        let (text, rebuilt) = both(&model, flags);
        let (wanted, got) = (st::tokens(&text), st::tokens(&rebuilt));
        assert_eq!(wanted.iter().zip(&got).find(|(a, b)| a != b), None, "{model:.300}");
        assert_eq!(wanted.len(), got.len(), "{model:.300}");
        assert!(comments(&text) == comments(&rebuilt), "the comments differ for {model:.300}");
    }
}

#[test]
fn a_comment_documents_the_declaration_that_it_stands_at() {
    let (_, rebuilt) = both(PUMP, "--program");
    for documented in [
        "(* level: 1..4 *)\nin_level : DINT;",
        "(* level *)\nin_level AT %IW0 : INT;",
        "END_VAR\nVAR\nsupervisor : sup_Scan;",
    ] {
        assert!(rebuilt.contains(documented), "no {documented} in\n{rebuilt}");
    }
    let (before, _) = rebuilt.split_once(" *)\nFUNCTION_BLOCK sup_Scan").unwrap();
    assert!(before.rsplit("(* ").next().unwrap().starts_with("The supervisor of model.tdes"));
}

#[test]
fn what_is_read_back_runs() {
    let (_, rebuilt) = both(PUMP, "--program");
    let mut program = program::load(&rebuilt, 10);
    let speeds = (0..60).map(|_| {
        program.call(&[("Start", 1), ("in_level", 2), ("in_button", 1), ("req_start", 1)]);
        program.get("out_speed")
    });
    assert_eq!(Vec::from_iter(speeds), [&[0; 10][..], &[1; 30], &[2; 20]].concat());
}
