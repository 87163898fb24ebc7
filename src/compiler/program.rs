//! A valid model, and the means to work on it.

use std::sync::Arc;

use crate::budget::Budget;
use crate::check::Setting;
use crate::model::Model;
use crate::source::{FileId, Sources};
use crate::synth::{Engine, Policy};

/// A model that has passed every check, with the engine and the limits for work on it.
/// Clones share the model.
#[derive(Clone)]
pub struct Program {
    model: Arc<Model>,
    sources: Arc<Sources>,
    pub(super) settings: Arc<[Setting]>,
    pub engine: Engine,
    pub budget: Budget,
    /// Which commands its generated code and its simulations give.
    pub policy: Policy,
    /// The process ends with the next answer, so what was explored for it need not be freed.
    pub exiting: bool,
}

impl Program {
    pub(super) fn new(
        model: Arc<Model>,
        sources: Arc<Sources>,
        settings: Arc<[Setting]>,
        engine: Engine,
        budget: Budget,
    ) -> Self {
        Self { model, sources, settings, engine, budget, policy: Policy::default(), exiting: false }
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The name of the outermost file, without its folder.
    pub fn file_name(&self) -> String {
        let path = self.sources.path(FileId::default());
        path.file_name().unwrap_or_default().to_string_lossy().into()
    }

    pub(super) fn about(&self, model: &Arc<Model>) -> Self {
        Self { model: model.clone(), ..self.clone() }
    }

    pub(super) fn with_sources(&self, sources: Sources) -> Self {
        Self { sources: sources.into(), ..self.clone() }
    }

    /// The same program under other limits.
    pub fn within(&self, budget: &Budget) -> Self {
        Self { budget: budget.clone(), ..self.clone() }
    }
}
