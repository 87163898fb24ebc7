//! Values given with `--set`.

use crate::check::settings::Setting;
use crate::check::value::Type;
use crate::model::Enumeration;

pub fn refused(setting: &Setting, why: &str) -> String {
    format!("cannot set `{}` to `{}`: {why}", setting.name, setting.value)
}

pub fn not_a_value() -> String {
    "the value must be a constant that names nothing, such as `30`, `2s`, `true` or `[1, 2]`".into()
}

pub fn wrong_type(name: &str, declared: Type, value: Option<String>) -> String {
    let example = value.map(|value| format!(", such as `{value}`")).unwrap_or_default();
    format!("`{name}` needs {}{example}", super::types::a_type(declared))
}

pub fn not_of_enum(name: &str, names: &Enumeration) -> String {
    format!(
        "the values of `{name}` are {}",
        super::list(names.values.iter().map(|value| format!("`{value}`")))
    )
}

pub fn unknown<'a>(name: &str, near: Option<&str>, all: impl Iterator<Item = &'a str>) -> String {
    let all = super::list(all.map(|name| format!("`{name}`")));
    match near {
        Some(near) => format!("the model has no constant `{name}`; did you mean `{near}`?"),
        None if all.is_empty() => "the model declares no constants".into(),
        None => format!("the model has no constant `{name}`, only {all}"),
    }
}
