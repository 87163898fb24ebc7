//! What the summary says is disabled and forced, against what the reference's supervisor does.

use std::collections::{BTreeSet, HashSet};

use super::seeds;
use crate::reference;
use crate::support::{Description, Dfa, Workspace};

type Names = BTreeSet<String>;

#[test]
fn it_names_every_intervention_and_is_sure_only_of_real_ones() {
    let mut forcing_models = 0;
    for model in reference::valid_models(seeds(300)) {
        let Some(supervisor) = reference::supervisor(&model) else { continue };
        let (disabled, forced) = interventions(&model, &supervisor.automaton);
        forcing_models += usize::from(!forced.is_empty());
        let summary = Workspace::with_model(model.to_string())
            .tdes("synth model.tdes --count")
            .may_warn()
            .run()
            .stdout;
        let never = listed(&summary, "It never allows");
        let mut allowed = supervisor.automaton.edges.iter().flat_map(|edges| edges.keys());
        assert!(!allowed.any(|event| never.contains(event)), "{summary}\n{model}");
        for (real, verb, always) in [(disabled, "disable", never), (forced, "force", Names::new())]
        {
            let certain = &always | &listed(&summary, &format!("At times it {verb}s"));
            let possible = &certain | &listed(&summary, &format!("it may {verb}"));
            let agrees = certain.is_subset(&real) && real.is_subset(&possible);
            assert!(agrees, "it does {verb} {real:?}\n{summary}\n{model}");
        }
    }
    assert!(forcing_models > 10);
}

#[test]
fn it_says_when_a_machine_may_never_start() {
    let workspace = Workspace::with_model(
        "event start in [1, inf] prohibitible; event finish in [1, 3];
        plant P { activity Idle initial marked { start -> Busy; } activity Busy { finish -> Idle; } }
        require leave P.Busy within 2 ticks;",
    );
    for engine in ["explicit", "symbolic", "zones"] {
        let outcome = workspace.tdes("synth model.tdes --engine").args([engine]).may_warn().run();
        assert!(outcome.stdout.ends_with("It never allows\n  start\n"), "{}", outcome.stdout);
    }
}

fn listed(summary: &str, heading: &str) -> Names {
    let section = summary.split("\n\n").find_map(|section| section.split_once(heading));
    let names = section.map_or("", |(_, names)| names).replace(',', " ");
    names.split_whitespace().map(String::from).collect()
}

/// Runs the supervisor beside the plant, and notes the events that it disables and forces.
fn interventions(model: &Description, supervisor: &Dfa) -> (Names, Names) {
    let plant = reference::tick_automaton(model);
    let forcible =
        |name: &&String| name[1..].parse().is_ok_and(|id: usize| model.events[id].forcible);
    let (mut disabled, mut forced) = (Names::new(), Names::new());
    let (mut seen, mut pending) = (HashSet::from([(0, 0)]), vec![(0, 0)]);
    while let Some((state, plant_state)) = pending.pop() {
        let (allowed, eligible) = (&supervisor.edges[state], &plant.edges[plant_state]);
        for (event, &plant_target) in eligible {
            match allowed.get(event) {
                Some(&target) => {
                    pending.extend(Some((target, plant_target)).filter(|&pair| seen.insert(pair)));
                }
                None if event == "tick" => forced.extend(allowed.keys().filter(forcible).cloned()),
                None => disabled.extend([event.clone()]),
            }
        }
    }
    (disabled, forced)
}
