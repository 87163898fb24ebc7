//! Reads the declarations that the templates write. Keywords are in capitals there.

use super::declarations::{Configuration, File, Pou, Section, Type, Value, Variable};
use super::tokens::Tokens;

pub fn file(text: &str) -> File<'_> {
    let tokens = &mut Tokens::new(text);
    let mut file = File { opening: tokens.comments(), ..File::default() };
    loop {
        match tokens.take() {
            "" => return file,
            "TYPE" => file.types.extend(variables(tokens, "END_TYPE")),
            "FUNCTION" => file.pous.push(pou(tokens, "function", "END_FUNCTION")),
            "FUNCTION_BLOCK" => file.pous.push(pou(tokens, "functionBlock", "END_FUNCTION_BLOCK")),
            "PROGRAM" => file.pous.push(pou(tokens, "program", "END_PROGRAM")),
            "CONFIGURATION" => file.configuration = Some(configuration(tokens)),
            other => panic!("a template begins a declaration with {other}"),
        }
    }
}

fn pou<'a>(tokens: &mut Tokens<'a>, kind: &'static str, end: &str) -> Pou<'a> {
    let name = tokens.take();
    let result = tokens.accept(":").then(|| r#type(tokens));
    let comments = tokens.comments();
    let sections = std::iter::from_fn(|| section(tokens)).collect();
    let body = tokens.text_until(end).trim_start_matches('\n');
    Pou { name, kind, result, sections, body, comments }
}

fn section<'a>(tokens: &mut Tokens<'a>) -> Option<Section<'a>> {
    let kind = match tokens.peek() {
        "VAR" => "localVars",
        "VAR_INPUT" => "inputVars",
        "VAR_OUTPUT" => "outputVars",
        "VAR_IN_OUT" => "inOutVars",
        other if other.starts_with("VAR_") => panic!("a template has a section {other}"),
        _ => return None,
    };
    tokens.take();
    let constant = tokens.accept("CONSTANT");
    Some(Section { kind, constant, variables: variables(tokens, "END_VAR") })
}

fn variables<'a>(tokens: &mut Tokens<'a>, end: &str) -> Vec<Variable<'a>> {
    std::iter::from_fn(|| (!tokens.accept(end)).then(|| variable(tokens))).collect()
}

/// Its comments are those above it, those among its values, and the one beside it.
fn variable<'a>(tokens: &mut Tokens<'a>) -> Variable<'a> {
    let name = tokens.take();
    let address = tokens.accept("AT").then(|| tokens.take());
    tokens.expect(":");
    let r#type = r#type(tokens);
    let initial = tokens.accept(":=").then(|| match tokens.take() {
        "[" => Value::Array(list(tokens, Tokens::take)),
        literal => Value::Literal(literal),
    });
    tokens.expect(";");
    Variable { name, address, r#type, initial, comments: tokens.comments() }
}

fn r#type<'a>(tokens: &mut Tokens<'a>) -> Type<'a> {
    match tokens.take() {
        "ARRAY" => {
            tokens.expect("[");
            let dimensions = list(tokens, |tokens| [tokens.take(), after(tokens, "..")]);
            tokens.expect("OF");
            Type::Array(dimensions, r#type(tokens).into())
        }
        "STRING" => {
            let brackets = [("[", "]"), ("(", ")")].into_iter().find(|it| tokens.accept(it.0));
            Type::String(brackets.map(|(_, close)| {
                let length = tokens.take();
                tokens.expect(close);
                length
            }))
        }
        name => Type::Named(name),
    }
}

fn configuration<'a>(tokens: &mut Tokens<'a>) -> Configuration<'a> {
    let name = tokens.take();
    let resource = after(tokens, "RESOURCE");
    let task = after(tokens, "ON PLC TASK");
    let interval = after(tokens, "( INTERVAL :=");
    let priority = after(tokens, ", PRIORITY :=");
    let instance = after(tokens, ") ; PROGRAM");
    let program = after(tokens, &format!("WITH {task} :"));
    tokens.expect("; END_RESOURCE END_CONFIGURATION");
    let comments = tokens.comments();
    Configuration { name, resource, task, interval, priority, instance, program, comments }
}

/// Items between commas, and the bracket that closes them.
fn list<'a, T>(tokens: &mut Tokens<'a>, item: impl Fn(&mut Tokens<'a>) -> T) -> Vec<T> {
    let mut items = vec![item(tokens)];
    while tokens.accept(",") {
        items.push(item(tokens));
    }
    tokens.expect("]");
    items
}

/// The token that follows the expected ones.
fn after<'a>(tokens: &mut Tokens<'a>, expected: &str) -> &'a str {
    tokens.expect(expected);
    tokens.take()
}
