//! The C supervisor.

use super::cases;
use crate::support::{Run, Workspace, example, root};

const WARNINGS: &str = "-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wundef -Werror";
const SANITIZERS: &str = "-fsanitize=address,undefined -fno-sanitize-recover=all";

pub fn gcc<'a>(workspace: &'a Workspace, arguments: &str) -> Run<'a> {
    let arguments = format!("-std=c99 {WARNINGS} {arguments}");
    workspace.program("gcc").args(arguments.split(' '))
}

/// Every case in one file, which also shows that supervisors with different names do not clash.
fn all_cases() -> Workspace {
    let workspace = cases::generate("c");
    workspace.write("all.c", cases::for_each(|n| format!("#include \"s{n}.c\"\n")));
    workspace
}

#[test]
fn follows_the_reference_under_the_sanitizers_when_called_from_cpp() {
    let workspace = all_cases();
    let main = format!(
        "#include \"driver.h\"\n{}int main() {{\n{}}}\n",
        cases::for_each(|n| format!("#include \"s{n}.h\"\nDRIVE(s{n}, S{n})\n")),
        cases::for_each(|n| format!("drive_s{n}();\n")),
    );
    workspace.write("driver.h", include_str!("drivers/driver.h")).write("main.cpp", main);
    gcc(&workspace, &format!("{SANITIZERS} -c all.c")).run();
    workspace.shell(&format!("g++ {WARNINGS} -c main.cpp && g++ {SANITIZERS} main.o all.o")).run();
    workspace.shell(&format!("g++ {WARNINGS} -fsyntax-only -x c++ all.c")).run();
    let driver = workspace.program(workspace.path("a.out"));
    cases::assert_follows(&driver.stdin(cases::walks()).run().stdout);
}

#[test]
fn optimises_without_warnings_library_calls_or_variables() {
    let workspace = all_cases();
    gcc(&workspace, "-Os -ffreestanding -fno-stack-protector -fno-pic -c all.c").run();
    for symbol in workspace.shell("nm --portability all.o").run().stdout.lines() {
        let kind = symbol.split(' ').nth(1);
        assert!(matches!(kind, Some("T" | "t" | "r")), "neither code nor a constant: {symbol}");
    }
}

#[test]
fn on_standard_output_it_is_one_file() {
    let workspace = Workspace::with_model(example("vehicle"));
    workspace.write("alone.c", workspace.tdes("synth model.tdes --emit c").run().stdout);
    gcc(&workspace, "-O2 -c alone.c").run();
    assert_eq!(workspace.files(), ["alone.c", "alone.o", "model.tdes"]);
}

#[test]
fn the_source_refuses_the_header_of_another_model() {
    let workspace = Workspace::with_model(example("line"));
    workspace.tdes("synth model.tdes --set N=2 -o sup.c").run();
    let stale = workspace.read("sup.h");
    workspace.tdes("synth model.tdes --set N=3 -o sup.c").run();
    workspace.write("sup.h", stale);
    gcc(&workspace, "-c sup.c").exits(1).run().complains("belongs to another supervisor");
}

#[test]
fn the_header_gives_the_model_the_tick_and_each_wait_on_a_wall_clock() {
    let model = example("line") + "require prompt: leave M[1].Busy within 2 s;";
    let workspace = Workspace::with_model(model);
    workspace.tdes("synth model.tdes -o sup.c").run();
    let header = workspace.read("sup.h");
    for words in [
        "The supervisor of model.tdes",
        "A tick lasts 500 ms.",
        "- spec B[1]",
        "- require prompt: leave M[1].Busy within 2 s; that is 4 ticks (under 2.5 s)",
        "How to call it",
    ] {
        assert!(header.contains(words), "no {words:?} in:\n{header}");
    }
}

#[test]
fn the_deployed_vehicle_keeps_every_rule_and_uses_its_freedom() {
    let workspace = Workspace::with_model(example("vehicle"));
    workspace.tdes("synth model.tdes -o sup.c").run();
    let sources = ["main.c", "plant.c"].map(|name| root().join("examples/deploy").join(name));
    gcc(&workspace, &format!("{SANITIZERS} -I. sup.c")).args(sources).run();
    let report = workspace.program(workspace.path("a.out")).run();
    report
        .says("trips on a closed road: 0\n")
        .says("most ticks in zone 4: 1\n")
        .says("most ticks away from service: 5\n")
        .says("most ticks away from the charger: 9\n");
    assert!(!report.stdout.contains(" 0 "), "something never happened: {}", report.stdout);
}

#[test]
fn the_lock_needs_no_glue_to_stay_safe_with_bouncing_switches_and_a_careless_keeper() {
    let workspace = Workspace::with_model(example("lock"));
    workspace.tdes("synth model.tdes --no-count -o sup.c").run();
    let sources =
        ["controller.c", "simulation/lock.c"].map(|it| root().join("examples/lock").join(it));
    gcc(&workspace, "-O2 -I. sup.c").args(sources).run();
    let report = workspace.shell("./a.out 3").run().stdout;
    let numbers = Vec::from_iter(report.split_whitespace().filter_map(|it| it.parse::<u32>().ok()));
    let [lockings, emergencies, 0, 0, 0, reaction] = numbers[..] else { panic!("{report}") };
    // Four scans of bounce, and then up to two ticks until the last change is seen.
    assert!(lockings > 10 && emergencies > 5 && (10..=240).contains(&reaction), "{report}");
}

#[test]
fn the_benchmark_drivers_print_a_time() {
    let workspace = Workspace::with_model(example("line"));
    workspace.tdes("synth model.tdes --set N=2 -o sup.c").run();
    for driver in ["step.c", "command.c"] {
        gcc(&workspace, "-O2 -I. sup.c").args([root().join("tests/benchmark").join(driver)]).run();
        let printed = workspace.program(workspace.path("a.out")).run().stdout;
        assert!(printed.trim().parse::<f64>().unwrap() > 0.0);
    }
}
