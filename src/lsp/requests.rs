//! What the server offers, and the function that answers each request.

use lsp_server::ErrorCode;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::client::{Client, FixForm};
use super::state::ServerState;
use super::{
    completion, formatting, hints, hover, navigation, outline, quick_fixes, rename, semantic_tokens,
};

pub struct ErrorReply {
    pub code: ErrorCode,
    pub message: String,
}

pub fn capabilities(client: &Client) -> Value {
    let mut offer = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {
            "openClose": true,
            "change": lsp_types::TextDocumentSyncKind::INCREMENTAL,
            "save": {"includeText": false},
        },
        "completionProvider": {"triggerCharacters": [".", ">", "\"", "/"]},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": if client.prepares_renames { json!({"prepareProvider": true}) } else { json!(true) },
        "semanticTokensProvider": {"legend": semantic_tokens::legend(), "full": true},
        "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
        "workspaceSymbolProvider": true,
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
    });
    match client.fix_form {
        Some(FixForm::Literal) => {
            offer["codeActionProvider"] = json!({"codeActionKinds": ["quickfix"]})
        }
        Some(FixForm::Command) => {
            offer["codeActionProvider"] = true.into();
            offer["executeCommandProvider"] = json!({"commands": [quick_fixes::COMMAND]});
        }
        None => {}
    }
    offer
}

impl ServerState {
    pub fn answer(&mut self, method: &str, params: Value) -> Result<Value, ErrorReply> {
        match method {
            "textDocument/codeAction" => self.call(params, quick_fixes::offer),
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
    ) -> Result<Value, ErrorReply> {
        self.try_call(params, |state, params| Ok(feature(state, params)))
    }

    /// For a feature that may refuse, with a message for the user.
    fn try_call<Params: DeserializeOwned, Reply: Serialize>(
        &self,
        params: Value,
        feature: impl Fn(&Self, Params) -> Result<Reply, String>,
    ) -> Result<Value, ErrorReply> {
        let params =
            serde_json::from_value(params).map_err(|why| failure(ErrorCode::InvalidParams, why))?;
        let reply = feature(self, params).map_err(|why| failure(ErrorCode::RequestFailed, why))?;
        serde_json::to_value(reply).map_err(|why| failure(ErrorCode::InternalError, why))
    }
}

fn failure(code: ErrorCode, why: impl ToString) -> ErrorReply {
    ErrorReply { code, message: why.to_string() }
}
