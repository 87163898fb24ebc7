//! The model while it is being built. After a mistake it stays partial.

use rustc_hash::FxHashSet;

use super::scope::Scope;
use crate::model::{Model, Role};
use crate::source::Span;

pub struct ModelDraft<'t> {
    pub model: Model,
    pub origins: Origins<'t>,
    pub gaps: Gaps,
}

/// Where each event, component and requirement of the model was expanded, by its id.
#[derive(Default)]
pub struct Origins<'t> {
    pub events: Vec<Scope<'t>>,
    pub components: Vec<Scope<'t>>,
    pub requirements: Vec<Scope<'t>>,
}

/// What mistakes hide of the plants. A model is not told that it lacks what may be in a gap.
#[derive(Default)]
pub struct Gaps {
    /// A declaration with a mistake in it might be a plant.
    pub plants: bool,
    /// Places where a plant has an event, but it is not known which.
    pub plant_events: FxHashSet<Span>,
    /// Events that a misspelt name in a plant probably stands for, by where their declarations start.
    pub meant_events: FxHashSet<Span>,
}

impl ModelDraft<'_> {
    pub fn new() -> Self {
        Self { model: Model::empty(), origins: Origins::default(), gaps: Gaps::default() }
    }
}

impl Gaps {
    /// Notes that a component has some event at this place, but not which.
    pub fn note_event(&mut self, role: Option<Role>, span: Span, scope: &Scope) {
        if !scope.dormant && role == Some(Role::Plant) {
            self.plant_events.insert(span);
        }
    }
}
