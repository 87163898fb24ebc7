//! Kinds of symbol, in the modeller's words and as the protocol's icons.

use lsp_types::{CompletionItemKind as CompletionIcon, SymbolKind as OutlineIcon};

use crate::check::SymbolKind;

/// The symbol's kind in the modeller's words.
pub fn noun(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Constant => "constant",
        SymbolKind::Event => "event",
        SymbolKind::Plant => "plant",
        SymbolKind::Spec => "spec",
        SymbolKind::PlantTemplate => "plant template",
        SymbolKind::SpecTemplate => "spec template",
        SymbolKind::Group => "group",
        SymbolKind::GroupTemplate => "group template",
        SymbolKind::Enum => "enum",
        SymbolKind::EnumValue => "value of an enum",
        SymbolKind::Definition => "definition",
        SymbolKind::Input => "input",
        SymbolKind::Output => "output",
        SymbolKind::Activity => "activity",
        SymbolKind::State => "state",
        SymbolKind::Variable => "variable",
        SymbolKind::Parameter => "parameter",
        SymbolKind::Counter => "counter",
        SymbolKind::Requirement => "requirement",
        SymbolKind::Cover => "cover",
    }
}

/// Every client knows the icons of the protocol's first version, 1 to 18. One of those stands in
/// for a later icon that the client has not announced. Parameters and counters are too local to list.
pub fn outline_icon(kind: SymbolKind, announced: &[OutlineIcon]) -> Option<OutlineIcon> {
    let later = |icon, stand_in| if announced.contains(&icon) { icon } else { stand_in };
    Some(match kind {
        SymbolKind::Constant => OutlineIcon::CONSTANT,
        SymbolKind::Event => later(OutlineIcon::EVENT, OutlineIcon::FUNCTION),
        SymbolKind::Plant | SymbolKind::PlantTemplate => OutlineIcon::CLASS,
        SymbolKind::Spec | SymbolKind::SpecTemplate => OutlineIcon::INTERFACE,
        SymbolKind::Group | SymbolKind::GroupTemplate => OutlineIcon::MODULE,
        SymbolKind::Enum => OutlineIcon::ENUM,
        SymbolKind::Definition | SymbolKind::Output => OutlineIcon::FIELD,
        SymbolKind::Activity | SymbolKind::State | SymbolKind::EnumValue => {
            later(OutlineIcon::ENUM_MEMBER, OutlineIcon::ENUM)
        }
        SymbolKind::Variable | SymbolKind::Input => OutlineIcon::VARIABLE,
        SymbolKind::Requirement | SymbolKind::Cover => OutlineIcon::PROPERTY,
        SymbolKind::Parameter | SymbolKind::Counter => return None,
    })
}

pub fn completion_icon(kind: SymbolKind) -> CompletionIcon {
    match kind {
        SymbolKind::Constant => CompletionIcon::CONSTANT,
        SymbolKind::Event => CompletionIcon::EVENT,
        SymbolKind::Plant | SymbolKind::PlantTemplate => CompletionIcon::CLASS,
        SymbolKind::Spec | SymbolKind::SpecTemplate => CompletionIcon::INTERFACE,
        SymbolKind::Group | SymbolKind::GroupTemplate => CompletionIcon::MODULE,
        SymbolKind::Enum => CompletionIcon::ENUM,
        SymbolKind::Activity | SymbolKind::State | SymbolKind::EnumValue => {
            CompletionIcon::ENUM_MEMBER
        }
        _ => CompletionIcon::VARIABLE,
    }
}

/// The icon, or its stand-in among the first 18, as in [`outline_icon`].
pub fn known_completion_icon(icon: CompletionIcon, announced: &[CompletionIcon]) -> CompletionIcon {
    match icon {
        _ if announced.contains(&icon) => icon,
        CompletionIcon::CONSTANT => CompletionIcon::VALUE,
        CompletionIcon::ENUM_MEMBER => CompletionIcon::ENUM,
        CompletionIcon::EVENT => CompletionIcon::FUNCTION,
        CompletionIcon::FOLDER => CompletionIcon::FILE,
        _ => icon,
    }
}
