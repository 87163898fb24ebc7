//! The supervisor as one web page, on which people try it.
//!
//! The page holds data and a script that is the same for every model. The data has two halves: the
//! [plan](plan) that generated code runs too, and an [outline](outline) of the model for people.
//! Text from the model is only in that data, and the script never reads it as markup.

mod outline;
mod plan;

use serde_json::json;

use super::code::plan::Plan;
use crate::budget::{Budget, Stop};
use crate::model::Model;
use crate::source::Sources;
use crate::synth::{Engine, Policy, Supervisor, smallest_tables};

/// ES modules, each after those that it imports. They become one, so their top-level names differ.
const SCRIPTS: [&str; 20] = [
    include_str!("script/data.js"),
    include_str!("script/expressions.js"),
    include_str!("script/supervisor.js"),
    include_str!("script/waiting.js"),
    include_str!("script/run.js"),
    include_str!("script/notation.js"),
    include_str!("script/autoplay.js"),
    include_str!("script/words.js"),
    include_str!("script/situation.js"),
    include_str!("script/dom.js"),
    include_str!("script/placement.js"),
    include_str!("script/drawing.js"),
    include_str!("script/controls.js"),
    include_str!("script/board.js"),
    include_str!("script/explanation.js"),
    include_str!("script/sidebar.js"),
    include_str!("script/chart.js"),
    include_str!("script/dialogs.js"),
    include_str!("script/keyboard.js"),
    include_str!("script/main.js"),
];

pub struct Page<'a> {
    /// The model's file name.
    pub title: &'a str,
    /// A supervisor that serves its deadlines in turn has a spec and requirements after these.
    pub written: &'a Model,
    pub sources: &'a Sources,
    pub supervisor: &'a Supervisor,
    pub engine: Engine,
    pub policy: Policy,
    /// None where they are too much work to find.
    pub rules: Option<RuleTexts>,
}

/// What synthesis added to the model, in the model's words.
pub struct RuleTexts {
    pub whole: String,
    /// One for each event.
    pub of_events: Vec<Option<String>>,
}

impl Page<'_> {
    pub fn html(&self, budget: &Budget) -> Result<String, Stop> {
        budget.enter("generating code");
        let tables = smallest_tables(self.supervisor, self.engine, budget)?;
        let plan = Plan::new(&self.supervisor.system, &tables, budget)?;
        let data = json!({
            "plan": plan::data(&plan, self.policy),
            "outline": outline::data(self, budget)?,
        });
        // Inside a script element only `<` can end the text, or begin a comment that hides its end.
        let data = data.to_string().replace('<', "\\u003c");
        let lines = SCRIPTS.iter().flat_map(|script| script.lines());
        let script = Vec::from_iter(lines.filter(|line| !line.starts_with("import "))).join("\n");
        Ok(format!(
            include_str!("page.html"),
            style = include_str!("page.css"),
            data = data,
            script = script
        ))
    }
}
