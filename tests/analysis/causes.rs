//! Explanations that name the real cause.

use crate::support::Workspace;

/// The throughput needs both machines at work, and the marks need both at rest.
const OVERLAPPING: &str = "tick = 1 s;
    event load, pass in [1, inf] prohibitible forcible;
    event cut, glued in [4 s, 5 s];
    plant Saw {
        activity Idle initial marked { load -> Busy; }
        activity Busy { cut -> Ready; }
        activity Ready { pass -> Idle; }
    }
    plant Press { activity Idle initial marked { pass -> Busy; } activity Busy { glued -> Idle; } }
    require throughput: pass within PERIOD after pass;
    require reach Press.Busy within 10 s once;";

#[test]
fn marks_are_among_the_causes_and_lead_the_remedies() {
    let workspace = Workspace::with_model(OVERLAPPING.replace("PERIOD", "7 s"));
    let outcome = workspace.tdes("explain model.tdes").exits(3).run();
    outcome.says("the marks of `Saw` must stay in reach").says("marking is part of the cause");
    outcome.says("What would help\n  a supervisor exists without the marks of `Saw`\n");
    workspace.tdes("synth model.tdes").exits(3).run().complains("without the marks of `Press`");
}

#[test]
fn marks_are_not_blamed_where_they_play_no_part() {
    let workspace = Workspace::with_model(OVERLAPPING.replace("PERIOD", "3 s"));
    assert!(!workspace.tdes("explain model.tdes").exits(3).run().stdout.contains("marks of"));
}

#[test]
fn the_time_that_a_remedy_gives_can_be_written_into_the_model() {
    for rounding in ["", "rounding safe;"] {
        let model = |bound| {
            format!(
                "tick = 500 ms; {rounding} event done in [1 s, 3 s];
                 plant P {{ activity Busy initial {{ done -> Idle; }} activity Idle marked {{}} }}
                 require quick: reach P.Idle strictly within {bound};"
            )
        };
        let outcome = Workspace::with_model(model("2 s")).tdes("explain model.tdes").exits(3).run();
        outcome.says(if rounding.is_empty() {
            "needs 3.5 s; you wrote 2 s"
        } else {
            "needs 3.5 s\n"
        });
        Workspace::with_model(model("3.5 s")).tdes("synth model.tdes").run();
        Workspace::with_model(model("3 s")).tdes("synth model.tdes").exits(3).run();
    }
}

#[test]
fn a_livelock_is_told_from_a_deadlock() {
    let falling = "event fall prohibitible;
        plant G { activity Up initial marked { fall -> Down; } activity Down {} }";
    let spinning = "event spin in [900, inf]; plant S { activity A initial { spin; } }";
    let escaping = "untimed; event quit, spin, stop;
        plant S { activity A initial { quit, stop -> B; spin; } activity B {} }";
    for (rest, kind, words) in [
        ("untimed;", "deadlock", "nothing can happen there"),
        ("", "deadlock", "nothing but `tick` can happen there"),
        (escaping, "livelock", "`spin` can go on for ever"),
        (spinning, "livelock", "`spin` can go on for ever"),
    ] {
        let workspace = Workspace::with_model(format!("{falling} {rest}"));
        workspace.tdes("verify model.tdes").exits(3).run().says(kind).says(words);
        let report = workspace.tdes("verify model.tdes --json").exits(3).json();
        assert_eq!(report["checks"][1]["blocking"], kind);
    }
}

#[test]
fn a_model_with_too_many_states_to_list_has_a_story() {
    let workspace = Workspace::with_model(
        "untimed;
         for i in 1..40 {
             plant S[i] { event flip; activity Off initial { flip -> On; } activity On { flip -> Off; } }
         }
         require never S[7].On and S[31].On;",
    );
    let explain = workspace.tdes("explain model.tdes --max-states 5000");
    explain.exits(3).run().says("trace: S[7].flip S[31].flip\n");
}

#[test]
fn in_a_story_the_controller_tries_for_a_deadline_before_it_idles() {
    let workspace = Workspace::with_model(OVERLAPPING.replace("PERIOD", "7 s"));
    for engine in ["explicit", "symbolic", "zones"] {
        let outcome = workspace.tdes("explain model.tdes --engine").args([engine]).exits(3).run();
        outcome.says("note: `throughput` is missed");
    }
}
