//! The `.wmod` modules of Supremica and Waters.
//!
//! Loops and instances are expanded first. The graphs are read afterwards, because a guard may read
//! a variable or an automaton that is declared later.

mod enums;
mod environment;
mod events;
mod expression;
mod graph;
mod hazards;
mod identifiers;
mod next;
mod updates;
mod variables;

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::environment::Environment;
use self::events::Member;
use self::expression::Value;
use self::hazards::Hazard;
use super::context::{
    Context, Depth, MAX_DEPTH, Result, mistaken, repeated, undeclared, unsupported,
};
use super::conventions::leave_out_property;
use super::network::{Component, Network};
use super::prover::Prover;
use super::term::Term;
use super::text::Piece;
use super::xml::{self, Element};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::Role;
use crate::source::Span;

struct Reader<'c, 'a> {
    context: &'c mut Context<'a>,
    network: Network,
    /// Events, arrays, their parts and aliases, by qualified name.
    events: FxHashMap<String, Vec<Member>>,
    /// Constants and variables, by qualified name.
    values: FxHashMap<String, Value>,
    literals: FxHashMap<String, usize>,
    component_names: FxHashSet<String>,
    automata: FxHashMap<String, usize>,
    /// What holds wherever the expression at hand counts.
    assumed: Vec<Term>,
    hazards: Vec<Hazard>,
    /// The expression at hand is a guard, and so may read next values.
    in_guard: bool,
    /// The graph of each component, still to be read.
    graphs: Vec<(Rc<Element>, Environment)>,
    modules: FxHashMap<PathBuf, Rc<Element>>,
    /// The modules that are being instantiated, outermost first.
    instantiating: Vec<PathBuf>,
    /// Loops and instances around the element at hand.
    depth: Depth,
}

/// What an instance gives for a parameter, to be read in the environment of the instance's parent.
struct Argument<'e> {
    binding: &'e Element,
    env: &'e Environment,
}

type Arguments<'e> = Vec<Argument<'e>>;

pub fn read(file: Piece, context: &mut Context) -> Result<Network> {
    let (module, comment) = xml::parse(file, &["Module"], context)?;
    let path = context.loader.identity(context.sources.path(file.span.file));
    let mut reader = Reader {
        context,
        network: Network { comment, ..Network::default() },
        events: FxHashMap::default(),
        values: FxHashMap::default(),
        literals: FxHashMap::default(),
        component_names: FxHashSet::default(),
        automata: FxHashMap::default(),
        assumed: vec![],
        hazards: vec![],
        in_guard: false,
        graphs: vec![],
        modules: FxHashMap::default(),
        instantiating: vec![path],
        depth: Depth::default(),
    };
    reader.module(&module, &Environment::default(), None, vec![])?;
    reader.read_graphs()?;
    reader.gather_enums();
    let mut prover = Prover::default();
    reader.rule_out_hazards(&mut prover)?;
    reader.resolve_next_values(&mut prover)?;
    Ok(reader.network)
}

impl Reader<'_, '_> {
    /// Outside any `instance`, parameters take their defaults.
    fn module(
        &mut self,
        module: &Element,
        env: &Environment,
        instance: Option<Span>,
        mut arguments: Arguments,
    ) -> Result<()> {
        const LISTS: [&str; 4] =
            ["ConstantAliasList", "EventDeclList", "EventAliasList", "ComponentList"];
        if let Some(other) = module.children.iter().find(|list| !LISTS.contains(&&*list.tag)) {
            return Err(other.unknown());
        }
        let mut parameters = Vec::new();
        for tag in LISTS {
            for list in module.children.iter().filter(|list| list.tag == tag) {
                self.expand(&list.children, env, &mut |reader, item, env| {
                    let argument = take_argument(item, instance, &mut arguments, &mut parameters)?;
                    match &*item.tag {
                        "ConstantAlias" => reader.constant(item, env, argument),
                        "EventDecl" => reader.declare_event(item, env, argument),
                        "EventAlias" => reader.event_alias(item, env),
                        "VariableComponent" => reader.variable(item, env),
                        "SimpleComponent" => reader.component(item, env),
                        "Instance" => reader.instance(item, env),
                        _ => Err(item.unknown()),
                    }
                })?;
            }
        }
        let Some(Argument { binding, .. }) = arguments.first() else { return Ok(()) };
        let name = binding.required("Name")?;
        if parameters.iter().any(|parameter| parameter == name) {
            return Err(mistaken(binding.span, format!("the parameter `{name}` is bound twice")));
        }
        Err(undeclared(binding.span, "parameter", name, parameters.iter().map(String::as_str)))
    }

    fn constant(
        &mut self,
        alias: &Element,
        env: &Environment,
        given: Option<Argument>,
    ) -> Result<()> {
        let (name, body) = self.declared_name(alias, env)?;
        let value = match (given, body) {
            (Some(Argument { binding, env }), _) => self.value(&binding.exactly::<1>()?[0], env),
            (None, [wrapper]) if wrapper.tag == "ConstantAliasExpression" => {
                self.value(&wrapper.exactly::<1>()?[0], env)
            }
            (None, [expression]) => self.value(expression, env),
            (None, _) => Err(mistaken(alias.span, "a constant has exactly one value")),
        }?;
        self.define(env.qualified(&name.to_string()), value, alias.span)
    }

    fn define(&mut self, name: String, value: Value, span: Span) -> Result<()> {
        if self.values.contains_key(&name) {
            return Err(repeated(span, "name", name));
        }
        self.values.insert(name, value);
        Ok(())
    }

    fn component(&mut self, element: &Element, env: &Environment) -> Result<()> {
        let (name, body) = self.claim_component_name(element, env)?;
        let role = match element.required("Kind")? {
            "PLANT" => Role::Plant,
            "SPEC" | "SUPERVISOR" => Role::Spec,
            "PROPERTY" => {
                leave_out_property(element.span, self.context);
                return Ok(());
            }
            other => {
                let help = "synthesis takes plants, specifications and supervisors";
                return Err(unsupported(
                    element.span,
                    format!("a component of kind {other}"),
                    help,
                ));
            }
        };
        let graph = match body {
            [graph] if graph.tag == "Graph" => graph,
            [.., other] => return Err(other.unknown()),
            [] => return Err(mistaken(element.span, format!("`{name}` has no graph"))),
        };
        self.automata.insert(name.clone(), self.network.components.len());
        self.network.components.push(Component::new(name, role, element.span));
        self.graphs.push((graph.clone(), env.clone()));
        Ok(())
    }

    fn claim_component_name<'e>(
        &mut self,
        element: &'e Element,
        env: &Environment,
    ) -> Result<(String, &'e [Rc<Element>])> {
        let (name, body) = self.declared_name(element, env)?;
        let name = env.qualified(&name.to_string());
        if !self.component_names.insert(name.clone()) {
            return Err(repeated(element.span, "component", name));
        }
        Ok((name, body))
    }

    fn instance(&mut self, instance: &Element, env: &Environment) -> Result<()> {
        let (name, bindings) = self.claim_component_name(instance, env)?;
        if let Some(other) = bindings.iter().find(|binding| binding.tag != "ParameterBinding") {
            return Err(other.unknown());
        }
        // The work is quadratic, because each parameter is looked up among the bindings.
        self.context.spend(bindings.len().pow(2) / 16, instance.span)?;
        let arguments = bindings.iter().map(|binding| Argument { binding, env }).collect();
        let (identity, module) = self.load(instance)?;
        self.instantiating.push(identity);
        self.nested(instance.span, |reader| {
            reader.module(&module, &Environment::of_instance(&name), Some(instance.span), arguments)
        })?;
        self.instantiating.pop();
        Ok(())
    }

    /// The module of an instance is the file of that name beside the one that asks for it.
    fn load(&mut self, instance: &Element) -> Result<(PathBuf, Rc<Element>)> {
        let name = instance.required("ModuleName")?;
        let failure = |message: String| {
            Diagnostic::error(Code::ImportUnreadableModule, message).label(instance.span, "")
        };
        if name.contains(['/', '\\', ':']) {
            let help = "put the module in the same folder, and name it without a path";
            return Err(failure(format!("`{name}` is no name of a module")).help(help).into());
        }
        let parent = self.context.sources.path(instance.span.file);
        let paths =
            ["wmod", "WMOD"].map(|ending| parent.with_file_name(format!("{name}.{ending}")));
        let identity = self.context.loader.identity(&paths[0]);
        if self.instantiating.contains(&identity) {
            let error = failure(format!("the module `{name}` is an instance of itself"));
            return Err(error.help("write what repeats as a `foreach`").into());
        }
        if let Some(module) = self.modules.get(&identity) {
            return Ok((identity, module.clone()));
        }
        let read = |path| self.context.loader.read(path).map(|bytes| (path, bytes));
        let (path, bytes) =
            read(&paths[0]).or_else(|e| read(&paths[1]).map_err(|_| e)).map_err(|e| {
                failure(format!("cannot read `{}`: {e}", paths[0].display()))
                    .help("the module of an instance must be in the same folder")
            })?;
        let (file, text) = super::decoding::load(path, &bytes, self.context)?;
        let module = Rc::new(xml::parse(Piece::whole(file, &text), &["Module"], self.context)?.0);
        self.modules.insert(identity.clone(), module.clone());
        Ok((identity, module))
    }

    /// Instances add their depth to that of one file, so it is counted again here.
    fn nested<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth.enter(MAX_DEPTH, span)?;
        let result = read(self);
        self.depth.leave(result)
    }
}

/// Takes the argument for `item`, if it is a parameter, and adds it to `parameters`.
fn take_argument<'e>(
    item: &Element,
    instance: Option<Span>,
    arguments: &mut Arguments<'e>,
    parameters: &mut Vec<String>,
) -> Result<Option<Argument<'e>>> {
    let required = match item.attribute("Scope") {
        None | Some("LOCAL") => return Ok(None),
        Some("REQUIRED_PARAMETER") => true,
        Some("OPTIONAL_PARAMETER") => false,
        Some(other) => return Err(mistaken(item.span, format!("`{other}` is no env"))),
    };
    let name = match item.children.first() {
        Some(identifier) if item.attribute("Name").is_none() => identifier.required("Name")?,
        _ => item.required("Name")?,
    };
    parameters.push(name.to_owned());
    let given = arguments.iter().position(|given| given.binding.attribute("Name") == Some(name));
    match (given, instance) {
        (Some(index), _) => Ok(Some(arguments.remove(index))),
        (None, Some(span)) if required => {
            Err(mistaken(span, format!("this instance gives no value for the parameter `{name}`")))
        }
        (None, _) => Ok(None),
    }
}
