//! The public Rust interface gives what the command line gives.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use tdes::{Compiler, Engine, ErrorKind, Format, Limits, Model, Policy};

use crate::support::{Workspace, example};

#[test]
fn each_format_is_what_the_command_prints() {
    let workspace = Workspace::with_model(example("vehicle"));
    let model = tdes::compile("model.tdes", &example("vehicle")).unwrap();
    assert_eq!(model.warnings(), "");
    let supervisor = model.synthesise().unwrap().unwrap();
    for (format, name) in [
        (Format::Json, "json"),
        (Format::Dot, "dot"),
        (Format::Gen, "gen"),
        (Format::Ads, "ads"),
        (Format::C, "c"),
        (Format::Rust, "rust"),
        (Format::Python, "python"),
        (Format::StructuredText, "st"),
        (Format::PlcOpen, "plcopen"),
        (Format::Html, "html"),
        (Format::Rules, "rules"),
    ] {
        let printed = workspace.tdes("synth model.tdes --emit").args([name]).run().stdout;
        assert!(supervisor.emit(format).unwrap() == printed, "{name} differs");
        assert_eq!(name.parse(), Ok(format));
    }
    let printed = |command| workspace.tdes(command).run().stdout;
    assert_eq!(
        supervisor.minimized().named("cart").unwrap().emit(Format::Dot).unwrap(),
        printed("synth model.tdes --minimize --name cart --emit dot")
    );
    assert_eq!(
        supervisor.with_count_clock().emit(Format::PlcOpen).unwrap(),
        printed("synth model.tdes --count-clock --emit plcopen")
    );
    let error = supervisor.with_program().emit(Format::StructuredText).unwrap_err();
    assert!(error.to_string().contains("needs the length of a tick"), "{error}");
    assert_eq!(
        supervisor.with_program().emit(Format::C).unwrap(),
        supervisor.emit(Format::C).unwrap()
    );
    assert_eq!(model.emit_plant(Format::Dot).unwrap(), printed("lower model.tdes --emit dot"));
    assert_eq!(
        model.emit_activities(Format::Json).unwrap(),
        printed("lower model.tdes --activities --emit json")
    );
    assert_eq!(model.emit_plant(Format::C).unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(supervisor.named("2 carts").unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn mistakes_and_models_without_a_supervisor_are_told_apart() {
    let lamp = "plant Lamp { activity Off initial { flip -> On; } activity On { flip -> Off; } }";
    let error = |text: &str| tdes::compile("lamp.tdes", text).err().unwrap().to_string();
    assert!(error(lamp).contains("lamp.tdes:1:37"));
    assert!(error(&format!("event flip; {lamp}")).contains("E0401"));
    let model =
        tdes::compile("lamp.tdes", &format!("event flip in [1, 2]; {lamp} require never Lamp.On;"));
    assert!(model.unwrap().synthesise().unwrap().is_none());
}

/// Holds a report against the text and the JSON of its command.
macro_rules! assert_printed {
    ($workspace:expr, $command:expr, $report:expr) => {
        let (workspace, report) = (&$workspace, &$report);
        let run = || workspace.tdes($command).exits_any(&[0, 3]);
        assert_eq!(report.to_string(), run().run().stdout, "{}", $command);
        assert_eq!(report.to_json(), run().args(["--json"]).run().stdout, "{}", $command);
    };
}

#[test]
fn each_report_has_the_text_and_the_json_of_its_command() {
    let workspace = Workspace::with_model(example("vehicle"));
    let model = tdes::compile("model.tdes", &example("vehicle")).unwrap();
    let supervisor = model.synthesise().unwrap().unwrap();
    assert_printed!(workspace, "synth model.tdes", supervisor);
    assert_printed!(workspace, "verify model.tdes", model.verify().unwrap());
    assert_printed!(workspace, "bounds model.tdes", model.bounds().unwrap());
    assert_printed!(workspace, "bounds model.tdes --front", model.bounds_with_front().unwrap());
    assert_printed!(workspace, "explain model.tdes", model.explain().unwrap());

    let automaton = supervisor.emit(Format::Json).unwrap();
    workspace.write("sup.json", &automaton);
    let checked = model.verify_supervisor(&automaton).unwrap();
    assert!(checked.holds && checked.chart().unwrap().is_none());
    assert_printed!(workspace, "verify model.tdes --supervisor sup.json", checked);
    workspace.tdes("verify model.tdes --chart failure.svg").exits(3).run();
    assert_eq!(model.verify().unwrap().chart().unwrap(), Some(workspace.read("failure.svg")));

    let mut run = supervisor.simulator();
    run.random(20, 7).unwrap();
    assert_printed!(workspace, "simulate model.tdes --random 20 --seed 7 --chart run.svg", run);
    assert_eq!(run.chart().unwrap(), workspace.read("run.svg"));
    run.undo(usize::MAX);
    run.run("tick*3").unwrap();
    let decision = run.why("tick").unwrap();
    assert_printed!(workspace, "explain model.tdes --after tick*3 --event tick", decision);
    let mut free = model.simulator();
    free.run("tick*12").unwrap();
    assert_printed!(workspace, "simulate model.tdes --unsupervised --events tick*12", free);

    let tight = example("vehicle").replace("Z2 within 5", "Z2 within 2");
    let explanation = tdes::compile("model.tdes", &tight).unwrap().explain().unwrap();
    assert!(!explanation.conflict.is_empty());
    assert_printed!(Workspace::with_model(&tight), "explain model.tdes", explanation);
}

#[test]
fn a_refused_event_leaves_the_run_where_it_was() {
    let model = tdes::compile("model.tdes", &example("pedestrian")).unwrap();
    let mut run = model.synthesise().unwrap().unwrap().simulator();
    run.step("tick").unwrap();
    assert_eq!(
        (run.enabled(), run.disabled(), run.forced()),
        (vec!["jump"], vec!["tick"], vec!["jump"])
    );
    let refused = run.step("tick").unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::Refused);
    assert!(refused.to_string().contains("`tick` is refused"), "{refused}");
    let unknown = run.step("jumb").unwrap_err();
    assert_eq!((unknown.kind(), unknown.help()), (ErrorKind::Usage, Some("did you mean `jump`?")));
    assert_eq!(run.step("jump tick").unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(run.trace(), ["tick"]);
}

#[test]
fn an_error_has_a_kind_and_its_diagnostics() {
    let text = "event start in [1, inf];\nplant Pump { activity Off initial { start -> Of; } }";
    let error = tdes::compile("model.tdes", text).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Model);
    let found = &error.diagnostics()[0];
    assert_eq!((found.code, found.line, found.column), ("E0201", 2, 46));
    let printed = Workspace::with_model(text).tdes("check model.tdes --json").exits(1).json();
    assert_eq!(serde_json::to_value(error.diagnostics()).unwrap(), printed["diagnostics"]);

    let nested = format!("const N = {}1{};", "(".repeat(100_000), ")".repeat(100_000));
    assert_eq!(tdes::compile("model.tdes", &nested).unwrap_err().kind(), ErrorKind::Limit);
    let unknown = Compiler::new().set("M", 3).compile("line.tdes", &example("line"));
    assert_eq!(unknown.unwrap_err().kind(), ErrorKind::Usage);
    let missing = Compiler::new().load(Workspace::empty().path("none.tdes"));
    assert_eq!(missing.unwrap_err().kind(), ErrorKind::Read);
    assert_eq!(line(2).verify_supervisor("{").unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_loader_supplies_every_file() {
    let compiler = Compiler::new().loader(|path| match path {
        _ if path == Path::new("top/main.tdes") => Ok(br#"include "../line.tdes";"#.into()),
        _ if path == Path::new("line.tdes") => Ok(example("line").into()),
        _ => Err(std::io::ErrorKind::NotFound.into()),
    });
    let model = compiler.set("N", 2).load("top/main.tdes").unwrap();
    assert_eq!(model.events(), line(2).events());
}

fn line(machines: u32) -> Model {
    Compiler::new().set("N", machines).compile("line.tdes", &example("line")).unwrap()
}

/// What ends the synthesis of a line that is too long to list.
fn stopped_by(limits: Limits) -> tdes::Error {
    line(30).with_engine(Engine::Explicit).with_limits(limits).synthesise().unwrap_err()
}

#[test]
fn each_limit_ends_a_call() {
    let backstop = Limits::new().states(20_000_000);
    for (limits, words) in [
        (Limits::new().states(1000), "limit of 1000 states"),
        (backstop.clone().time(Duration::from_millis(50)), "time limit"),
        (backstop.memory(4 << 20), "memory limit of 4 MB"),
    ] {
        let error = stopped_by(limits);
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_call_can_be_cancelled_while_it_works() {
    let (asked, caller) = (Arc::new(AtomicUsize::new(0)), std::thread::current().id());
    let limits = Limits::new().states(20_000_000).cancel_when(move || {
        assert_eq!(std::thread::current().id(), caller);
        asked.fetch_add(1, Relaxed) > 5
    });
    assert_eq!(stopped_by(limits).kind(), ErrorKind::Cancelled);
}

#[test]
fn engines_and_threads_change_no_answer() {
    let states =
        Workspace::with_model(example("line")).tdes("synth model.tdes --set N=4 --json").json();
    for (name, threads) in [("explicit", 1), ("explicit", 3), ("symbolic", 1), ("zones", 1)] {
        let model = line(4).with_engine(name.parse().unwrap());
        let supervisor = model.with_limits(Limits::new().threads(threads)).synthesise();
        let supervisor = supervisor.unwrap().unwrap();
        assert_eq!(supervisor.engine(), name);
        assert_eq!(supervisor.states(), states["states"]);
    }
}

/// Taking one of these traits away would break a caller.
const _: () = {
    const fn shareable<T: Send + Sync>() {}
    const fn unwind_safe<T: UnwindSafe + RefUnwindSafe>() {}
    shareable::<(Compiler, Model, tdes::Supervisor, tdes::Simulator, tdes::Error)>();
    shareable::<(tdes::report::Explanation, tdes::report::Decision, tdes::report::Verification)>();
    unwind_safe::<(Model, tdes::Error)>();
};

#[test]
fn a_policy_holds_for_code_and_runs() {
    let lazy =
        tdes::compile("model.tdes", &example("vehicle")).unwrap().synthesise().unwrap().unwrap();
    let eager = lazy.with_policy(Policy::Eager);
    let workspace = Workspace::with_model(example("vehicle"));
    let printed = workspace.tdes("synth model.tdes --emit c --policy eager").run().stdout;
    assert_eq!(eager.emit(Format::C).unwrap(), printed);
    for (supervisor, command) in [(lazy, None), (eager, Some("leave_01"))] {
        let mut run = supervisor.simulator();
        run.step("tick").unwrap();
        assert_eq!(run.next_command().unwrap(), command);
    }
}
