//! Both policies, from every engine and in every state that supervision reaches.

use serde_json::json;

use crate::reference::{self, Controller};
use crate::support::{Description, Dfa, Workspace, example, random};

const POLICIES: [&str; 2] = ["lazy", "eager"];
const MOST_STATES: usize = 3000;

/// The move that first finds each state after the first. States are numbered breadth first.
fn tree(automaton: &Dfa) -> Vec<(usize, &str)> {
    let mut found = vec![None; automaton.edges.len()];
    for (source, row) in automaton.edges.iter().enumerate() {
        for (event, &target) in row {
            found[target].get_or_insert((source, event.as_str()));
        }
    }
    found.into_iter().skip(1).flatten().collect()
}

/// Gives in how many states lazy commands, `choose` would differ, and eager differs from lazy.
fn judge(models: impl Iterator<Item = Description>, wanted: usize) -> [usize; 3] {
    let (workspace, mut counts) = (Workspace::empty(), [0; 3]);
    let (mut script, mut controllers, mut expected) = (String::new(), Vec::new(), Vec::new());
    for model in models.filter(|model| model.timed) {
        let supervisor = reference::supervisor(&model);
        let Some(supervisor) = supervisor.filter(|it| it.automaton.edges.len() <= MOST_STATES)
        else {
            continue;
        };
        let mut controller = Controller::new(&model, &supervisor);
        let [lazy, eager] = POLICIES.map(|policy| controller.commands(policy));
        if eager.iter().all(Option::is_none) {
            continue;
        }
        let labels = model.labels();
        for (state, command) in lazy.iter().enumerate().filter_map(|(x, it)| Some((x, (*it)?))) {
            let allowed = |event: &usize| supervisor.language.allows(state, labels[*event]);
            counts[0] += 1;
            counts[1] +=
                usize::from((0..command).filter(allowed).any(|it| controller.is_forcible(it)));
        }
        counts[2] += lazy.iter().zip(&eager).filter(|(lazy, eager)| lazy != eager).count();
        workspace.write("model.tdes", model.to_string());
        for engine in ["explicit", "symbolic", "zones"].into_iter().filter(|it| model.suits(it)) {
            for (policy, commands) in POLICIES.into_iter().zip([&lazy, &eager]) {
                let name = format!("s{}", expected.len());
                let options =
                    format!("--engine {engine} --policy {policy} --no-count -o {name}.py");
                workspace.tdes(&format!("synth model.tdes {options}")).may_warn().run();
                script += &format!("{}\n", json!([name, tree(&supervisor.automaton)]));
                expected.push((controllers.len(), engine, policy, commands.clone()));
            }
        }
        controllers.push((controller, model));
        if controllers.len() == wanted {
            break;
        }
    }
    assert_eq!(controllers.len(), wanted);
    workspace.write("commands.py", include_str!("drivers/commands.py"));
    let printed = workspace.shell("python3 commands.py").stdin(script).run().stdout;
    assert_eq!(printed.lines().count(), expected.len());
    for (line, (index, engine, policy, commands)) in printed.lines().zip(expected) {
        let (controller, model) = &mut controllers[index];
        let given: Vec<Option<usize>> = serde_json::from_str(line).unwrap();
        let bounded = model.requirements.iter().filter(|it| it.bound().is_some());
        if policy == "eager" && bounded.count() == 1 {
            for [worst, least] in controller.worst_cases(&given) {
                assert_eq!(worst, least, "the worst case, from {engine}, of\n{model}");
            }
        }
        assert_eq!(given, commands, "{policy}, from {engine}, in\n{model}");
    }
    counts
}

#[test]
fn random_models_get_the_commands_of_the_reference() {
    let counts = judge(reference::valid_models(30_000..40_000), 50);
    assert!(counts[0] > 100 && counts[1] > 10 && counts[2] > 50, "{counts:?}");
}

#[test]
fn stretched_models_get_the_commands_of_the_reference() {
    let counts = judge(reference::stretched_models(40_000..50_000), 25);
    assert!(counts[0] > 100 && counts[2] > 100, "{counts:?}");
}

#[test]
fn machines_that_take_several_commands_get_those_of_the_reference() {
    let models = (0..10_000).map(random::commanded_model).filter(reference::is_small_and_valid);
    let counts = judge(models, 50);
    assert!(counts[0] > 1000 && counts[1] > 200 && counts[2] > 1000, "{counts:?}");
}

const SAW_AND_FAN: &str = "tick = 1 s;
    event saw_on, saw_off, fan_on, fan_off in [1, inf] prohibitible forcible;
    plant Saw { activity Off initial marked { saw_on -> On; } activity On { saw_off -> Off; } }
    plant Fan { activity Off initial marked { fan_on -> On; } activity On { fan_off -> Off; } }
    require ventilate: reach Fan.On within 5 s;";

#[test]
fn a_simulation_obeys_its_policy_and_starts_nothing_else() {
    let workspace = Workspace::with_model(SAW_AND_FAN);
    for (policy, ticks) in [("lazy", 5), ("eager", 1)] {
        let simulate = || workspace.tdes("simulate model.tdes --json --policy").args([policy]);
        let trace = [vec!["tick"; ticks], vec!["fan_on"], vec!["tick"; 9 - ticks]].concat();
        assert_eq!(simulate().args(["--random", "10"]).json()["trace"], json!(trace));
        for (waited, command) in [(ticks - 1, json!(null)), (ticks, json!("fan_on"))] {
            let events = vec!["tick"; waited].join(" ");
            assert_eq!(simulate().args(["--events", &events]).json()["next_command"], command);
        }
    }
    let session = workspace.tdes("simulate model.tdes").stdin("next\ntick*5\nnext\n").run();
    session.says("There is no command").says("next command (lazy): fan_on").says("took: fan_on");
}

#[test]
fn explain_calls_only_a_command_that_helps_forced() {
    let workspace = Workspace::with_model(SAW_AND_FAN);
    let explain = |event| workspace.tdes("explain model.tdes --after tick*5 --event").args([event]);
    for (event, forced, others) in
        [("fan_on", true, json!([])), ("saw_on", false, json!(["fan_on"]))]
    {
        let report = explain(event).args(["--json"]).json();
        assert_eq!((&report["forced"], &report["alternatives"]), (&forced.into(), &others));
    }
    explain("saw_on").run().says("`saw_on` is allowed.").says("do more to allow it: fan_on");
}

#[test]
fn explain_answers_where_the_plant_can_follow_a_command_in_countless_orders() {
    let workspace = Workspace::with_model(
        "event trip, honk in [1, inf] prohibitible forcible;
         plant Main { activity On initial { trip -> Off; honk; } activity Off {} }
         for i in 1..30 {
             event drop[i] in [0, 0];
             plant Relay[i] {
                 activity Up initial { trip -> Falling; }
                 activity Falling { drop[i] -> Down; }
                 activity Down {}
             }
         }
         require leave Main.On within 2 ticks;",
    );
    let explain = |event| {
        workspace.tdes("explain model.tdes --after tick*2 --json --event").args([event]).json()
    };
    assert_eq!(explain("trip")["forced"], true);
    assert_eq!(explain("honk")["allowed"], true);
}

#[test]
fn the_eager_lift_stands_still_until_it_is_called_and_then_serves_at_once() {
    let workspace = Workspace::with_model(example("lift"));
    // The plant does each thing as late as it can. A call comes after 5 s.
    let script = "import sup\ns, ticks = sup.Supervisor(), 0\n\
        while s.activity('Door') != 'Open':\n  \
          if ticks == 50: s.step('Call[3].press')\n  \
          for event in s.next_command(), 'tick', 'Car.arrived', 'Door.opened':\n    \
            if s.step(event): break\n  \
          ticks += event == 'tick'\n  \
          assert event == 'tick' or ticks >= 50\n\
        print(ticks - 50, s.variable('Car.floor'))";
    let [lazy, eager] = POLICIES.map(|policy| {
        workspace.tdes(&format!("synth model.tdes --policy {policy} --no-count -o sup.py")).run();
        workspace.program("python3").args(["-Bc", script]).run().stdout
    });
    // Two floors of 5 s and a door of 3 s, and a tick before the second trip.
    assert_eq!(eager, "131 3\n");
    assert!(lazy.split(' ').next().unwrap().parse::<u32>().unwrap() > 600, "{lazy}");
}
