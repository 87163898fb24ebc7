//! Names that are unknown, repeated, of the wrong kind or in the wrong place.

use super::{LONGEST_LIST, Quote, role_word, state_word};
use crate::check::entities::{Key, Wanted};
use crate::check::index::SymbolKind;
use crate::diagnostic::{Code, Diagnostic, Label};
use crate::model::{Event, Role};
use crate::source::Span;
use crate::syntax::quote_name;
use crate::syntax::tree::{IndexedName, Name};

/// What was probably meant by an unknown name.
pub enum Hint {
    /// This name, declared there unless it is a counter.
    Near(String, Option<Span>),
    /// A member of a component, by its full name.
    Qualify(String),
    /// An event that is declared there, outside the component that it was given.
    Shared(Span),
    /// The name has indices, from the first to the last of these.
    Indices(Span, String, String),
    NoIndex(Span),
    EmptyLoop(Span),
    /// Nothing is close. A component has these members of the kind.
    Declare(Vec<String>),
}

fn a_kind(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Constant => "a constant",
        SymbolKind::Event => "an event",
        SymbolKind::Plant => "a plant",
        SymbolKind::Spec => "a spec",
        SymbolKind::PlantTemplate | SymbolKind::SpecTemplate => "a template",
        SymbolKind::Activity => "an activity",
        SymbolKind::State => "a state",
        SymbolKind::Variable => "a variable",
        SymbolKind::Parameter => "a parameter",
        SymbolKind::Counter => "a counter",
        SymbolKind::Requirement => "a requirement",
        SymbolKind::Cover => "a cover",
    }
}

fn noun(wanted: Wanted, role: Role) -> String {
    match wanted {
        Wanted::Event => "event".into(),
        Wanted::Value => "constant or variable".into(),
        Wanted::Reading => format!("{} or variable", state_word(role)),
        Wanted::Variable => "variable".into(),
        Wanted::State => state_word(role).into(),
        Wanted::Component => "component".into(),
        Wanted::Template => "template".into(),
    }
}

fn how_to_declare(name: &str, wanted: Wanted, role: Role) -> String {
    let name = quote_name(name);
    match wanted {
        Wanted::Event => format!("`event {name};`"),
        Wanted::Value => format!("`const {name} = …;`"),
        Wanted::Variable => format!("`var {name}: 0..1 = 0;`"),
        Wanted::Reading | Wanted::State => format!("`{} {name} {{ … }}`", state_word(role)),
        Wanted::Component => format!("`plant {name} {{ … }}`"),
        Wanted::Template => format!("`plant {name}(…) {{ … }}`"),
    }
}

pub fn unknown(
    key: &Key,
    span: Span,
    wanted: Wanted,
    within: Option<(&str, Role)>,
    hint: Hint,
) -> Diagnostic {
    let (name, base) = (key.text(), &key.base.text);
    let role = within.map_or(Role::Plant, |(_, role)| role);
    let message = match within {
        Some((title, _)) => {
            format!("{} `{title}` has no {} `{name}`", role_word(role), noun(wanted, role))
        }
        None if matches!(hint, Hint::Qualify(_)) => {
            format!("`{name}` needs the name of its component")
        }
        None => format!("unknown {} `{name}`", noun(wanted, role)),
    };
    let label = match hint {
        Hint::Qualify(_) => "this is declared inside a component",
        Hint::Indices(..) if key.is_indexed() => "no such index",
        Hint::Indices(..) => "this needs an index",
        _ => "not declared",
    };
    let found = Diagnostic::error(Code::UnknownName, message).label(span, label);
    match hint {
        Hint::Near(near, declared) => {
            let found =
                found.help(format!("did you mean `{near}`?")).fix(key.base.span, quote_name(&near));
            declared
                .into_iter()
                .fold(found, |found, at| found.label(at, format!("`{near}` is declared here")))
        }
        Hint::Qualify(full) => found.help(format!("write `{full}`")).fix(span, full),
        Hint::Shared(declared) => found
            .label(declared, "declared outside every component")
            .help(format!("write `{name}` alone, without the component")),
        Hint::Indices(declared, first, last) => {
            let label = match first == last {
                true => format!("this declares `{first}`"),
                false => format!("the first is `{first}` and the last is `{last}`"),
            };
            found.label(declared, label).help(match key.is_indexed() {
                true => format!(
                    "use an index that `{base}` is declared with; a range includes both its ends"
                ),
                false => format!("say which one is meant, as in `{first}`"),
            })
        }
        Hint::NoIndex(declared) => found
            .label(declared, "declared without an index")
            .help(format!("write `{base}`"))
            .fix(span, quote_name(base)),
        Hint::EmptyLoop(declared) => found
            .label(declared, "declared in a loop whose range is empty")
            .help("widen the range of that loop, or move this use into it"),
        Hint::Declare(members) => {
            let declare = format!("declare it with {}", how_to_declare(base, wanted, role));
            let members = super::list(members.iter().map(|member| format!("`{member}`")));
            found.help(if members.is_empty() {
                declare
            } else {
                format!("choose from {members}, or {declare}")
            })
        }
    }
}

/// Adds a use of a name that is not declared, or only in a spelling that nothing uses.
pub fn also_used(found: &mut Diagnostic, span: Span) {
    const HINT: &str = "nothing uses the declared spelling, so the typo may be in the declaration";
    if found.fix.is_some() && !found.notes.iter().any(|note| note == HINT) {
        found.notes.push(HINT.into());
    }
    if found.labels.len() < LONGEST_LIST {
        found.labels.push(Label { span, message: "also used here".into() });
    }
}

/// `example` is a member of some component that has the name and would do.
pub fn wrong_kind(
    name: &str,
    span: Span,
    (declared, kind): (Span, SymbolKind),
    wanted: Wanted,
    example: Option<String>,
    in_component: bool,
) -> Diagnostic {
    use SymbolKind::{
        Activity, Constant, Parameter, Plant, PlantTemplate, Spec, SpecTemplate, State,
    };
    let needed = match wanted {
        Wanted::Event => "an event",
        Wanted::Value => "a value",
        Wanted::Reading => "a state or a variable",
        Wanted::Variable => "a variable",
        Wanted::State => "a state",
        Wanted::Component => "a plant or a spec",
        Wanted::Template => "a template",
    };
    let help = match (kind, wanted, example) {
        (_, _, Some(full)) => format!("write `{full}`"),
        (Plant | Spec, Wanted::Value, _) => {
            format!("name one of its states or variables, as in `{name}.Idle`")
        }
        (Plant | Spec, Wanted::Template, _) => {
            format!("make it a template by writing `{name}()` in its declaration")
        }
        (PlantTemplate | SpecTemplate, ..) => {
            let keyword = if kind == PlantTemplate { "plant" } else { "spec" };
            format!("make an instance, as in `{keyword} Left = {name}(…);`, and use its name here")
        }
        (Constant | Parameter, Wanted::Variable, _) => {
            "only a `var` can change; declare one and update that".into()
        }
        (Parameter, Wanted::Event, _) => {
            format!("a parameter is an event only inside its template, and only as `{name}: event`")
        }
        (Parameter, ..) => {
            "a parameter can be read only inside its template, by its plain name".into()
        }
        (Activity | State, Wanted::Event, _) if !in_component => format!(
            "name the event that leads to `{name}`; a deadline for a state is `require reach … within …;`"
        ),
        (Activity | State, Wanted::Event, _) => {
            format!("an edge starts with its event, as in `go -> {name};`")
        }
        (SymbolKind::Event, Wanted::Reading, _) => {
            "a condition speaks of states: name the one that this event leads to".into()
        }
        _ => format!("write the name of {needed} here"),
    };
    Diagnostic::error(
        Code::WrongKindOfName,
        format!("`{name}` is {}, but {needed} is needed here", a_kind(kind)),
    )
    .label(span, format!("not {needed}"))
    .label(declared, format!("declared here as {}", a_kind(kind)))
    .help(help)
}

pub fn too_many_dots(path: &Quote) -> Diagnostic {
    Diagnostic::error(Code::WrongKindOfName, format!("`{path}` has more than one dot"))
        .label(path.span, "only a component has members")
        .help("write `Component.member`; a name that itself holds a dot goes in backticks")
}

pub fn declared_twice(name: &str, a: (Span, SymbolKind), b: (Span, SymbolKind)) -> Diagnostic {
    let (first, second) = if a.0 <= b.0 { (a, b) } else { (b, a) };
    let found = Diagnostic::error(Code::DeclaredTwice, format!("`{name}` is declared twice"));
    if first.0 == second.0 {
        let base = name.split('[').next().unwrap_or(name);
        return found
            .label(second.0, "declared again in a later turn of the loop")
            .help(format!("give it an index that differs in each turn, as in `{base}[i]`, or move it out of the loop"));
    }
    found
        .label(second.0, format!("declared again here, as {}", a_kind(second.1)))
        .label(first.0, format!("first declared here, as {}", a_kind(first.1)))
        .help("rename or remove one of them")
}

pub fn print_alike(event: &Event, earlier: Span) -> Diagnostic {
    Diagnostic::error(
        Code::EventsPrintAlike,
        format!("two events would both print as `{}`", event.name),
    )
    .label(event.span, "and so does this")
    .label(earlier, "this has that name")
    .note("an event that is declared inside a component takes the component's name and a dot")
    .help("rename one of them")
}

pub fn event_named_tick(span: Span) -> Diagnostic {
    Diagnostic::error(Code::EventNamedTick, "an event cannot be named `tick`")
        .label(span, "this is the name of the clock")
        .help("choose another name; the clock's own `tick` needs no declaration")
}

pub fn in_a_loop(declaration: &Quote) -> Diagnostic {
    Diagnostic::error(Code::NotRepeatable, format!("`{declaration}` cannot be inside a loop"))
        .label(declaration.span, "this applies to the whole model")
        .help("move it out of the `for`")
}

pub fn indexed_template(name: &IndexedName) -> Diagnostic {
    let indices = Span { start: name.name.span.end, ..name.span };
    Diagnostic::error(
        Code::NotRepeatable,
        format!("the template `{}` cannot have an index", name.name.text),
    )
    .label(indices, "only its instances can")
    .help(format!("remove the index, and write instances such as `M[i] = {}(…);`", name.name.text))
    .fix(indices, "")
}

pub fn constant_cycle(cycle: &[&Name], read_at: Span) -> Diagnostic {
    let first = &cycle[0].text;
    let found = Diagnostic::error(
        Code::ConstantCycle,
        format!("the constant `{first}` is defined in terms of itself"),
    )
    .label(read_at, format!("this needs the value of `{first}`"))
    .label(cycle[0].span, "its definition starts here");
    if cycle.len() == 1 {
        return found.help(format!("define `{first}` from numbers and other constants"));
    }
    let steps = cycle.iter().map(|name| format!("`{}`", name.text)).collect();
    found
        .note(format!("each needs the next: {}", super::cycle(steps)))
        .help("give one of them a value of its own")
}
