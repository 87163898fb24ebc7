//! Writes Waters modules from short descriptions.

use std::fmt;

/// An expression in prefix form, as in `(< (+ x 1) 3)`. `([] a i)` is `a[i]`, `(. a b)` is `a.b`
/// and `({} A B)` is an enumeration.
#[derive(Clone, Debug)]
pub struct Expression {
    pub head: String,
    pub parts: Vec<Expression>,
}

impl Expression {
    /// The expressions that follow each other in the text.
    pub fn list(text: &str) -> Vec<Self> {
        let mut open: Vec<Vec<Self>> = vec![vec![]];
        for word in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
            let finished = match word {
                "(" => {
                    open.push(vec![]);
                    continue;
                }
                ")" => {
                    let mut parts = open.pop().unwrap();
                    Self { head: parts.remove(0).head, parts }
                }
                _ => Self { head: word.into(), parts: vec![] },
            };
            open.last_mut().unwrap().push(finished);
        }
        open.remove(0)
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let head = self.head.replace('&', "&amp;").replace('<', "&lt;");
        let (tag, attribute, parts) = match (head.as_str(), &self.parts[..]) {
            (_, []) if head.parse::<i64>().is_ok() => {
                ("IntConstant", format!("Value='{head}'"), &[][..])
            }
            (_, parts @ []) => ("SimpleIdentifier", format!("Name='{head}'"), parts),
            ("[]", [name, indices @ ..]) => {
                ("IndexedIdentifier", format!("Name='{}'", name.head), indices)
            }
            (".", parts) => ("QualifiedIdentifier", String::new(), parts),
            ("{}", parts) => ("EnumSetExpression", String::new(), parts),
            (_, parts) if head.starts_with('\\') => {
                ("FunctionCallExpression", format!("FunctionName='{head}'"), parts)
            }
            (_, parts @ [_]) => ("UnaryExpression", format!("Operator=\"{head}\""), parts),
            (_, parts) => ("BinaryExpression", format!("Operator='{head}'"), parts),
        };
        write!(out, "<{tag} {attribute}>")?;
        parts.iter().try_for_each(|part| write!(out, "{part}"))?;
        write!(out, "</{tag}>")
    }
}

/// Text that is XML already passes as it is.
pub fn xml(expressions: &str) -> String {
    if expressions.starts_with('<') {
        return expressions.into();
    }
    Expression::list(expressions).iter().map(ToString::to_string).collect()
}

/// Line 2 holds the declarations, and each component has a line from 3 on.
pub fn module(declarations: &str, components: &[String]) -> String {
    format!(
        "<Module xmlns='http://waters.sourceforge.net/xsd/module' Name='m'>\n\
         {declarations}<ComponentList>\n{}\n</ComponentList></Module>\n",
        components.join("\n")
    )
}

pub fn events(controllable: &str, uncontrollable: &str) -> String {
    let declare = |kind, names: &str| -> String {
        let one = |name| format!("<EventDecl Kind='{kind}' Name='{name}'/>");
        names.split_whitespace().map(one).collect()
    };
    let lists = declare("CONTROLLABLE", controllable) + &declare("UNCONTROLLABLE", uncontrollable);
    format!("<EventDeclList>{lists}</EventDeclList>")
}

/// The first node is initial. A node is a name and its propositions, as in `Idle :accepting`.
pub fn component(kind: &str, name: &str, nodes: &[&str], edges: &[String]) -> String {
    let node = |(index, node): (usize, &&str)| match node.split_once(' ').unwrap_or((node, "")) {
        _ if node.starts_with('<') => node.to_string(),
        (name, marks) => format!(
            "<SimpleNode Name='{name}' Initial='{}'><EventList>{}</EventList></SimpleNode>",
            index == 0,
            xml(marks)
        ),
    };
    format!(
        "<SimpleComponent Kind='{kind}'>{}<Graph><NodeList>{}</NodeList><EdgeList>{}</EdgeList>\
         </Graph></SimpleComponent>",
        xml(name),
        nodes.iter().enumerate().map(node).collect::<String>(),
        edges.concat()
    )
}

pub fn edge(source: &str, labels: &str, target: &str) -> String {
    guarded(source, labels, "", "", target)
}

pub fn guarded(source: &str, labels: &str, guards: &str, actions: &str, target: &str) -> String {
    let [labels, guards, actions] = [labels, guards, actions].map(xml);
    format!(
        "<Edge Source='{source}' Target='{target}'><LabelBlock>{labels}</LabelBlock>\
         <GuardActionBlock><Guards>{guards}</Guards><Actions>{actions}</Actions></GuardActionBlock></Edge>"
    )
}

/// Each marking is a proposition and a predicate, as in `:accepting (== x 0)`.
pub fn variable(name: &str, range: &str, initial: &str, markings: &[&str]) -> String {
    let marking = |marking: &&str| format!("<VariableMarking>{}</VariableMarking>", xml(marking));
    format!(
        "<VariableComponent Name='{name}'><VariableRange>{}</VariableRange>\
         <VariableInitial>{}</VariableInitial>{}</VariableComponent>",
        xml(range),
        xml(initial),
        markings.iter().map(marking).collect::<String>()
    )
}

/// `kind` is `Component`, `Event` or `EventAlias`. A guard may follow the range.
pub fn foreach(kind: &str, name: &str, range: &str, body: &str) -> String {
    let (range, body) = (xml(range), xml(body));
    format!("<Foreach{kind} Name='{name}'>{range}<{kind}List>{body}</{kind}List></Foreach{kind}>")
}

pub fn instance(name: &str, module: &str, bindings: &[(&str, &str)]) -> String {
    let binding = |(name, value): &(&str, &str)| {
        format!("<ParameterBinding Name='{name}'>{}</ParameterBinding>", xml(value))
    };
    let bindings: String = bindings.iter().map(binding).collect();
    format!("<Instance ModuleName='{module}'>{}{bindings}</Instance>", xml(name))
}
