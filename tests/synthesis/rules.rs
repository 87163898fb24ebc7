//! The rules that are written, against the reference's supervisor. `certificates` judges their reader.

use std::collections::HashSet;

use tdes::{Compiler, Engine, Format, Simulator};

use super::seeds;
use crate::reference;
use crate::support::{Description, Dfa, Workspace, example};

const ENGINES: [Engine; 3] = [Engine::Explicit, Engine::Symbolic, Engine::Zones];

/// Runs the plant under the rules through every state of the automaton.
fn assert_runs_as(start: Simulator, wanted: &Dfa, context: &str) {
    let (mut seen, mut pending) = (HashSet::from([0]), vec![(0, start)]);
    while let Some((state, simulator)) = pending.pop() {
        let mut enabled = simulator.enabled();
        enabled.sort_unstable();
        let allowed = Vec::from_iter(wanted.edges[state].keys());
        assert_eq!(enabled, allowed, "after {:?}\n{context}", simulator.trace());
        for (event, &target) in wanted.edges[state].iter().filter(|(_, it)| seen.insert(**it)) {
            let mut next = simulator.clone();
            next.step(event).unwrap();
            pending.push((target, next));
        }
    }
}

/// The rules from each engine that suits the model, with the plant under them.
fn written(model: &Description) -> impl Iterator<Item = (String, Simulator)> {
    ENGINES.into_iter().filter(|engine| model.suits(engine.name())).filter_map(move |engine| {
        let compiled = Compiler::new().engine(engine).compile("model.tdes", &model.to_string());
        let compiled = compiled.unwrap();
        let rules = compiled.synthesise().unwrap()?.emit(Format::Rules).unwrap();
        let context = format!("{}\n{rules}\n{model}", engine.name());
        let simulator = compiled.simulator_under(&rules);
        Some((context.clone(), simulator.unwrap_or_else(|error| panic!("{error}\n{context}"))))
    })
}

#[test]
fn the_rules_of_every_engine_allow_just_what_the_papers_supervisor_does() {
    let stretched = reference::stretched_models(seeds(120));
    let mut words = HashSet::new();
    for model in reference::valid_models(seeds(240)).chain(stretched) {
        let Some(wanted) = reference::supervisor(&model) else { continue };
        for (context, simulator) in written(&model) {
            assert_runs_as(simulator, &wanted.automaton, &context);
            let rules = context.split_once(&model.to_string()).unwrap().0;
            let all = ["\nallow ", "\nforce ", "elapsed(", "waited(", "suffice"];
            words.extend(all.into_iter().filter(|word| rules.contains(word)));
        }
    }
    assert_eq!(words.len(), 5, "{words:?}");
}

#[test]
fn they_keep_just_the_first_states_that_can_win() {
    let mut dropped = 0;
    for model in reference::open_models(20_000..20_024) {
        let closed = model.closed();
        let wanted: Vec<_> = closed.iter().map(reference::supervisor).collect();
        for (context, mut simulator) in written(&model) {
            for (closed, wanted) in closed.iter().zip(&wanted) {
                let values = model.first_values(closed);
                let values = values.as_object().unwrap().iter();
                let start = values.map(|(name, value)| format!("{name}={value} ").replace('"', ""));
                let started = simulator.restart(&String::from_iter(start));
                assert_eq!(started.is_ok(), wanted.is_some(), "{started:?}\n{context}");
                match wanted {
                    Some(wanted) => assert_runs_as(simulator.clone(), &wanted.automaton, &context),
                    None => dropped += 1,
                }
            }
        }
    }
    assert!(dropped > 3, "{dropped} were dropped");
}

fn rules_of(model: &str, flags: &str) -> String {
    let command = format!("synth model.tdes --certify --emit rules {flags}");
    Workspace::with_model(model).tdes(&command).may_warn().run().stdout
}

#[test]
fn a_finer_tick_makes_them_no_longer() {
    let length = |tick| rules_of(&example("level_crossing"), &format!("--set TICK={tick}")).len();
    let lengths = ["1s", "100ms", "1ms"].map(length);
    assert!(lengths.iter().all(|&length| length < 900), "{lengths:?}");
}

#[test]
fn they_use_the_models_own_names_and_say_what_they_serve() {
    let rules = rules_of(
        "untimed;
         enum Mode { Off, Slow, Fast }
         group Line {
             plant `Feed.1` {
                 var mode: Mode = Off;
                 event `go on`, slow, fast, off prohibitible;
                 activity Idle initial marked {
                     slow do mode = Slow; fast do mode = Fast; off do mode = Off;
                     `go on` -> `At work`;
                 }
                 activity `At work` { done -> Idle; }
             }
             plant Store {
                 var level: 2..9 = 2;
                 event take;
                 activity Open initial marked {
                     done when level < 9 do level += 1;
                     take when level > 2 do level -= 1;
                 }
             }
             event done;
             let has_room = Store.level < 6 and Door.Shut;
             plant Door {
                 event open, shut prohibitible;
                 activity Shut initial marked { open -> Open; }
                 activity Open { shut -> Shut; }
             }
         }
         require no_overflow: never Line.Store.level > 6;
         require guarded: never Line.Door.Open and Line.`Feed.1`.`At work`;
         require gentle: never Line.`Feed.1`.mode == Fast and Line.`Feed.1`.`At work`;",
        "",
    );
    insta::assert_snapshot!(rules);
}

#[test]
fn blocking_is_named_where_no_requirement_is_the_cause() {
    let rules = rules_of(
        "untimed; event fall, rest prohibitible;
         plant P { activity Up initial marked { fall -> Down; rest -> Up; } activity Down {} }",
        "",
    );
    assert!(rules.ends_with("no marked state is in reach.\nallow fall when false;\n"), "{rules}");
}

#[test]
fn where_the_requirements_suffice_the_file_and_the_summary_say_so() {
    let model = "event on, off in [1, inf] prohibitible;
        plant Lamp { activity Off initial marked { on -> On; } activity On { off -> Off; } }
        input day: bool = false;
        require on only when not day;";
    assert!(rules_of(model, "").ends_with("suffice: its supervisor adds no rule.\nversion 1;\n"));
    Workspace::with_model(model).tdes("synth model.tdes").run().says("It adds no rule");
}

#[test]
fn a_supervisor_that_serves_deadlines_in_turn_is_certified_too() {
    let rules = rules_of(&example("junction"), "--sufficient --set TICK=1s --set ROADS=2");
    assert!(rules.contains("not the most permissive") && rules.contains("served(R["), "{rules}");
}

#[test]
fn a_certified_run_says_so_and_writes_the_code_that_was_asked_for() {
    let workspace = Workspace::with_model(example("vehicle"));
    workspace.tdes("synth model.tdes --certify -o sup.c").run().says("Certified");
    assert_eq!(workspace.files(), ["model.tdes", "sup.c", "sup.h"]);
    assert_eq!(workspace.tdes("synth model.tdes --certify --json").json()["certified"], true);
    workspace.tdes("synth model.tdes --minimize -o sup.rules").exits(2).run();
}

#[test]
fn the_turn_of_a_round_is_written_by_the_name_of_its_deadline() {
    let model = "untimed;
        plant A {
            event go prohibitible;
            event back, slip;
            var h: bool = any;
            activity Idle initial marked { go, slip -> Busy; }
            activity Busy { back do h = not h -> Idle; }
            require leave Busy within 8 steps;
        }
        plant B {
            event far, near prohibitible;
            event arrive, done;
            activity S0 initial marked { far -> S1; near -> S2; }
            activity S1 { arrive -> S2; }
            activity S2 marked { done -> S0; }
        }
        require r: reach B.S2 within 6 steps unless A.h;";
    for engine in ENGINES {
        let rules = rules_of(model, &format!("--sufficient --engine {}", engine.name()));
        assert!(rules.contains("turn("), "{rules}");
    }
}

#[test]
fn requirements_that_print_alike_are_told_apart() {
    let rules = rules_of(
        "event x, y in [1, inf] prohibitible forcible;
         plant P { activity A initial marked { x -> B; } activity B marked { y -> A; } }
         require `a.b`: leave P.A within 5 ticks;
         group a { require b: leave P.B within 7 ticks; }",
        "",
    );
    assert!(rules.contains("waited(`a.b`[1])") && rules.contains("waited(`a.b`[2])"), "{rules}");
}

#[test]
fn verify_names_a_first_state_that_rules_drop_and_reads_values_named_like_numbers() {
    let workspace = Workspace::with_model(
        "untimed; enum Grade { `1`, Top } event e;
         plant P { var grade: Grade = any; activity A initial marked { e -> A; } }",
    );
    workspace.write("sup.rules", "initially P.grade != Top;");
    let verify = "verify model.tdes --supervisor sup.rules";
    workspace.tdes(verify).may_warn().run().says("They drop this one").says("P.grade=Top");
    workspace.write("sup.rules", "initially true;");
    assert!(workspace.tdes(verify).args(["--json"]).may_warn().json()["dropped_start"].is_null());
    workspace.tdes("synth model.tdes -o sup.json").may_warn().run();
    workspace.tdes("verify model.tdes --supervisor sup.json").may_warn().run();
}
