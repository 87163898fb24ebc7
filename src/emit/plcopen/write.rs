//! Writes declarations as the elements of the schema.

use super::declarations::{Configuration, File, Pou, Type, Value, Variable};

/// The types that have an element of their own. Any other, even `LTIME`, is "derived".
const ELEMENTARY: &str =
    "BOOL BYTE WORD DWORD LWORD SINT INT DINT LINT USINT UINT UDINT ULINT REAL LREAL TIME";

/// The schema demands a time of creation. A fixed one keeps the output the same on every run.
const CREATED: &str = "1970-01-01T00:00:00";

type Attributes<'a> = &'a [(&'a str, &'a str)];

pub fn project(file: &File, name: &str) -> String {
    let mut xml = Xml { text: "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n".into(), depth: 0 };
    let namespaces = [
        ("xmlns", "http://www.plcopen.org/xml/tc6_0201"),
        ("xmlns:xhtml", "http://www.w3.org/1999/xhtml"),
    ];
    xml.element("project", &namespaces, |xml| {
        xml.headers(name, &file.opening);
        xml.element("types", &[], |xml| {
            xml.element("dataTypes", &[], |xml| {
                file.types.iter().for_each(|it| xml.variable("dataType", "baseType", it));
            });
            // An import takes no header along, so the block that users call has the opening too.
            let called = file.pous.iter().rposition(|pou| pou.kind == "functionBlock");
            xml.element("pous", &[], |xml| {
                for (index, pou) in file.pous.iter().enumerate() {
                    xml.pou(pou, if Some(index) == called { &file.opening } else { &[] });
                }
            });
        });
        xml.element("instances", &[], |xml| {
            xml.element("configurations", &[], |xml| {
                file.configuration.iter().for_each(|it| xml.configuration(it));
            });
        });
    });
    xml.text
}

struct Xml {
    text: String,
    depth: usize,
}

impl Xml {
    fn headers(&mut self, name: &str, opening: &[&str]) {
        let origin = [
            ("companyName", ""),
            ("productName", "tdes"),
            ("productVersion", env!("CARGO_PKG_VERSION")),
            ("creationDateTime", CREATED),
        ];
        self.empty("fileHeader", &origin);
        self.element("contentHeader", &[("name", name)], |xml| {
            xml.line(&format!("<Comment>{}</Comment>", escaped(&prose(opening))));
            xml.element("coordinateInfo", &[], |xml| {
                for language in ["fbd", "ld", "sfc"] {
                    xml.element(language, &[], |it| it.empty("scaling", &[("x", "1"), ("y", "1")]));
                }
            });
        });
    }

    fn pou(&mut self, pou: &Pou, opening: &[&str]) {
        self.element("pou", &[("name", pou.name), ("pouType", pou.kind)], |xml| {
            xml.element("interface", &[], |xml| {
                if let Some(result) = &pou.result {
                    xml.r#type("returnType", result);
                }
                for section in &pou.sections {
                    let constant = section.constant.then_some(("constant", "true"));
                    xml.element(section.kind, constant.as_slice(), |xml| {
                        for variable in &section.variables {
                            xml.variable("variable", "type", variable);
                        }
                    });
                }
            });
            xml.element("body", &[], |xml| xml.formatted_text("ST", pou.body));
            xml.documentation(&[opening, &pou.comments].concat());
        });
    }

    fn variable(&mut self, tag: &str, type_tag: &str, variable: &Variable) {
        let mut attributes = vec![("name", variable.name)];
        attributes.extend(variable.address.map(|address| ("address", address)));
        self.element(tag, &attributes, |xml| {
            xml.r#type(type_tag, &variable.r#type);
            if let Some(value) = &variable.initial {
                xml.element("initialValue", &[], |xml| xml.value(value));
            }
            xml.documentation(&variable.comments);
        });
    }

    fn r#type(&mut self, tag: &str, r#type: &Type) {
        self.element(tag, &[], |xml| match r#type {
            Type::Named(name) if ELEMENTARY.split(' ').any(|it| it == *name) => {
                xml.empty(name, &[])
            }
            Type::Named(name) => xml.empty("derived", &[("name", name)]),
            Type::String(length) => xml.empty("string", length.map(|it| ("length", it)).as_slice()),
            Type::Array(dimensions, element) => xml.element("array", &[], |xml| {
                for [lower, upper] in dimensions {
                    xml.empty("dimension", &[("lower", lower), ("upper", upper)]);
                }
                xml.r#type("baseType", element);
            }),
        });
    }

    fn value(&mut self, value: &Value) {
        let simple = |literal| format!("<simpleValue{}/>", spelled(&[("value", literal)]));
        match value {
            Value::Literal(literal) => self.line(&simple(literal)),
            Value::Array(literals) => self.element("arrayValue", &[], |xml| {
                for literal in literals {
                    xml.line(&format!("<value>{}</value>", simple(literal)));
                }
            }),
        }
    }

    fn configuration(&mut self, it: &Configuration) {
        let task = [("name", it.task), ("interval", it.interval), ("priority", it.priority)];
        let instance = [("name", it.instance), ("typeName", it.program)];
        self.element("configuration", &[("name", it.name)], |xml| {
            xml.element("resource", &[("name", it.resource)], |xml| {
                xml.element("task", &task, |xml| xml.empty("pouInstance", &instance));
            });
            xml.documentation(&it.comments);
        });
    }

    fn documentation(&mut self, comments: &[&str]) {
        if !comments.is_empty() {
            self.formatted_text("documentation", &prose(comments));
        }
    }

    /// The schema takes any element of XHTML here, and Beremiz only `p`.
    fn formatted_text(&mut self, tag: &str, text: &str) {
        self.line(&format!("<{tag}><xhtml:p>{}</xhtml:p></{tag}>", escaped(text)));
    }

    fn element(&mut self, tag: &str, attributes: Attributes, content: impl FnOnce(&mut Self)) {
        self.line(&format!("<{tag}{}>", spelled(attributes)));
        self.depth += 1;
        content(self);
        self.depth -= 1;
        self.line(&format!("</{tag}>"));
    }

    fn empty(&mut self, tag: &str, attributes: Attributes) {
        self.line(&format!("<{tag}{}/>", spelled(attributes)));
    }

    fn line(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n("  ", self.depth).chain([line, "\n"]));
    }
}

/// The lines of the comments, without the margin that puts them under the opening `(* `.
fn prose(comments: &[&str]) -> String {
    let lines = comments.iter().flat_map(|comment| comment.trim().lines());
    Vec::from_iter(lines.map(|line| line.strip_prefix("   ").unwrap_or(line))).join("\n")
}

fn spelled(attributes: Attributes) -> String {
    let quoted = |value| escaped(value).replace('"', "&quot;");
    attributes.iter().map(|(name, value)| format!(" {name}=\"{}\"", quoted(value))).collect()
}

/// The characters that XML cannot hold at all are spelled out in Structured Text already.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
