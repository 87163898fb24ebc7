//! What the client can do, and what it asked for.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::Value;

use super::uri;

const DEFAULT_ANALYSIS_TIME: Duration = Duration::from_secs(5);
const MAX_ANALYSIS_SECONDS: f64 = 86_400.0;

pub struct Client {
    /// Tightest bounds arrive late, so they can be inlay hints only where the server may ask the
    /// client to fetch those again.
    pub refreshes_inlay_hints: bool,
    pub watches_files: bool,
    pub nests_symbols: bool,
    pub reads_markdown: bool,
    /// Zero turns synthesis off.
    pub analysis_time: Duration,
    pub folders: Vec<PathBuf>,
}

impl Client {
    /// Reads the parameters of `initialize` field by field: clients are loose about the rest.
    pub fn new(params: &Value) -> Self {
        let capability = |path: &str| params.pointer(&format!("/capabilities/{path}"));
        let can = |path| capability(path) == Some(&Value::Bool(true));
        let hover_formats =
            capability("textDocument/hover/contentFormat").and_then(Value::as_array);
        let seconds = params["initializationOptions"]["analysisSeconds"].as_f64();
        let folders = params["workspaceFolders"].as_array().filter(|folders| !folders.is_empty());
        let folders = match folders {
            Some(folders) => folders.iter().map(|folder| &folder["uri"]).collect(),
            None => vec![&params["rootUri"]],
        };
        let path = |folder: &Value| uri::to_path(&folder.as_str()?.parse().ok()?);
        Self {
            refreshes_inlay_hints: can("workspace/inlayHint/refreshSupport"),
            watches_files: can("workspace/didChangeWatchedFiles/dynamicRegistration"),
            nests_symbols: can("textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            reads_markdown: hover_formats
                .is_some_and(|formats| formats.contains(&"markdown".into())),
            analysis_time: seconds.map_or(DEFAULT_ANALYSIS_TIME, |seconds| {
                Duration::from_secs_f64(seconds.clamp(0.0, MAX_ANALYSIS_SECONDS))
            }),
            folders: folders.into_iter().filter_map(path).collect(),
        }
    }
}
