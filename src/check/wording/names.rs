//! Names that are unknown, repeated, of the wrong kind or in the wrong place.

use super::{LONGEST_LIST, Quote, owner_word, state_word};
use crate::check::entities::{Key, Wanted};
use crate::check::index::SymbolKind;
use crate::diagnostic::{Code, Diagnostic, Label};
use crate::model::{Event, Role};
use crate::source::Span;
use crate::syntax::quote_name;
use crate::syntax::tree::{IndexedName, Name};

/// What was probably meant by an unknown name.
pub enum Hint {
    /// A built-in type is meant.
    Keyword(&'static str),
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
        SymbolKind::PlantTemplate | SymbolKind::SpecTemplate | SymbolKind::GroupTemplate => {
            "a template"
        }
        SymbolKind::Group => "a group",
        SymbolKind::Enum => "an enum",
        SymbolKind::EnumValue => "a value of an enum",
        SymbolKind::Definition => "a definition",
        SymbolKind::Input => "an input",
        SymbolKind::Output => "an output",
        SymbolKind::Activity => "an activity",
        SymbolKind::State => "a state",
        SymbolKind::Variable => "a variable",
        SymbolKind::Parameter => "a parameter",
        SymbolKind::Counter => "a counter",
        SymbolKind::Requirement => "a requirement",
        SymbolKind::Cover => "a cover",
    }
}

/// `owner` is the kind of what it should be a member of.
fn noun(wanted: Wanted, owner: SymbolKind) -> String {
    let role = if owner == SymbolKind::Spec { Role::Spec } else { Role::Plant };
    match wanted {
        Wanted::Reading
            if matches!(owner, SymbolKind::Enum | SymbolKind::Group | SymbolKind::Input) =>
        {
            "value".into()
        }
        Wanted::Enum => "enum".into(),
        Wanted::Type => "type".into(),
        Wanted::Event => "event".into(),
        Wanted::Value => "constant or variable".into(),
        Wanted::Reading => format!("{} or variable", state_word(role)),
        Wanted::Variable => "variable".into(),
        Wanted::State => state_word(role).into(),
        Wanted::Component => "component".into(),
        Wanted::Template => "template".into(),
    }
}

fn how_to_declare(name: &str, wanted: Wanted, owner: SymbolKind) -> String {
    let (name, role) =
        (quote_name(name), if owner == SymbolKind::Spec { Role::Spec } else { Role::Plant });
    match wanted {
        Wanted::Reading if owner == SymbolKind::Group => format!("`let {name} = …;`"),
        Wanted::Enum => format!("`enum {name} {{ … }}`"),
        Wanted::Type => format!(
            "`enum {name} {{ … }}` or `plant {name}(…) {{ … }}`; the other types are `int`, `duration`, `bool` and `event`"
        ),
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
    within: Option<(&str, SymbolKind)>,
    hint: Hint,
) -> Diagnostic {
    let (name, base) = (key.text(), &key.base.text);
    let owner = within.map_or(SymbolKind::Plant, |(_, kind)| kind);
    let message = match within {
        Some((title, _)) => {
            format!("{} `{title}` has no {} `{name}`", owner_word(owner), noun(wanted, owner))
        }
        None if matches!(hint, Hint::Qualify(_)) => {
            format!("`{name}` needs the name of what it is declared in")
        }
        None => format!("unknown {} `{name}`", noun(wanted, owner)),
    };
    let label = match hint {
        Hint::Qualify(_) => "this is declared inside a component, a group or an enum",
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
        Hint::Keyword(word) => found.help(format!("write `{word}`")).fix(span, word),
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
            let declare = format!("declare it with {}", how_to_declare(base, wanted, owner));
            let members = super::list(members.iter().map(|member| format!("`{member}`")));
            found.help(if members.is_empty() {
                declare
            } else if matches!(owner, SymbolKind::Enum | SymbolKind::Input) {
                format!("choose from {members}")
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
        Wanted::Enum => "an enum",
        Wanted::Type => "a type",
    };
    let help = match (kind, wanted, example) {
        (_, _, Some(full)) => format!("write `{full}`"),
        (Plant | Spec, Wanted::Value, _) => {
            format!("name one of its states or variables, as in `{name}.Idle`")
        }
        (Plant | Spec | SymbolKind::Group, Wanted::Template, _) => {
            format!("make it a template by writing `{name}()` in its declaration")
        }
        (SymbolKind::Group, Wanted::Value, _) => {
            format!("name one of its members, as in `{name}.Gate.Shut`")
        }
        (SymbolKind::Enum, Wanted::Value, _) => format!("name one of its values, after `{name}.`"),
        (SymbolKind::Input, Wanted::Variable, _) => {
            "only the world changes an input; keep a copy in a `var`".into()
        }
        (SymbolKind::Input, Wanted::Event, _) => {
            format!(
                "name one of its changes: `{name}.rise` and `{name}.fall` for a `bool`, and else `{name}.becomes[…]`"
            )
        }
        (Plant | Spec | SymbolKind::Group, Wanted::Type, _) => {
            "a parameter's type is the template that its argument is an instance of".into()
        }
        (PlantTemplate | SpecTemplate | SymbolKind::GroupTemplate, ..) => {
            let keyword = match kind {
                PlantTemplate => "plant",
                SpecTemplate => "spec",
                _ => "group",
            };
            format!("make an instance, as in `{keyword} Left = {name}(…);`, and use its name here")
        }
        (
            Constant | Parameter | SymbolKind::Definition | SymbolKind::Output,
            Wanted::Variable,
            _,
        ) => "only a `var` can change; declare one and update that".into(),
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

pub fn known_too_late(path: &Quote) -> Diagnostic {
    Diagnostic::error(Code::NotConstant, format!("`{path}` is not known until the model has been expanded"))
        .label(path.span, "this is needed to expand it")
        .note("that goes for a `let`, and for what an instance or an indexed group declares")
        .help("declare it as a `const`, an enum or a template, outside every group or in one without parameters and indices")
}

pub fn definition_cycle(name: &str, declared: Span, read_at: Span) -> Diagnostic {
    Diagnostic::error(Code::ConstantCycle, format!("`{name}` is defined in terms of itself"))
        .label(read_at, format!("this needs the value of `{name}`"))
        .label(declared, "its definition starts here")
        .help("define it from states and variables; only a `var` can remember its own value")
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

/// It is in a loop, or else in a group.
pub fn for_the_whole_model(declaration: &Quote, in_loop: bool) -> Diagnostic {
    let (block, word) = if in_loop { ("loop", "for") } else { ("group", "group") };
    Diagnostic::error(Code::NotRepeatable, format!("`{declaration}` cannot be inside a {block}"))
        .label(declaration.span, "this applies to the whole model")
        .help(format!("move it out of the `{word}`"))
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
