//! `synth --sufficient`.

use std::collections::HashSet;

use crate::reference;
use crate::support::description::Requirement;
use crate::support::{Dfa, Workspace, root};

fn benchmark(name: &str) -> Workspace {
    Workspace::with_model(std::fs::read(root().join("tests/benchmark/models").join(name)).unwrap())
}

/// Whether `larger` allows more. Panics if it allows less anywhere.
fn allows_more(larger: &Dfa, smaller: &Dfa) -> bool {
    let (mut seen, mut pending, mut more) = (HashSet::from([(0, 0)]), vec![(0, 0)], false);
    while let Some((large, small)) = pending.pop() {
        more |= larger.edges[large].len() > smaller.edges[small].len();
        for (event, &target) in &smaller.edges[small] {
            let pair = (larger.edges[large][event], target);
            pending.extend(seen.insert(pair).then_some(pair));
        }
    }
    more
}

#[test]
fn it_keeps_every_promise_and_allows_no_more_than_the_papers_supervisor() {
    let (mut in_turn, mut stricter) = (0, 0);
    for (index, mut model) in reference::valid_models(31_000..31_400).enumerate() {
        let deadlines = model.requirements.iter_mut().filter_map(|it| match it {
            Requirement::Deadline { written, .. } => Some(written),
            _ => None,
        });
        let mut deadlines: Vec<_> = deadlines.collect();
        deadlines.iter_mut().for_each(|bound| **bound = 6);
        if deadlines.len() < 2 {
            continue;
        }
        let engines = ["explicit", "symbolic", "zones"];
        let engine = Some(engines[index % 3]).filter(|it| model.suits(it)).unwrap_or("auto");
        let workspace = Workspace::with_model(model.to_string());
        let synth = workspace.tdes("synth model.tdes --sufficient --json -o sup.json --engine");
        let synth = synth.args([engine]).may_warn();
        let Some(largest) = reference::supervisor(&model) else {
            assert_eq!(synth.exits(3).json()["solvable"], false);
            continue;
        };
        let is_largest = synth.json()["most_permissive"].as_bool().unwrap();
        workspace.tdes("verify model.tdes --supervisor sup.json").may_warn().run();
        let found = Dfa::from_json(&serde_json::from_str(&workspace.read("sup.json")).unwrap());
        let is_stricter = allows_more(&largest.automaton, &found);
        assert!(!(is_largest && is_stricter), "\n{model}");
        in_turn += usize::from(!is_largest);
        stricter += usize::from(is_stricter);
    }
    assert!(in_turn >= 10 && stricter >= 5, "{in_turn} in turn, {stricter} stricter");
}

#[test]
fn a_junction_a_lift_and_a_shared_tool_pass_verification() {
    for (name, settings) in [
        ("plants/junction8.tdes", "--set PER_RING=2 --set MAX_WAIT=56s --set MAX_GREEN=7s"),
        ("plants/lift.tdes", "--set F=2 --set MAX_WAIT=60s --set REOPENINGS=0"),
        ("tool.tdes", "--set N=5"),
    ] {
        let workspace = benchmark(name);
        let synth = format!("synth model.tdes --sufficient --json -o sup.json {settings}");
        assert_eq!(workspace.tdes(&synth).may_warn().json()["most_permissive"], false, "{name}");
        workspace
            .tdes(&format!("verify model.tdes --supervisor sup.json {settings}"))
            .may_warn()
            .run();
    }
}

#[test]
fn every_output_says_what_was_given_up() {
    let workspace = benchmark("tool.tdes");
    let synth =
        |flags: &str| workspace.tdes(&format!("synth model.tdes --sufficient {flags}")).run();
    synth("")
        .says("not the most permissive")
        .says("served[1], served[2], served[3]")
        .says("2 ticks");
    assert_eq!(synth("--json").json()["in_turn"]["within"], 2);
    assert_eq!(synth("--emit json --minimize").json()["most_permissive"], false);
    synth("--emit c").says("most permissive").says("SUP_DEADLINE_SERVED_3");
    let run = "simulate model.tdes --sufficient --json --events";
    assert_eq!(workspace.tdes(run).args(["tick M[1].take tick M[1].free"]).json()["accepted"], 4);
}

#[test]
fn a_first_state_in_which_nothing_waits_is_kept() {
    let workspace = Workspace::with_model(
        "for i in 1..2 {
             plant M[i] {
                 event ask in [1, inf];
                 event serve prohibitible forcible;
                 initially true;
                 activity Idle { ask -> Asking; }
                 activity Asking { serve -> Idle; }
             }
             require leave M[i].Asking within 4 ticks;
         }",
    );
    let summary = workspace.tdes("synth model.tdes --sufficient --json -o sup.json").json();
    assert_eq!(summary["most_permissive"], false);
    assert_eq!(summary["dropped_starts"]["count"], "0");
    workspace.tdes("verify model.tdes --supervisor sup.json").run();
}

#[test]
fn a_limit_on_exact_synthesis_suggests_it() {
    let workspace = benchmark("tool.tdes");
    let synth = workspace.tdes("synth model.tdes --engine explicit --max-states 3");
    synth.exits(4).run().complains("`--sufficient`");
}
