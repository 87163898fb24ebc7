//! Holds a report of `verify --supervisor` against the reference's product.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::reference::Graph;
use crate::reference::ruled::{Ruled, under_rules};
use crate::support::description::{Form, Label, Requirement};
use crate::support::rules::Rules;
use crate::support::{Description, Workspace};

const MOST_STATES: usize = 3000;
pub const ENGINES: [&str; 3] = ["explicit", "symbolic", "zones"];

/// The kinds of outcome that have been judged.
pub type Seen = BTreeSet<&'static str>;

/// What runs from one first state.
struct Start {
    model: Description,
    name: BTreeSet<String>,
    graph: Graph<Ruled>,
}

/// Judges each engine's report on the rules, unless their product is too large. It says whether they hold.
pub fn judge(
    model: &Description,
    rules: &Rules,
    engines: &[&str],
    seen: &mut Seen,
) -> Option<bool> {
    let start = |closed: Description| {
        let values = model.first_values(&closed);
        let name = values
            .as_object()?
            .iter()
            .map(|(part, value)| format!("{part}={value}").replace('"', ""));
        Some(Start {
            name: name.collect(),
            graph: under_rules(&closed, rules, MOST_STATES)?,
            model: closed,
        })
    };
    let mut starts: Vec<_> = model.closed().into_iter().map(start).collect::<Option<_>>()?;
    starts.retain(|start| !start.graph.states.is_empty());
    let workspace = Workspace::with_model(model.to_string());
    workspace.write("sup.rules", rules.text(model));
    println!("{model}\n{}", rules.text(model));
    let verify = || workspace.tdes("verify model.tdes --supervisor sup.rules --json --timeout 60");
    if starts.is_empty() {
        verify().exits(1).run().complains("E0404");
        seen.insert("no first state");
        return Some(false);
    }
    let (mut holds, mut counts) = (false, BTreeSet::new());
    for engine in engines.iter().filter(|engine| model.suits(engine)) {
        let report = verify().args(["--engine", engine]).exits_any(&[0, 3]).may_warn().json();
        println!("{report}");
        let checks = report["checks"].as_array().unwrap();
        assert_eq!(checks.len(), model.requirements.len() + 2);
        checks
            .iter()
            .enumerate()
            .for_each(|(index, check)| judge_check(check, index, &starts, seen));
        holds = checks.iter().all(|check| check["holds"] == true);
        assert_eq!(report["holds"], holds);
        counts.extend(report["states"].as_str().map(String::from));
    }
    assert!(counts.len() <= 1, "the engines count {counts:?} states");
    Some(holds)
}

fn names(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|name| name.as_str().unwrap()).collect()
}

fn judge_check(check: &Value, index: usize, starts: &[Start], seen: &mut Seen) {
    let name: BTreeSet<_> =
        check["start"].as_str().unwrap_or_default().split_whitespace().map(String::from).collect();
    let failed =
        (check["holds"] == false).then(|| starts.iter().find(|start| start.name == name).unwrap());
    let mut trace = names(&check["trace"]);
    let requirement = index.checked_sub(2).map(|id| (id, &starts[0].model.requirements[id]));
    if let Some((id, deadline @ Requirement::Deadline { form, .. })) = requirement {
        let worst = starts.iter().try_fold(0, |most, it| Some(most.max(it.worst_case(id, form)?)));
        let bound = deadline.bound().unwrap();
        assert_eq!(
            (&check["worst"], failed.is_none()),
            (&json!(worst), worst.is_some_and(|it| it <= bound))
        );
        seen.insert(match (failed, worst) {
            (None, _) => "in time",
            (Some(start), Some(_)) => start.shows_late(id, form, bound, &trace),
            (Some(start), None) => start.shows_endless(id, form, &trace, &names(&check["loop"])),
        });
        return;
    }
    let is_sound = starts.iter().all(|start| start.faults(index).iter().all(Vec::is_empty));
    assert_eq!(failed.is_none(), is_sound, "{check}");
    let Some(start) = failed else { return };
    let event = match requirement {
        Some((_, Requirement::OnlyWhen(..) | Requirement::Dwell { .. })) => trace.pop(),
        _ => check["refused"].as_str(),
    };
    let faults = &start.faults(index)[start.graph.follow(&trace)];
    assert!(
        faults.iter().any(|fault| fault.map(|it| it.to_string()).as_deref() == event),
        "{check}"
    );
    seen.insert(["uncontrollable", "blocks", "breaks"][index.min(2)]);
}

impl Start {
    /// For each state, how it fails a check that is no deadline: by itself, or by an event.
    fn faults(&self, check: usize) -> Vec<Vec<Option<Label>>> {
        let Self { model, graph, .. } = self;
        let at = |state: usize| &graph.states[state].state;
        let requirement = check.checked_sub(2).map(|id| &model.requirements[id]);
        let reaches = graph.reaching(|state| match requirement {
            Some(Requirement::Task(goal)) => {
                at(state).is_marked(model) && at(state).valuation.holds(goal)
            }
            _ => at(state).is_marked(model),
        });
        let is_forcible = |label| matches!(label, Label::Event(id) if model.events[id].forcible);
        let faults = |state: usize| match requirement {
            None if check == 0 => {
                let is_unstoppable = |&label: &Label| match label {
                    Label::Tick => !graph.edges[state].iter().any(|edge| is_forcible(edge.0)),
                    Label::Event(id) => !model.events[id].prohibitible,
                    Label::Change(..) => true,
                };
                let refused =
                    at(state).eligible(model).into_iter().filter(|&it| !graph.allows(state, it));
                refused.filter(is_unstoppable).map(Some).collect()
            }
            None | Some(Requirement::Task(_)) => Vec::from_iter((!reaches[state]).then_some(None)),
            Some(Requirement::Never(states)) => {
                Vec::from_iter(at(state).valuation.holds(states).then_some(None))
            }
            Some(_) => {
                let breaks =
                    |edge: &&(Label, usize)| at(state).breaks(model, check - 2, edge.0, at(edge.1));
                graph.edges[state].iter().filter(breaks).map(|edge| Some(edge.0)).collect()
            }
        };
        (0..graph.states.len()).map(faults).collect()
    }

    fn cost(&self, label: Label) -> u32 {
        u32::from(label == Label::Tick || !self.model.timed)
    }

    /// A state gets its value once all its successors have theirs.
    fn worst_case(&self, id: usize, form: &Form) -> Option<u32> {
        let mut longest: Vec<_> =
            self.graph.states.iter().map(|at| (!at.waiting[id]).then_some(0)).collect();
        loop {
            let before = longest.clone();
            for (state, row) in self.graph.edges.iter().enumerate().rev() {
                let through = |&(label, target): &(Label, usize)| {
                    Some(
                        self.cost(label)
                            + if form.is_response(label) { 0 } else { longest[target]? },
                    )
                };
                let all: Option<Vec<_>> = row.iter().map(through).collect();
                longest[state] = longest[state].or(all.and_then(|all| all.into_iter().max()));
            }
            if longest == before {
                return longest.into_iter().try_fold(0, |most, ticks| Some(most.max(ticks?)));
            }
        }
    }

    /// Each move of the run from this state, with whether the deadline waits before it.
    fn moves(&self, id: usize, mut state: usize, run: &[&str]) -> Vec<(bool, Label)> {
        let step = |name: &&str| {
            let waits = self.graph.states[state].waiting[id];
            let label;
            (label, state) =
                *self.graph.edges[state].iter().find(|it| it.0.to_string() == *name).unwrap();
            (waits, label)
        };
        run.iter().map(step).collect()
    }

    fn shows_late(&self, id: usize, form: &Form, bound: u32, trace: &[&str]) -> &'static str {
        let moves = self.moves(id, 0, trace);
        let wait = moves.iter().rev().enumerate().take_while(|&(back, &(waits, label))| {
            waits && (back == 0 || !form.is_response(label))
        });
        assert!(
            wait.map(|(_, &(_, label))| self.cost(label)).sum::<u32>() > bound,
            "{trace:?} is in time"
        );
        "late"
    }

    fn shows_endless(
        &self,
        id: usize,
        form: &Form,
        trace: &[&str],
        cycle: &[&str],
    ) -> &'static str {
        let entry = self.graph.follow(trace);
        assert!(self.graph.states[entry].waiting[id]);
        if cycle.is_empty() {
            assert_eq!(self.graph.edges[entry], []);
            return "halts";
        }
        // A few rounds show that it can repeat, whichever counters the state holds.
        let rounds = self.moves(id, entry, &cycle.repeat(4));
        assert!(rounds.iter().all(|&(waits, label)| waits && !form.is_response(label)));
        assert_eq!(
            self.graph.states[self.graph.follow(&[trace, cycle].concat())].state,
            self.graph.states[entry].state
        );
        "circles"
    }
}
