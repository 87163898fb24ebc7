//! What the command line cannot show reliably.

use std::path::Path;

use super::disk::Disk;
use super::{Compiler, Program};
use crate::budget::{Budget, Limits, Stop};
use crate::check::Setting;
use crate::synth::Engine;

/// The command's limit on memory counts its own code. Nobody samples the process here,
/// so the limit only sets the room in the table of nodes.
fn states_of_the_line(memory: u64) -> Result<Option<String>, Stop> {
    let budget = Budget::new(Limits { memory: Some(memory), ..Limits::default() });
    let settings = &[("N", "30"), ("CAPACITY", "2")]
        .map(|(name, value)| Setting { name: name.into(), value: value.into() });
    let compiler = Compiler { settings, engine: Engine::Symbolic, ..Compiler::new(&Disk, &budget) };
    let text = include_bytes!("../../examples/line.tdes");
    let program = compiler.compile(Path::new("line.tdes"), text)?.program.unwrap();
    Ok(program.synthesise_and_count()?.states)
}

#[test]
fn collecting_garbage_changes_no_result() {
    // With a quarter of the room the live nodes do not fit, so the table is collected all the time.
    assert!(matches!(states_of_the_line(1 << 20), Err(Stop::TooLarge { .. })));
    assert_eq!(states_of_the_line(4 << 20), Ok(Some("830446239116283031584230486864".into())));
}

fn compiled(text: &str, engine: Engine) -> Program {
    let budget = Budget::unlimited();
    let compiler = Compiler { engine, ..Compiler::new(&Disk, &budget) };
    compiler.compile(Path::new("model.tdes"), text.as_bytes()).unwrap().program.unwrap()
}

/// Two wide variables that are compared have their bits interleaved.
const WIDE: &str = "untimed; event fill, drain, more prohibitible;
    plant Tank {
        var level: 5..700 = 5;
        var limit: -3..700 = 9;
        activity Open initial marked {
            fill when level < 690 do level += 7;
            drain when level > 7 do level -= 3;
            more when limit < 600 do limit += 97;
        }
    }
    require never Tank.level > Tank.limit;";

/// Only a large model runs out of patience by itself, so here the search for a cover gets none.
#[test]
fn rules_written_from_diagrams_are_the_same_supervisor() {
    let timed = [
        include_str!("../../examples/vehicle.tdes").into(),
        include_str!("../../examples/line.tdes").into(),
        include_str!("../../examples/level_crossing.tdes").replace("10 ms", "2 s"),
    ];
    for text in timed.iter().map(String::as_str).chain([WIDE]) {
        for engine in [Engine::Explicit, Engine::Symbolic, Engine::Zones] {
            let program = compiled(text, engine);
            let supervisor = program.synthesise().unwrap().supervisor.unwrap();
            let rules = program.rules_within(&supervisor, 0).unwrap().text();
            let subject = program.under_rules("rules".as_ref(), rules.as_bytes()).unwrap().subject;
            let ruled = program.simulate_subject(&subject.expect(&rules), "");
            let supervised = program.simulate(Some(supervisor), "");
            let mut runs = [supervised, ruled].map(|run| run.unwrap().ok().unwrap().simulator);
            let mut random = fastrand::Rng::with_seed(1);
            for _ in 0..1500 {
                assert_eq!(runs[0].enabled(), runs[1].enabled(), "{engine:?}\n{rules}");
                let step = vec![random.choice(runs[0].enabled()).unwrap()].into();
                runs.iter_mut().for_each(|run| drop(run.take_all(&step, &program.budget)));
            }
        }
    }
}

#[test]
fn rules_that_do_not_hold_or_cannot_be_read_are_not_certified() {
    let program = compiled(include_str!("../../examples/small_factory.tdes"), Engine::Auto);
    let holds = |text| program.certify(text, "rules".as_ref()).unwrap().ok().map(|it| it.holds);
    assert_eq!(holds("allow Lathe.start when Buffer.Empty;"), Some(true));
    assert_eq!(holds("allow Lathe.start when true;"), Some(false));
    assert_eq!(holds("allow Lathe.begin when true;"), None);
}
