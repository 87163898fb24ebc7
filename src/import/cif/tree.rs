//! A CIF file as it is written.

use std::rc::Rc;

use crate::model::Role;
use crate::source::Span;

/// Without the `$` that sets it apart from a keyword.
#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Path {
    pub start: Start,
    pub names: Vec<String>,
    pub span: Span,
}

/// Where the first name of a path is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    Outward,
    /// `.x`: in the enclosing definition, or without one at the top.
    Definition,
    /// `^x`
    Top,
}

/// The comments of a statement.
#[derive(Debug, Default)]
pub struct Comments {
    /// An empty line comes before them.
    pub gap: bool,
    /// `None` is an empty line.
    pub before: Vec<Option<String>>,
    /// On the line where the statement ends.
    pub after: Option<String>,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub comments: Comments,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Imports(Vec<Name>),
    Namespace(Path),
    Component(Component),
    Instance(Instance),
    Function(Name),
    Types(Vec<(Name, Type)>),
    Enum(Name, Vec<Name>),
    Events(EventSort, Vec<Name>),
    Values(ValueSort, Type, Vec<(Name, Given)>),
    Continuous,
    Equations(Vec<(Name, Expr)>),
    Initial(Vec<Expr>),
    Marked(Vec<Expr>),
    Invariants(Option<Role>, Vec<Invariant>),
    Alphabet(Vec<Path>),
    Monitor(Vec<Path>),
    Location(Option<Name>, Vec<Statement>),
    Edge(Edge),
    /// Only its comments count.
    Nothing,
}

#[derive(Debug)]
pub struct Component {
    pub name: Name,
    pub shape: Shape,
    /// Only a definition has them.
    pub parameters: Option<Vec<Parameter>>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Group,
    Automaton(Option<Role>),
}

#[derive(Debug)]
pub struct Instance {
    pub name: Name,
    pub definition: Path,
    pub arguments: Vec<Expr>,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Name,
    pub sort: Rc<ParameterSort>,
}

#[derive(Debug)]
pub enum ParameterSort {
    Event,
    Algebraic(Type),
    Location,
    Component(Path),
}

#[derive(Clone, Copy, Debug)]
pub struct EventSort {
    pub controllable: Option<bool>,
    pub is_channel: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueSort {
    Constant,
    Algebraic,
    Input,
    Discrete,
}

/// What follows the name in the declaration of a constant or a variable.
#[derive(Debug)]
pub enum Given {
    Nothing,
    Value(Expr),
    OneOf(Expr),
    Any,
}

#[derive(Debug)]
pub struct Invariant {
    pub name: Option<Name>,
    /// The events that need the condition. A state invariant has none.
    pub events: Vec<Path>,
    pub condition: Expr,
}

#[derive(Debug)]
pub struct Edge {
    pub labels: Vec<(Path, Usage)>,
    pub guards: Vec<Expr>,
    pub updates: Vec<Update>,
    pub target: Option<Name>,
}

#[derive(Debug)]
pub enum Usage {
    Synchronise,
    Send(Option<Expr>),
    Receive,
}

#[derive(Debug)]
pub enum Update {
    Assign(Expr, Expr),
    /// The first branch whose conditions hold. An `else` has none.
    Branches(Vec<(Vec<Expr>, Vec<Update>)>),
}

#[derive(Debug)]
pub enum Type {
    Bool,
    Int(Option<Box<[Expr; 2]>>),
    Real,
    Named(Path),
    /// A list or a set of these, or a dictionary with these as its values.
    Collection(Box<Type>),
    Tuple(Vec<(Vec<Name>, Type)>),
    Other,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Truth(bool),
    Int(i32),
    Real(f64),
    Text(String),
    Path(Path),
    /// `?`
    Received,
    Derivative,
    Prefixed(String, Box<Expr>),
    /// With the name of the type.
    Cast(String, Box<Expr>),
    /// Operators of one precedence, from the left.
    Chain(Box<Expr>, Vec<(String, Expr)>),
    List(Vec<Expr>),
    Set(Vec<Expr>),
    Tuple(Vec<Expr>),
    Dictionary(Vec<(Expr, Expr)>),
    If(Vec<(Vec<Expr>, Expr)>, Box<Expr>),
    /// An `else` has no key.
    Switch(Box<Expr>, Vec<(Option<Expr>, Expr)>),
    Index(Box<Expr>, Box<Expr>),
    Slice(Box<Expr>, [Option<Box<Expr>>; 2]),
    Call(Box<Expr>, Vec<Expr>),
}

impl Path {
    /// Its name, if it is nothing more.
    pub fn word(&self) -> Option<&str> {
        match (self.start, &self.names[..]) {
            (Start::Outward, [word]) => Some(word),
            _ => None,
        }
    }
}

impl Comments {
    pub fn lines(&self) -> impl Iterator<Item = &String> {
        self.before.iter().flatten().chain(&self.after)
    }
}

impl Component {
    pub fn group(name: Name, body: Vec<Statement>) -> Self {
        Self { name, shape: Shape::Group, parameters: None, body }
    }

    /// Each location, with its name and its statements.
    pub fn locations(&self) -> impl Iterator<Item = (&Statement, Option<&Name>, &[Statement])> {
        self.body.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Location(name, body) => Some((statement, name.as_ref(), &body[..])),
            _ => None,
        })
    }
}
