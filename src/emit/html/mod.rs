//! The supervisor as one web page, on which people try it.
//!
//! The page holds data and a script that is the same for every model. The data has the plan that
//! generated code runs too, and for people an outline of the model and the rules that synthesis added.
//! Text from the model is only in that data, and the script never reads it as markup.

mod outline;
mod plan;

use serde_json::json;

use super::code::plan::Plan;
use super::rules::Rules;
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
}

impl Page<'_> {
    /// `rules` gives None where they are too much work. It is asked last, so that a limit which it
    /// reaches costs nothing else.
    pub fn html(
        &self,
        rules: impl FnOnce() -> Result<Option<Rules>, Stop>,
        budget: &Budget,
    ) -> Result<String, Stop> {
        budget.enter("generating code");
        let tables = smallest_tables(self.supervisor, self.engine, budget)?;
        let plan = Plan::new(&self.supervisor.system, &tables, budget)?;
        let (plan, outline) = (plan::data(&plan, self.policy), outline::data(self, budget)?);
        let added = rules()?.map(|rules| {
            let of_events = Vec::from_iter(self.written.event_ids().map(|event| rules.of(event)));
            json!({ "text": rules.text(), "ofEvents": of_events })
        });
        let data = json!({ "plan": plan, "outline": outline, "added": added });
        // Inside a script element only `<` can end the text, or begin a comment that hides its end.
        let data = data.to_string().replace('<', "\\u003c");
        let script = SCRIPTS.map(without_imports).concat();
        Ok(format!(
            include_str!("page.html"),
            style = include_str!("page.css"),
            data = data,
            script = script
        ))
    }
}

/// A module's imports stand together, each from the start of a line to a `;`.
fn without_imports(module: &str) -> String {
    let (Some(first), Some(last)) = (module.find("\nimport "), module.rfind("\nimport ")) else {
        return module.into();
    };
    let (_, rest) = module[last..].split_once(';').expect("an import ends");
    [&module[..first], rest].concat()
}
