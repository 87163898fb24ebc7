//! A model with some of its specs and requirements taken out.

use super::{ComponentId, Expr, Model, Open, RequirementId, Role, Rule, StateId};

/// Something that restricts the plant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Member {
    Spec(ComponentId),
    Requirement(RequirementId),
}

impl Model {
    /// The model with only the members that `keep` accepts. The others stay in place and restrict
    /// nothing, so every id means what it did. A kept member must not read a dropped spec.
    /// An `initially` that reads one is dropped with it.
    pub fn keeping(&self, keep: impl Fn(Member) -> bool) -> Self {
        let mut model = self.clone();
        for (id, spec) in self.component_ids().zip(&mut model.components) {
            if spec.role == Role::Spec && !keep(Member::Spec(id)) {
                spec.states = vec![spec.states.swap_remove(spec.initial.index())];
                spec.states[0].marked = Expr::TRUE;
                spec.initial = StateId(0);
                spec.alphabet.clear();
                spec.edges.clear();
                for variable in std::mem::take(&mut spec.variables) {
                    let variable = &mut model.variables[variable.index()];
                    (variable.min, variable.max) = (variable.initial, variable.initial);
                }
            }
        }
        for (id, requirement) in self.requirement_ids().zip(&mut model.requirements) {
            if !keep(Member::Requirement(id)) {
                requirement.rule = Rule::Never(Expr::FALSE);
            }
        }
        let dropped = |id: ComponentId| self[id].role == Role::Spec && !keep(Member::Spec(id));
        model.first_states.open.retain(|&part| match part {
            Open::State(id) => !dropped(id),
            Open::Variable(id) => !dropped(self[id].owner),
        });
        model.first_states.conditions.retain(|condition| {
            let mut stays = true;
            condition.for_each_atom(&mut |atom| stays &= !self.owner(atom).is_some_and(dropped));
            stays
        });
        model
    }
}
