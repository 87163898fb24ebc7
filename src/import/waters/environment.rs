//! Names, and the loops and conditions that may stand in any list of a module.

use std::fmt;
use std::rc::Rc;

use super::Reader;
use super::expression::{Value, not_fixed};
use crate::import::context::{Result, damaged, unsupported};
use crate::import::term::Term;
use crate::import::xml::Element;

/// What names mean at one place: the prefix of the instance, and the values of the loop variables.
#[derive(Clone, Default)]
pub struct Environment {
    prefix: Rc<str>,
    innermost: Option<Rc<Binding>>,
}

struct Binding {
    name: String,
    value: Value,
    outer: Option<Rc<Binding>>,
}

/// As in `R[1].start[2][left]`, whose base is `R[1].start`.
pub struct Name {
    pub base: String,
    pub indices: Vec<String>,
}

type Visitor<'v, 'c, 'a> =
    dyn FnMut(&mut Reader<'c, 'a>, &Element, &Environment) -> Result<()> + 'v;

impl Environment {
    pub fn of_instance(name: &str) -> Self {
        Self { prefix: format!("{name}.").into(), innermost: None }
    }

    pub fn qualified(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }

    /// Those of the qualified names that belong to this instance, without its prefix.
    pub fn visible<'n>(&self, names: impl Iterator<Item = &'n String>) -> Vec<&'n str> {
        let mut names: Vec<&str> =
            names.filter_map(|name| name.strip_prefix(&*self.prefix)).collect();
        names.sort_unstable();
        names
    }

    pub fn loop_variable(&self, name: &str) -> Option<&Value> {
        let mut bindings = std::iter::successors(self.innermost.as_deref(), |b| b.outer.as_deref());
        bindings.find(|binding| binding.name == name).map(|binding| &binding.value)
    }

    fn with(&self, name: &str, value: Value) -> Self {
        let binding = Binding { name: name.to_owned(), value, outer: self.innermost.clone() };
        Self { prefix: self.prefix.clone(), innermost: Some(Rc::new(binding)) }
    }
}

impl Name {
    /// With a member, or with more indices if the ending has no base.
    pub fn followed_by(&self, ending: &Self) -> Self {
        match ending.base.is_empty() {
            true => Self {
                base: self.base.clone(),
                indices: [&self.indices[..], &ending.indices].concat(),
            },
            false => {
                Self { base: format!("{self}.{}", ending.base), indices: ending.indices.clone() }
            }
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.base)?;
        self.indices.iter().try_for_each(|index| write!(out, "[{index}]"))
    }
}

impl<'c, 'a> Reader<'c, 'a> {
    /// Visits the items of a list, once for each pass of the loops around them.
    pub(super) fn expand(
        &mut self,
        items: &[Rc<Element>],
        env: &Environment,
        visit: &mut Visitor<'_, 'c, 'a>,
    ) -> Result<()> {
        for item in items {
            self.context.spend(1 + env.prefix.len() / 8, item.span)?;
            if item.tag.starts_with("Foreach") {
                self.nested(item.span, |reader| reader.foreach(item, env, visit))?;
            } else if item.tag.starts_with("Conditional") {
                let (conditions, body) = head_and_body(item);
                if self.all_hold(conditions, env)? {
                    self.nested(item.span, |reader| reader.expand(body, env, visit))?;
                }
            } else if is_list(item) {
                self.nested(item.span, |reader| reader.expand(&item.children, env, visit))?;
            } else {
                visit(self, item, env)?;
            }
        }
        Ok(())
    }

    fn foreach(
        &mut self,
        item: &Element,
        env: &Environment,
        visit: &mut Visitor<'_, 'c, 'a>,
    ) -> Result<()> {
        let ([range, conditions @ ..], body) = head_and_body(item) else {
            return Err(damaged(item.span, "this loop has no range"));
        };
        let name = item.required("Name")?;
        for value in self.members(range, env)? {
            self.context.spend(name.len() / 8, item.span)?;
            let env = env.with(name, Value::of(value));
            if self.all_hold(conditions, &env)? {
                self.expand(body, &env, visit)?;
            }
        }
        Ok(())
    }

    fn all_hold(&mut self, conditions: &[Rc<Element>], env: &Environment) -> Result<bool> {
        let mut all = true;
        for condition in conditions {
            let Term::Truth(holds) = self.predicate(condition, env)? else {
                let help = "write it as the guard of an edge";
                return Err(unsupported(
                    condition.span,
                    "a condition on a list that reads a variable",
                    help,
                ));
            };
            all &= holds;
        }
        Ok(all)
    }

    /// The name of a declaration, which is an attribute or its first part, and the other parts.
    pub(super) fn declared_name<'e>(
        &mut self,
        element: &'e Element,
        env: &Environment,
    ) -> Result<(Name, &'e [Rc<Element>])> {
        match (element.attribute("Name"), &element.children[..]) {
            (Some(name), body) => {
                self.context.spend(name.len() / 8, element.span)?;
                Ok((Name { base: name.to_owned(), indices: vec![] }, body))
            }
            (None, [name, body @ ..]) if is_identifier(name) => Ok((self.name(name, env)?, body)),
            (None, _) => {
                Err(damaged(element.span, format!("this `<{}>` has no name", element.tag)))
            }
        }
    }

    pub(super) fn name(&mut self, identifier: &Element, env: &Environment) -> Result<Name> {
        match self.names(identifier, env)?.pop() {
            Some((Term::Truth(true), name)) => Ok(name),
            _ => Err(not_fixed(identifier.span)),
        }
    }

    pub(super) fn index_text(&self, value: &Term) -> String {
        match value {
            Term::Literal(literal) => self.network.literals[*literal].name.clone(),
            _ => value.constant().unwrap_or_default().to_string(),
        }
    }
}

pub fn is_identifier(element: &Element) -> bool {
    element.tag.ends_with("Identifier")
}

fn is_list(element: &Element) -> bool {
    ["ComponentList", "EventList", "EventAliasList", "EventListExpression"].contains(&&*element.tag)
}

/// The expressions of a loop or a condition, and the list that follows them.
fn head_and_body(item: &Element) -> (&[Rc<Element>], &[Rc<Element>]) {
    let list = item.children.iter().position(|child| is_list(child));
    item.children.split_at(list.unwrap_or(item.children.len()))
}
