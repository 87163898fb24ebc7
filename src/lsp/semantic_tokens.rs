//! Colours for names by what they mean, which no highlighting grammar can know.

use std::collections::BTreeMap;

use lsp_types::{
    Position, SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
    SemanticTokensParams,
};

use super::state::ServerState;
use crate::check::SymbolKind;

const TYPES: [(&str, &[SymbolKind]); 6] = [
    ("function", &[SymbolKind::Event]),
    (
        "type",
        &[
            SymbolKind::Plant,
            SymbolKind::Spec,
            SymbolKind::PlantTemplate,
            SymbolKind::SpecTemplate,
            SymbolKind::Group,
            SymbolKind::GroupTemplate,
            SymbolKind::Enum,
        ],
    ),
    ("enumMember", &[SymbolKind::Activity, SymbolKind::State, SymbolKind::EnumValue]),
    (
        "property",
        &[SymbolKind::Variable, SymbolKind::Input, SymbolKind::Definition, SymbolKind::Output],
    ),
    ("parameter", &[SymbolKind::Parameter]),
    ("variable", &[SymbolKind::Constant, SymbolKind::Counter]),
];

pub fn legend() -> SemanticTokensLegend {
    let token_types = TYPES.iter().map(|&(name, _)| SemanticTokenType::new(name)).collect();
    SemanticTokensLegend { token_types, token_modifiers: vec![] }
}

pub fn classify(state: &ServerState, params: SemanticTokensParams) -> Option<SemanticTokens> {
    let model = state.workspace.model_of(&params.text_document.uri)?;
    let file = model.file(&params.text_document.uri)?;
    let names: BTreeMap<_, _> = model.occurrences().filter(|(span, _)| span.file == file).collect();
    let (mut previous, mut data) = (Position::default(), vec![]);
    for (span, id) in names {
        let kind = model.symbol(id).kind;
        let Some(token_type) = TYPES.iter().position(|(_, kinds)| kinds.contains(&kind)) else {
            continue;
        };
        // A client that asks for tokens without listing any types takes them all.
        let announced = &state.client.token_types;
        if !announced.is_empty() && !announced.iter().any(|name| name == TYPES[token_type].0) {
            continue;
        }
        let range = model.range(span);
        let delta_line = range.start.line - previous.line;
        data.push(SemanticToken {
            delta_line,
            delta_start: range.start.character
                - if delta_line == 0 { previous.character } else { 0 },
            length: range.end.character - range.start.character,
            token_type: token_type as u32,
            token_modifiers_bitset: 0,
        });
        previous = range.start;
    }
    Some(SemanticTokens { result_id: None, data })
}
