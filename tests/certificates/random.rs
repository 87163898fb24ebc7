//! Random rules on random models.

use std::collections::BTreeSet;
use std::ops::Range;

use super::judge::{ENGINES, Seen, judge};
use crate::reference::{self, ruled::under_rules};
use crate::support::description::Label;
use crate::support::{Description, Workspace, random};

/// `TDES_SEEDS` asks for a longer search.
pub fn seeds(first: u64, usual: u64) -> Range<u64> {
    first..first + std::env::var("TDES_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn judge_all(models: impl Iterator<Item = Description>) -> Seen {
    let mut seen = Seen::new();
    for (model, seed) in models.zip(0..) {
        judge(&model, &random::rules(&model, seed), &ENGINES, &mut seen);
    }
    seen
}

#[test]
fn every_engine_agrees_with_the_reference_on_every_check() {
    let seen = judge_all(reference::valid_models(seeds(40_000, 90)));
    let all = ["blocks", "breaks", "circles", "halts", "in time", "uncontrollable"];
    assert!(seen.is_superset(&all.into()), "{seen:?}");
}

#[test]
fn they_do_so_with_longer_times() {
    assert!(judge_all(reference::stretched_models(seeds(41_000, 70))).contains("circles"));
}

#[test]
fn they_do_so_with_several_first_states() {
    assert!(judge_all(reference::open_models(seeds(42_000, 24))).contains("no first state"));
}

#[test]
fn the_simulator_allows_what_the_reference_does_also_after_a_long_wait() {
    let (mut rng, mut forced) = (fastrand::Rng::with_seed(1), 0);
    for (model, seed) in reference::stretched_models(seeds(43_000, 110)).zip(0..) {
        let rules = random::rules(&model, seed);
        let Some(graph) = under_rules(&model, &rules, 3000) else { continue };
        let (mut state, mut run) = (0, Vec::new());
        while let Some(&any) = rng.choice(&graph.edges[state]).filter(|_| run.len() < 40) {
            let tick = graph.edges[state].iter().find(|edge| edge.0 == Label::Tick);
            let (label, next) = tick.copied().filter(|_| rng.u8(..4) > 0).unwrap_or(any);
            (state, _) = (next, run.push(label.to_string()));
        }
        // It asks for more ticks than may pass, so the wait must stop by itself.
        let script = format!("{} tick*30", run.join(" "));
        let mut accepted = run.len();
        while let Some(edge) =
            graph.edges[state].iter().find(|it| it.0 == Label::Tick && accepted < run.len() + 30)
        {
            (state, accepted) = (edge.1, accepted + 1);
        }
        let workspace = Workspace::with_model(model.to_string());
        workspace.write("sup.rules", rules.text(&model));
        let simulate = workspace.tdes("simulate model.tdes --supervisor sup.rules --json --events");
        let report = simulate.args([&script]).exits_any(&[0, 3]).may_warn().json();
        let enabled: BTreeSet<_> = graph.edges[state].iter().map(|it| it.0.to_string()).collect();
        let must_force = !enabled.contains("tick")
            && graph.states[state].state.eligible(&model).contains(&Label::Tick);
        let found: BTreeSet<String> = serde_json::from_value(report["enabled"].clone()).unwrap();
        assert_eq!(
            (found, &report["accepted"], &report["must_force"]),
            (enabled, &accepted.into(), &must_force.into()),
            "{model}\n{}\n{script}",
            rules.text(&model)
        );
        forced += usize::from(must_force);
    }
    assert!(forced > 10, "only {forced} runs end at a `force`");
}
