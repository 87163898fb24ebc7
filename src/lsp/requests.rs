//! What the server offers, and the function that answers each request.

use lsp_server::ErrorCode;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::background::Background;
use super::client::Client;
use super::workspace::Workspace;
use super::{
    completion, diagnostics, formatting, hints, hover, navigation, outline, rename, semantic_tokens,
};

/// All that a feature may read.
pub struct Session {
    pub workspace: Workspace,
    pub background: Background,
    pub client: Client,
}

pub struct Failure {
    pub code: ErrorCode,
    pub message: String,
}

pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {
            "openClose": true,
            "change": lsp_types::TextDocumentSyncKind::INCREMENTAL,
            "save": {"includeText": false},
        },
        "codeActionProvider": {"codeActionKinds": ["quickfix"]},
        "completionProvider": {"triggerCharacters": [".", ">", "\"", "/"]},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": {"prepareProvider": true},
        "semanticTokensProvider": {"legend": semantic_tokens::legend(), "full": true},
        "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
        "workspaceSymbolProvider": true,
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
    })
}

impl Session {
    pub fn answer(&mut self, method: &str, params: Value) -> Result<Value, Failure> {
        match method {
            "textDocument/codeAction" => self.call(params, diagnostics::quick_fixes),
            "textDocument/completion" => self.call(params, completion::complete),
            "textDocument/definition" => self.call(params, navigation::definition),
            "textDocument/documentHighlight" => self.call(params, navigation::highlights),
            "textDocument/documentSymbol" => self.call(params, outline::document_symbols),
            "textDocument/formatting" => self.call(params, formatting::format),
            "textDocument/hover" => self.call(params, hover::hover),
            "textDocument/inlayHint" => self.call(params, hints::inlay_hints),
            "textDocument/prepareRename" => self.try_call(params, rename::prepare),
            "textDocument/references" => self.call(params, navigation::references),
            "textDocument/rename" => {
                self.workspace.search_disk();
                self.try_call(params, rename::rename)
            }
            "textDocument/semanticTokens/full" => self.call(params, semantic_tokens::classify),
            "textDocument/signatureHelp" => self.call(params, completion::signature),
            "workspace/symbol" => self.call(params, outline::workspace_symbols),
            _ => Err(failure(ErrorCode::MethodNotFound, format!("unknown method {method}"))),
        }
    }

    fn call<Params: DeserializeOwned, Reply: Serialize>(
        &self,
        params: Value,
        feature: fn(&Self, Params) -> Reply,
    ) -> Result<Value, Failure> {
        self.try_call(params, |session, params| Ok(feature(session, params)))
    }

    /// For a feature that may refuse, with a message for the user.
    fn try_call<Params: DeserializeOwned, Reply: Serialize>(
        &self,
        params: Value,
        feature: impl Fn(&Self, Params) -> Result<Reply, String>,
    ) -> Result<Value, Failure> {
        let params =
            serde_json::from_value(params).map_err(|why| failure(ErrorCode::InvalidParams, why))?;
        let reply = feature(self, params).map_err(|why| failure(ErrorCode::RequestFailed, why))?;
        serde_json::to_value(reply).map_err(|why| failure(ErrorCode::InternalError, why))
    }
}

fn failure(code: ErrorCode, why: impl ToString) -> Failure {
    Failure { code, message: why.to_string() }
}
