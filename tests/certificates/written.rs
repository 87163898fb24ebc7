//! The files that `synth` writes, as they are and with one rule changed.

use super::judge::{ENGINES, Seen, judge};
use super::parse::parse;
use super::random::seeds;
use crate::reference;
use crate::support::Workspace;
use crate::support::rules::{Condition, Rules};

/// Each rule dropped and negated, and each constant a tick earlier and later.
fn changes(rules: &Rules) -> Vec<Rules> {
    let mut changed = Vec::new();
    for index in 0..rules.lines.len() {
        let [mut dropped, mut negated] = [rules.clone(), rules.clone()];
        negated.lines[index].1 = Condition::Not(dropped.lines.remove(index).1.into());
        changed.extend([dropped, negated]);
    }
    for (index, by) in (0..rules.clone().comparisons().len()).flat_map(|it| [(it, -1), (it, 1)]) {
        let mut moved = rules.clone();
        if let Condition::Times(.., ticks) = moved.comparisons().swap_remove(index) {
            *ticks += by;
        }
        changed.push(moved);
    }
    changed
}

#[test]
fn verify_agrees_with_the_reference_about_each_change_to_one_rule() {
    const MOST_CHANGES: usize = 8;
    let models = reference::valid_models(seeds(44_000, 100))
        .chain(reference::stretched_models(seeds(45_000, 40)))
        .chain(reference::open_models(seeds(46_000, 30)));
    let (mut seen, mut verdicts, mut rng) = (Seen::new(), Vec::new(), fastrand::Rng::with_seed(1));
    for model in models {
        let workspace = Workspace::with_model(model.to_string());
        let synth = workspace.tdes("synth model.tdes -o sup.rules --timeout 60");
        if synth.exits_any(&[0, 3]).may_warn().run().status == 3 {
            continue;
        }
        let rules = parse(&workspace.read("sup.rules"), &model);
        let engines: Vec<_> = ENGINES.into_iter().filter(|engine| model.suits(engine)).collect();
        assert_ne!(judge(&model, &rules, &engines, &mut seen), Some(false));
        for changed in rng.choose_multiple(changes(&rules), MOST_CHANGES) {
            let engine = engines[verdicts.len() % engines.len()];
            verdicts.extend(judge(&model, &changed, &[engine], &mut seen));
        }
    }
    let harmless = verdicts.iter().filter(|&&holds| holds).count();
    assert!(harmless > 5 && verdicts.len() > harmless + 40, "{harmless} of {}", verdicts.len());
    assert!(seen.is_superset(&["late", "circles", "uncontrollable", "blocks"].into()), "{seen:?}");
}
