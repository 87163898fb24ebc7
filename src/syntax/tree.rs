//! The typed tree of one file. Chains are lists, so its depth is bounded by the nesting limit.

use crate::model::{Comparison, Operator};
use crate::source::Span;

/// A name in NFC and without backticks. Its span includes them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `M`, `M[i]` or `M[i][j + 1]`: what a declaration declares, and one step of a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IndexedName {
    pub name: Name,
    pub indices: Vec<Expr>,
    pub span: Span,
}

/// `go`, `Press.Idle` or `M[i].start`. The clock event is the path of the one name `tick`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    /// Never empty.
    pub segments: Vec<IndexedName>,
    pub span: Span,
}

/// An entry of a file or of a `{ }` block, from its first word to its `;` or `}`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item<Kind> {
    pub kind: Kind,
    pub span: Span,
}

/// What a file or a group holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declaration {
    /// `tick = 500 ms;`
    Tick(Expr),
    Untimed,
    MarkingFresh,
    RoundingSafe,
    Constant(Constant),
    Definition(Definition),
    Enum(Enum),
    Input(Input),
    /// `initially P.a < Q.b;`
    Initially(Expr),
    Include(Include),
    Events(Events),
    Component(Component),
    Group(Group),
    Instance(Instance),
    Requirement(Requirement),
    Cover(Cover),
    Loop(Loop<Declaration>),
    Broken(Broken),
}

/// What a plant or a spec holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Member {
    Events(Events),
    Alphabet(Vec<Path>),
    Observes(Vec<Path>),
    Variable(Variable),
    Definition(Definition),
    /// `initially Open or Shut;`
    Initially(Expr),
    State(State),
    /// `anywhere { trip -> Hurt; }`
    Anywhere(Vec<Item<Transition>>),
    Requirement(Requirement),
    Cover(Cover),
    Loop(Loop<Member>),
    Broken(Broken),
}

/// What an activity or a state holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Transition {
    Edge(Edge),
    Loop(Loop<Transition>),
    Broken(Broken),
}

/// What a rules file holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Statement {
    /// `version 1;`
    Version,
    /// `serve a, b in turn within 20 s;`
    Serve {
        deadlines: Vec<Path>,
        share: Expr,
    },
    Let {
        name: Name,
        value: Expr,
    },
    /// `allow a, b when level < 3;`
    Allow {
        events: Vec<Path>,
        condition: Expr,
    },
    /// `force when level > 2;`
    Force(Expr),
    Initially(Expr),
    Broken(Broken),
}

/// Text with a syntax error that has been reported. Nothing that follows from it should be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Broken {
    pub kind: BrokenKind,
    /// The names that it seems to declare, without their indices.
    pub names: Vec<Name>,
}

/// What a broken entry set out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BrokenKind {
    Tick,
    Constant,
    Definition,
    Enum,
    Input,
    Initially,
    Include,
    Event,
    /// A plant, a spec, a template or an instance.
    Component,
    /// A group, its template or its instance.
    Group,
    Requirement,
    Cover,
    /// `alphabet` or `observes`.
    Alphabet,
    Variable,
    /// An activity, a state or `anywhere`.
    State,
    Edge,
    /// Its names may be of any kind.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constant {
    pub name: Name,
    pub value: Expr,
}

/// `let safe = Gate.Shut;` or `output motor = Drive.Opening;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// The word `output`.
    pub output: Option<Span>,
    pub name: IndexedName,
    pub value: Expr,
}

/// `enum Mode { Auto, Manual }`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Enum {
    pub name: Name,
    /// Never empty.
    pub values: Vec<Name>,
}

/// `input door: bool = false;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    pub name: IndexedName,
    pub domain: Domain,
    pub initial: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Include {
    /// The text between the quotes, exactly.
    pub path: String,
    /// With the quotes.
    pub span: Span,
}

/// `event a, b in [1, inf] prohibitible forcible;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Events {
    pub names: Vec<IndexedName>,
    pub bounds: Option<Bounds>,
    pub prohibitible: Option<Span>,
    pub forcible: Option<Span>,
    pub internal: Option<Span>,
    pub paused_when: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub lower: Expr,
    pub upper: Expr,
    /// From `[` to `]`.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plant,
    Spec,
}

/// A plant or a spec with a body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    pub role: Role,
    /// The word `plant` or `spec`.
    pub keyword: Span,
    pub name: IndexedName,
    /// Present, if only as `()`, exactly in a template.
    pub parameters: Option<Vec<Parameter>>,
    pub members: Vec<Item<Member>>,
}

/// A group with a body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub name: IndexedName,
    /// Present, if only as `()`, exactly in a template.
    pub parameters: Option<Vec<Parameter>>,
    pub declarations: Vec<Item<Declaration>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: Name,
    pub kind: ParameterType,
    /// Of `name: type`.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ParameterType {
    Plain(ParameterKind),
    /// An enum or a template.
    Named(Path),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    Int,
    Duration,
    Bool,
    Event,
}

/// `plant Left = Machine(2 s, 3, deliver);`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// `None` for a group.
    pub role: Option<Role>,
    /// The word `plant`, `spec` or `group`.
    pub keyword: Span,
    pub name: IndexedName,
    pub template: Path,
    pub arguments: Vec<Expr>,
    /// From `(` to `)`.
    pub arguments_span: Span,
}

/// `var level: 0..size = 0;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: IndexedName,
    pub domain: Domain,
    /// `any` is a path here, since a model may declare that name.
    pub initial: Expr,
}

/// The values of a variable or an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    Bool,
    Range(Range),
    /// An enum.
    Named(Path),
}

/// `1..N`, with both ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    pub first: Expr,
    pub last: Expr,
    pub span: Span,
}

/// An activity or a state. Either word parses in either kind of component.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// `Plant` for the word `activity`, `Spec` for `state`.
    pub role: Role,
    pub keyword: Span,
    pub name: IndexedName,
    pub initial: Option<Span>,
    pub marked: Option<Span>,
    /// The condition of `marked when`.
    pub marked_when: Option<Expr>,
    pub transitions: Vec<Item<Transition>>,
}

/// `put, top_up when level < size do level += 1 -> Open;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub events: Vec<Path>,
    pub guard: Option<Expr>,
    pub updates: Vec<Update>,
    /// `None` where the edge stays.
    pub target: Option<IndexedName>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Update {
    /// A path, so that checking can explain why `Other.level` cannot be written.
    pub variable: Path,
    /// `Add` for `+=`, `Subtract` for `-=`, `None` for `=`.
    pub operator: Option<Operator>,
    pub value: Expr,
    pub span: Span,
}

/// `for i in 1..N { ... }`, whose body holds what the block around it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop<Kind> {
    pub variable: Name,
    pub range: Range,
    pub body: Vec<Item<Kind>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    pub name: Option<IndexedName>,
    pub form: Form,
    /// Only a form with a deadline has it.
    pub unless: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Never(Expr),
    Always(Expr),
    /// `held` is the duration after `for`.
    OnlyWhen {
        events: Vec<Path>,
        condition: Expr,
        held: Option<Expr>,
    },
    Hold {
        condition: Expr,
        duration: Expr,
    },
    Leave {
        condition: Expr,
        within: Within,
    },
    Reach {
        condition: Expr,
        within: Within,
        start: Start,
    },
    Response {
        responses: Vec<Path>,
        within: Within,
        triggers: Vec<Path>,
    },
}

/// When the wait of a `reach` runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Start {
    Always,
    After(Vec<Path>),
    Once,
}

/// `within 4 ticks` or `strictly within 2 s`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Within {
    pub strictly: bool,
    pub bound: Expr,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cover {
    pub name: IndexedName,
    pub condition: Expr,
    pub within: Option<Within>,
    /// It parses with or without `within`.
    pub unless: Option<Expr>,
}

/// A value of any type. Parentheses leave no node, but the span includes them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// Never negative.
    Integer(i64),
    /// `digits / 10^places`, with `places <= 18`. It parses with or without a unit.
    Decimal {
        digits: i64,
        places: u32,
    },
    Bool(bool),
    Infinity,
    Path(Path),
    /// `2 s` or `N ticks`. A unit binds tightest: `N + 1 ticks` is `N + (1 ticks)`.
    Quantity {
        amount: Box<Expr>,
        unit: Unit,
        unit_span: Span,
    },
    Negate(Box<Expr>),
    /// Folded from the left. One chain holds either `+ -` or `* / %`.
    Arithmetic(Box<Expr>, Vec<(Operator, Expr)>),
    Compare(Box<Expr>, Comparison, Box<Expr>),
    /// `a <= x < b`, in a rules file.
    Between(Box<[Expr; 3]>, [Comparison; 2]),
    /// `elapsed(go)`, in a rules file.
    Probe(Probe, Path),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    /// Two terms or more, grouped to the right.
    Implies(Vec<Expr>),
    /// `if condition then value else value`
    If(Box<[Expr; 3]>),
    /// Of two values or more.
    Min(Vec<Expr>),
    Max(Vec<Expr>),
    /// `[2, 1, 3]`, never empty. It is the whole value of a constant, or an entry of a table.
    Table(Vec<Expr>),
    Quantified(Box<Quantified>),
    /// A literal whose error has been reported, such as a number that is too large.
    Broken,
}

/// What a rule can read of a state, and a model cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Probe {
    Elapsed,
    Waited,
    Held,
    Served,
    Waiting,
    Settled,
    Turn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Ticks,
    Steps,
    /// A unit of real time, by its length in microseconds.
    Micros(u64),
}

/// `any(i in 1..N: M[i].Busy)`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quantified {
    pub quantifier: Quantifier,
    pub variable: Name,
    pub range: Range,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Any,
    All,
    Count,
}
