//! Why generated code refuses an event: a number for each reason, and the tables of the rules.

use super::bytecode::Bytecode;
use super::table::{Kind, Table};
use crate::lower::System;
use crate::model::{ComponentId, EventId, Expr, Member, Model, RequirementId, Role, Rule};

/// The name and the text of each reason that every model has. The templates know their numbers.
const GENERAL: [(&str, &str); 6] = [
    ("none", ""),
    ("impossible", "the plant cannot do it now"),
    ("early", "it is too early"),
    ("later", "a later deadline or rule could fail"),
    ("held", "a change of an input is still to be seen"),
    ("not started", "there is no first state yet"),
];
const IMPOSSIBLE: i64 = 1;

/// A PLC's `STRING` holds 80 bytes.
const LONGEST_TEXT: usize = 80;

pub struct Reason {
    /// What its constant is made from.
    pub name: String,
    pub text: String,
}

pub struct Reasons<'a> {
    model: &'a Model,
    /// Sorted. They are numbered after the general reasons.
    members: Vec<Member>,
    /// The `only when` lines of each event.
    conditions: Vec<Vec<RequirementId>>,
}

impl<'a> Reasons<'a> {
    pub fn new(model: &'a Model) -> Self {
        let specs = model.component_ids().filter(|&id| model[id].role == Role::Spec);
        // A cover without a bound refuses no move by itself, only by what would follow.
        let refuses =
            |&id: &RequirementId| !matches!(model[id].rule, Rule::Cover { bound: None, .. });
        let rules = model.requirement_ids().filter(refuses).map(Member::Requirement);
        let mut members: Vec<_> = specs.map(Member::Spec).chain(rules).collect();
        members.sort_unstable();
        let mut conditions = vec![Vec::new(); model.events.len()];
        for id in model.requirement_ids() {
            if let Rule::OnlyWhen { events, .. } = &model[id].rule {
                events.iter().for_each(|event| conditions[event.index()].push(id));
            }
        }
        Self { model, members, conditions }
    }

    /// In the order of their numbers.
    pub fn all(&self) -> Vec<Reason> {
        let general = GENERAL.map(|(name, text)| Reason { name: name.into(), text: text.into() });
        let own = self.members.iter().map(|&member| {
            let (kind, title) = match member {
                Member::Spec(id) => ("spec", self.model[id].name.as_str()),
                Member::Requirement(id) => ("rule", self.model[id].title()),
            };
            let text = match title.len() <= LONGEST_TEXT {
                true => title.to_owned(),
                false => format!("{}...", &title[..title.floor_char_boundary(LONGEST_TEXT - 3)]),
            };
            Reason { name: format!("{kind} {title}"), text }
        });
        general.into_iter().chain(own).collect()
    }

    pub fn of_rule(&self, id: RequirementId) -> i64 {
        self.number(Member::Requirement(id))
    }

    /// Why an event is refused that the component cannot follow.
    pub fn of_component(&self, id: ComponentId) -> i64 {
        if self.model[id].role == Role::Spec { self.number(Member::Spec(id)) } else { IMPOSSIBLE }
    }

    fn number(&self, member: Member) -> i64 {
        (GENERAL.len() + self.members.partition_point(|other| *other < member)) as i64
    }

    pub fn table_of_conditions() -> Table {
        Table::new(
            ("conditions", "condition"),
            "The `only when` lines of each event.",
            &[
                ("permits", Kind::Index, "the expression that must hold before the event"),
                ("reason", Kind::Index, "why it is refused otherwise"),
            ],
        )
    }

    pub fn add_conditions(&self, event: EventId, table: &mut Table, bytecode: &mut Bytecode) {
        for &id in &self.conditions[event.index()] {
            let breach = self.model.breach(id).expect("an `only when` refuses moves");
            let permits = bytecode.add(&breach.before.negated());
            table.push([permits, self.of_rule(id)], self.model[id].title());
        }
    }

    pub fn prohibitions(&self, system: &System, bytecode: &mut Bytecode) -> Table {
        let mut table = Table::new(
            ("prohibitions", "prohibition"),
            "What no move may do: enter what a `never` forbids, or end a `hold` too soon.",
            &[
                ("before", Kind::Index, "the expression that holds before such a move"),
                ("after", Kind::Index, "the one that holds after it"),
                ("reason", Kind::Index, "why it is refused"),
            ],
        );
        let is_held = |id| system.dwells.iter().any(|it| it.holds && it.requirement == id);
        for id in self.model.requirement_ids() {
            let [before, after] = match (&self.model[id].rule, self.model.breach(id)) {
                (Rule::Never(states), _) => [Expr::TRUE, states.clone()],
                (Rule::Hold { .. }, Some(breach)) if is_held(id) => [breach.before, breach.after],
                _ => continue,
            };
            let cells = [bytecode.add(&before), bytecode.add(&after), self.of_rule(id)];
            table.push(cells, self.model[id].title());
        }
        table
    }
}
