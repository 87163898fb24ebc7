//! Seeded random models, as they are and with their times stretched.

use std::ops::Range;

use crate::reference;
use crate::support::{Description, Dfa, Outcome, Workspace, random};

/// `TDES_SEEDS=20000` runs a longer search.
fn seeds(usual: u64) -> Range<u64> {
    let count = std::env::var("TDES_SEEDS").map_or(usual, |count| count.parse().unwrap());
    90_000..90_000 + count
}

/// From the explicit engine and then from zones, unless the former finds the model too large or
/// faulty.
fn from_both(model: &Description, command: &str) -> Option<[Outcome; 2]> {
    let workspace = Workspace::with_model(model.to_string());
    let run = |engine, exits| {
        let arguments = ["model.tdes", "--max-states", "8000", "--engine", engine];
        workspace.tdes(command).args(arguments).exits_any(exits).may_warn().run()
    };
    let explicit = run("explicit", &[0, 1, 3, 4]);
    matches!(explicit.status, 0 | 3).then(|| [explicit, run("zones", &[0, 3])])
}

fn stretched_models(seeds: Range<u64>) -> impl Iterator<Item = Description> {
    let timed = reference::valid_models(seeds).filter(|model| model.timed && model.suits("zones"));
    (0..).zip(timed).map(|(seed, model)| random::stretched(model, seed))
}

#[test]
fn the_language_is_that_of_the_papers_algorithms() {
    for model in reference::valid_models(seeds(300)).filter(|model| model.suits("zones")) {
        let workspace = Workspace::with_model(model.to_string());
        let synth = workspace.tdes("synth model.tdes --engine zones --emit json");
        match reference::supervisor(&model) {
            Some(wanted) => {
                Dfa::from_json(&synth.may_warn().json())
                    .assert_same_language(&wanted.automaton, &model);
            }
            None => assert_eq!(synth.exits(3).run().stdout, ""),
        }
    }
}

#[test]
fn stretched_models_have_the_supervisor_of_the_explicit_engine() {
    let mut supervisors = 0;
    for model in stretched_models(seeds(200)) {
        let Some([explicit, zones]) = from_both(&model, "synth --emit json --minimize") else {
            continue;
        };
        assert_eq!(explicit.status, zones.status, "\n{model}");
        assert!(explicit.stdout == zones.stdout, "the supervisors differ\n{model}");
        supervisors += usize::from(zones.status == 0);
    }
    assert!(supervisors >= 30, "only {supervisors} supervisors were compared");
}

#[test]
fn stretched_models_have_the_bounds_of_the_explicit_engine() {
    let mut compared = 0;
    for model in stretched_models(seeds(150)).filter(Description::has_deadlines) {
        let Some([explicit, zones]) = from_both(&model, "bounds --front --json") else { continue };
        assert_eq!(explicit, zones, "\n{model}");
        compared += 1;
    }
    assert!(compared >= 30, "only {compared} models were compared");
}

#[test]
fn stretched_models_have_the_count_and_the_summary_of_the_explicit_engine() {
    let mut supervisors = 0;
    for model in stretched_models(seeds(200)) {
        let Some([explicit, zones]) = from_both(&model, "synth --count") else { continue };
        assert_eq!((explicit.status, &explicit.stdout), (zones.status, &zones.stdout), "\n{model}");
        supervisors += usize::from(zones.stdout.contains(" state"));
    }
    assert!(supervisors >= 30, "only {supervisors} summaries were compared");
}

#[test]
fn stretched_models_have_the_verdicts_of_the_explicit_engine() {
    let verdicts = |outcome: Outcome| {
        let report = outcome.json();
        let checks = report["checks"].as_array().unwrap().iter();
        let checks = checks.map(|check| (check["holds"].clone(), check["worst"].clone()));
        (report["states"].clone(), checks.collect::<Vec<_>>())
    };
    let mut compared = 0;
    for model in stretched_models(seeds(150)) {
        let Some(both) = from_both(&model, "verify --json") else { continue };
        let [explicit, zones] = both.map(verdicts);
        assert_eq!(explicit, zones, "\n{model}");
        compared += 1;
    }
    assert!(compared >= 60, "only {compared} models were compared");
}

#[test]
fn it_finds_the_faults_that_the_reference_finds() {
    let mut faulty = 0;
    for model in reference::small_models(seeds(400)).filter(|model| model.suits("zones")) {
        let workspace = Workspace::with_model(model.to_string());
        let check =
            workspace.tdes("check model.tdes --engine zones").exits_any(&[0, 1]).may_warn().run();
        let faults = reference::faults(&model);
        assert_eq!(
            check.stderr.matches("error[").count(),
            faults.len(),
            "{}\n{model}",
            check.stderr
        );
        faulty += usize::from(!faults.is_empty());
    }
    assert!(faulty >= 30, "only {faulty} models had a fault");
}
