//! What the client can do, and what it asked for.

use std::path::PathBuf;
use std::time::Duration;

use lsp_types::{CompletionItemKind, DiagnosticTag, MarkupKind, SymbolKind};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::uri;

const DEFAULT_ANALYSIS_TIME: Duration = Duration::from_secs(5);
const MAX_ANALYSIS_SECONDS: f64 = 86_400.0;

/// The server sends nothing that the protocol makes optional unless a field here allows it.
pub struct Client {
    /// Tightest bounds arrive late, so they can be inlay hints only where the server may ask the
    /// client to fetch those again.
    pub refreshes_inlay_hints: bool,
    pub watches_files: bool,
    pub nests_symbols: bool,
    pub prefers_markdown: bool,
    pub prepares_renames: bool,
    pub shows_related_places: bool,
    pub diagnostic_tags: Vec<DiagnosticTag>,
    /// None for a client that can take a quick fix in neither form.
    pub fix_form: Option<FixForm>,
    pub reads_preferred_fixes: bool,
    pub outline_icons: Vec<SymbolKind>,
    /// For the search through the workspace's symbols.
    pub search_icons: Vec<SymbolKind>,
    pub completion_icons: Vec<CompletionItemKind>,
    /// The types of semantic token.
    pub token_types: Vec<String>,
    /// Zero turns synthesis off.
    pub analysis_time: Duration,
    pub folders: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FixForm {
    /// A code action that holds its edit.
    Literal,
    /// A command, which the client sends back for the server to answer with the edit.
    Command,
}

impl Client {
    /// Reads the parameters of `initialize` field by field: clients are loose about the rest.
    pub fn new(params: &Value) -> Self {
        let capability = |path: &str| params.pointer(&format!("/capabilities/{path}"));
        let can = |path| capability(path) == Some(&Value::Bool(true));
        let hover_formats: Vec<MarkupKind> = list(capability("textDocument/hover/contentFormat"));
        let has = |path| capability(path).is_some_and(Value::is_object);
        let fix_form = if has("textDocument/codeAction/codeActionLiteralSupport") {
            Some(FixForm::Literal)
        } else {
            can("workspace/applyEdit").then_some(FixForm::Command)
        };
        let seconds = params["initializationOptions"]["analysisSeconds"].as_f64();
        let folders = params["workspaceFolders"].as_array().filter(|folders| !folders.is_empty());
        let folders = match folders {
            Some(folders) => folders.iter().map(|folder| &folder["uri"]).collect(),
            None => vec![&params["rootUri"]],
        };
        let path = |folder: &Value| uri::to_path(&folder.as_str()?.parse().ok()?);
        Self {
            refreshes_inlay_hints: has("textDocument/inlayHint")
                && can("workspace/inlayHint/refreshSupport"),
            watches_files: can("workspace/didChangeWatchedFiles/dynamicRegistration"),
            nests_symbols: can("textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            prefers_markdown: hover_formats.first() == Some(&MarkupKind::Markdown),
            prepares_renames: can("textDocument/rename/prepareSupport"),
            shows_related_places: can("textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_tags: list(capability(
                "textDocument/publishDiagnostics/tagSupport/valueSet",
            )),
            fix_form,
            reads_preferred_fixes: can("textDocument/codeAction/isPreferredSupport"),
            outline_icons: list(capability("textDocument/documentSymbol/symbolKind/valueSet")),
            search_icons: list(capability("workspace/symbol/symbolKind/valueSet")),
            completion_icons: list(capability(
                "textDocument/completion/completionItemKind/valueSet",
            )),
            token_types: list(capability("textDocument/semanticTokens/tokenTypes")),
            analysis_time: seconds.map_or(DEFAULT_ANALYSIS_TIME, |seconds| {
                Duration::from_secs_f64(seconds.clamp(0.0, MAX_ANALYSIS_SECONDS))
            }),
            folders: folders.into_iter().filter_map(path).collect(),
        }
    }
}

/// The entries of an array that can be read. A newer client may list others.
fn list<T: DeserializeOwned>(array: Option<&Value>) -> Vec<T> {
    let entries = array.and_then(Value::as_array).into_iter().flatten();
    entries.filter_map(|entry| T::deserialize(entry).ok()).collect()
}
