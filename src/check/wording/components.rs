//! Plants, specs, instances, variables and edges.

use super::{Quote, also_label, counted, owner_word, role_word, state_word};
use crate::check::entities::role_of;
use crate::check::index::{Symbol, SymbolKind};
use crate::check::search::Unknown;
use crate::diagnostic::{Code, Diagnostic, Label};
use crate::model::{Component, Edge, Event, Expr, Model, Role, Variable};
use crate::source::Span;
use crate::syntax::tree::{self, Instance};

/// The head of a template.
pub struct Signature<'t> {
    /// That of its instances.
    pub kind: SymbolKind,
    pub keyword: Span,
    pub name: &'t tree::IndexedName,
    pub parameters: &'t [tree::Parameter],
}

/// `comma` is a pair of arguments that could be one number with a decimal comma.
pub fn argument_count(
    instance: &Instance,
    template: &Signature,
    comma: Option<Quote>,
) -> Diagnostic {
    let wanted = template.parameters.len() as u64;
    let given = instance.arguments.len() as u64;
    let (name, arguments) = (&template.name.name.text, counted(wanted, "argument"));
    let found = Diagnostic::error(
        Code::ArgumentCount,
        format!("`{name}` takes {arguments}, but is given {given}"),
    )
    .label(instance.arguments_span, counted(given, "argument"))
    .label(template.name.span, format!("declared here with {}", counted(wanted, "parameter")));
    match comma.filter(|_| given > wanted) {
        Some(comma) => {
            let mended = comma.text.replace(',', ".");
            let found = found
                .help(format!("a decimal number takes a point, not a comma: write `{mended}`"));
            super::fix_from(found, &[&comma], comma.span, mended)
        }
        None => found.help(format!(
            "give one value for each parameter of `{}`",
            super::facts::signature(template)
        )),
    }
}

pub fn for_parameter(found: &mut Diagnostic, name: &str, span: Span) {
    found.labels.push(Label { span, message: format!("for the parameter `{name}`") });
}

pub fn not_an_instance(argument: &Quote, template: &Symbol) -> Diagnostic {
    let name = &template.name;
    Diagnostic::error(Code::WrongType, format!("`{argument}` is not an instance of `{name}`"))
        .label(argument.span, format!("an instance of `{name}` is needed here"))
        .help(format!("name one that is declared as `… = {name}(…);`"))
}

/// `written` is the kind that the instance's keyword gives it.
pub fn wrong_role((written, keyword): (SymbolKind, Span), template: &Signature) -> Diagnostic {
    let (written, real) = (owner_word(written), owner_word(template.kind));
    let name = &template.name.name.text;
    Diagnostic::error(
        Code::WrongRole,
        format!("`{name}` is a template for a {real}, not for a {written}"),
    )
    .label(keyword, format!("this makes a {written}"))
    .label(template.keyword, format!("but the template is a {real}"))
    .help(format!("write `{real}` here"))
    .fix(keyword, real)
}

pub fn wrong_state_word(keyword: Span, role: Role) -> Diagnostic {
    let message = match role {
        Role::Plant => "a plant has activities, not states",
        Role::Spec => "a spec has states, not activities",
    };
    Diagnostic::error(Code::WrongRole, message)
        .label(keyword, format!("this is inside a {}", role_word(role)))
        .help(format!("write `{}`", state_word(role)))
        .fix(keyword, state_word(role))
}

/// `dormant` is a plant that is written down but is not part of the model.
pub fn no_plant(start: Span, dormant: Option<&Symbol>) -> Diagnostic {
    let found = Diagnostic::error(Code::NoPlant, "the model has no plant");
    match dormant {
        Some(Symbol { kind: SymbolKind::PlantTemplate, name, span, .. }) => found
            .label(*span, "this is only a template")
            .help(format!("make an instance of it, as in `plant Left = {name}(…);`")),
        Some(plant) => found
            .label(plant.span, "this is in a loop whose range is empty")
            .help("widen the range of the loop"),
        None => found
            .label(start, "nothing here describes a machine")
            .help("add one, as in `plant Press { activity Idle initial marked { } }`"),
    }
}

/// `first` is the name of its first state.
pub fn no_initial(body: &tree::Component, first: Option<Span>) -> Diagnostic {
    let role = role_of(body.role);
    let (name, word) = (&body.name.name.text, state_word(role));
    let found = Diagnostic::error(
        Code::NoInitialState,
        format!("{} `{name}` has no `initial` {word}", role_word(role)),
    )
    .label(body.name.span, "where does it start?");
    match first {
        Some(first) => found
            .label(first, format!("its first {word}"))
            .help(format!("write `initial` after the name of the {word} that it starts in"))
            .fix(Span { start: first.end, ..first }, " initial"),
        None => found.help(format!("add one, as in `{word} Idle initial {{ }}`")),
    }
}

pub fn two_initials((name, role): (&str, Role), first: Span, second: Span) -> Diagnostic {
    let word = state_word(role);
    let found = Diagnostic::error(
        Code::SeveralInitialStates,
        format!("{} `{name}` has more than one `initial` {word}", role_word(role)),
    );
    if first == second {
        let help = format!("declare the initial {word} by itself, before the loop");
        return found.label(second, "every turn of the loop makes one").help(help);
    }
    found
        .label(second, "so it cannot start here as well")
        .label(first, "it starts here")
        .help(format!("keep `initial` only on the {word} that it starts in"))
        .fix(second, "")
}

/// The event as the component's own text names it, which is the same in every instance.
fn choice(model: &Model, component: &Component, edge: &Edge) -> String {
    let event = &model[edge.event].name;
    let local = event.strip_prefix(&component.name).and_then(|rest| rest.strip_prefix('.'));
    format!("`{}` from `{}`", local.unwrap_or(event), component.states[edge.source.index()].name)
}

fn describe(model: &Model, (unknown, value): (Unknown, i64)) -> String {
    match unknown {
        Unknown::Location(id) => {
            format!("`{}.{}`", model[id].name, model[id].states[value as usize].name)
        }
        Unknown::Gate(_) => unreachable!("an example leaves gates out"),
        Unknown::Variable(id) => format!("`{} == {}`", model[id].name, model[id].format(value)),
    }
}

/// The values of a state, if any matters.
pub fn example(model: &Model, values: &[(Unknown, i64)]) -> Option<String> {
    (!values.is_empty()).then(|| super::list(values.iter().map(|&value| describe(model, value))))
}

pub fn nondeterministic(
    model: &Model,
    component: &Component,
    [first, second]: [&Edge; 2],
    example: &[(Unknown, i64)],
) -> Diagnostic {
    let target = |edge: &Edge| &component.states[edge.target.index()].name;
    let message = format!("two edges can take {} at once", choice(model, component, first));
    let found = Diagnostic::error(Code::Nondeterminism, message);
    let mut found = match first.span == second.span {
        true => found.label(second.span, "this gives the same event more than one edge"),
        false => found
            .label(second.span, format!("and this to `{}`", target(second)))
            .label(first.span, format!("this leads to `{}`", target(first))),
    };
    if let Some(values) = self::example(model, example) {
        found = found.note(format!("both are possible where {values}"));
    }
    found.help(match first.guard == Expr::TRUE && second.guard == Expr::TRUE {
        true => "remove one, give each its own event, or add guards that exclude each other: `when P` and `when not P`",
        false => "make the guards exclude each other, for example by adding `and not (…)` with the other guard",
    })
}

pub fn unproven(model: &Model, component: &Component, [first, second]: [&Edge; 2]) -> Diagnostic {
    let message = format!(
        "cannot prove that the guards for {} exclude each other",
        choice(model, component, first)
    );
    let found = Diagnostic::error(Code::GuardsTooHard, message).label(second.span, "this edge");
    also_label(found, first.span, "an earlier edge for the same event")
        .note("there are too many combinations of values to try")
        .help("where one guard is `P`, write the other as `not (P) and …`, or narrow the variables' ranges")
}

pub fn no_plant_has(event: &Event, used: Span, in_spec: bool) -> Diagnostic {
    let user = if in_spec { "a spec" } else { "a requirement" };
    Diagnostic::error(
        Code::EventWithoutPlant,
        format!("{user} uses the event `{}`, but no plant has it", event.name),
    )
    .label(used, "this can never happen")
    .label(event.span, "declared here, but on no edge of a plant")
    .help("only plants make events happen: put it on an edge of one, or remove it here")
}

pub fn empty_range(span: Span, first: i64, last: i64) -> Diagnostic {
    Diagnostic::error(
        Code::BadRange,
        format!("a variable cannot have the range {first}..{last}, which is empty"),
    )
    .label(span, format!("{first} is above {last}"))
    .help("make the first value at most the second; a range includes both its ends")
}

pub fn wide_range(span: Span, first: i64, last: i64) -> Diagnostic {
    Diagnostic::error(
        Code::BadRange,
        format!("a variable cannot have the range {first}..{last}, which is too wide"),
    )
    .label(span, "past the limit of 32 bits")
    .help(format!("keep it within `{}..{}`", i32::MIN, i32::MAX))
}

pub fn initial_out_of_range(
    written: &tree::IndexedName,
    domain: &tree::Domain,
    (value, span): (i64, Span),
    variable: &Variable,
) -> Diagnostic {
    let (name, min, max) = (&written.name.text, variable.min, variable.max);
    let range = match domain {
        tree::Domain::Range(range) => range.span,
        _ => written.span,
    };
    Diagnostic::error(
        Code::InitialOutOfRange,
        format!("`{name}` starts at {value}, outside its range {min}..{max}"),
    )
    .label(span, format!("this is {value}"))
    .label(range, "the values that it can hold")
    .help(format!("start it between {min} and {max}, or widen the range"))
}

pub fn foreign_write(variable: &Quote, declared: Span, [writer, holder]: [&str; 2]) -> Diagnostic {
    Diagnostic::error(
        Code::ForeignWrite,
        format!("`{writer}` cannot write `{variable}`, which is not its own"),
    )
    .label(variable.span, "only its owner can write this")
    .label(declared, format!("it belongs to `{holder}`"))
    .help(format!("give `{holder}` an edge for the same event, and update the variable there"))
}

pub fn written_twice(name: &str, first: Span, second: Span) -> Diagnostic {
    Diagnostic::error(Code::UpdatedTwice, format!("one edge updates `{name}` twice"))
        .label(second, "updated again here")
        .label(first, "first updated here")
        .note("the updates of an edge happen together, and all read the old values")
        .help("combine them into one update")
}

pub fn plant_reads_spec(span: Span, spec: &Component) -> Diagnostic {
    Diagnostic::error(Code::PlantReadsSpec, format!("a plant cannot read the spec `{}`", spec.name))
        .label(span, "read here, inside a plant")
        .label(spec.span, "this is a spec")
        .note("a plant says what the machine can do, whatever the rules are")
        .help("state the rule outside the plant, as in `require start only when …;`")
}
