//! The main loop: starting and ending, notifications, and what the server sends unasked.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::PathBuf;

use crossbeam_channel::select;
use lsp_server::{ErrorCode, Notification, Request, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWatchedFilesParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, DidSaveTextDocumentParams,
    PublishDiagnosticsParams, Uri,
};
use serde_json::{Value, from_value, json};

use super::background::Background;
use super::client::Client;
use super::findings::{Depth, Hint};
use super::inbox::Inbox;
use super::requests::{self, ErrorReply};
use super::state::ServerState;
use super::threads::survive;
use super::transport::{self, Incoming};
use super::workspace::{Workspace, check_budget};
use super::{diagnostics, hints, quick_fixes, uri};
use crate::budget::Budget;

pub enum Ending {
    Orderly,
    Abrupt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    phase: Phase,
    inbox: Inbox,
    state: ServerState,
    /// Whether anything has changed since the models were checked.
    stale: bool,
    /// Files whose text is newly known to be as on disk. Their models are synthesised.
    saved: BTreeSet<PathBuf>,
    /// For each file, the version and diagnostics that the client last got.
    published: BTreeMap<Uri, (Option<i32>, Vec<lsp_types::Diagnostic>)>,
    /// The hints that the client has been told to fetch.
    hinted: Vec<Hint>,
    requests_sent: i32,
}

/// Serves one client on standard input and output.
pub fn serve() -> io::Result<Ending> {
    let (client, background) = (Client::new(&Value::Null), Background::start()?);
    let mut server = Server {
        phase: Phase::Starting,
        inbox: Inbox::open()?,
        state: ServerState { workspace: Workspace::default(), client, background },
        stale: false,
        saved: BTreeSet::new(),
        published: BTreeMap::new(),
        hinted: vec![],
        requests_sent: 0,
    };
    while let Some(incoming) = server.next_message()? {
        match incoming {
            Incoming::Notification(note) if note.method == "exit" => break,
            Incoming::Notification(note) => server.on_notification(note)?,
            Incoming::Request(request) => server.on_request(request)?,
            Incoming::Malformed(frame) => frame.reply()?,
            Incoming::Response => {}
        }
    }
    Ok(if server.phase == Phase::ShutDown { Ending::Orderly } else { Ending::Abrupt })
}

impl Server {
    /// Checks only when no message waits, so that a burst of edits is checked once.
    fn next_message(&mut self) -> io::Result<Option<Incoming>> {
        let budget = self.inbox.budget_until_edit();
        if let Some(incoming) = self.inbox.take() {
            return Ok(Some(incoming));
        }
        if self.stale {
            self.refresh(&budget)?;
        }
        loop {
            let finished = select! {
                recv(self.inbox.arrivals) -> incoming => return Ok(incoming.ok()),
                recv(self.state.background.finished) -> finished => finished,
            };
            if self.state.background.accept(finished.map_err(io::Error::other)?) && !self.stale {
                self.publish()?;
            }
        }
    }

    fn on_request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let refuse = |code, message: &str| Err(ErrorReply { code, message: message.into() });
        let reply = match (self.phase, &*method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                self.state.client = Client::new(&params);
                self.state.workspace.folders = self.state.client.folders.clone();
                let about = json!({"name": "tdes", "version": env!("CARGO_PKG_VERSION")});
                Ok(
                    json!({"capabilities": requests::capabilities(&self.state.client), "serverInfo": about}),
                )
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "initialize comes first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => {
                refuse(ErrorCode::InvalidRequest, "the server is initialized already")
            }
            (_, "shutdown") => {
                (self.phase, self.stale) = (Phase::ShutDown, false);
                self.state.background.keep_only(&[]);
                Ok(Value::Null)
            }
            _ if self.inbox.withdraws(&id) => refuse(ErrorCode::RequestCanceled, "cancelled"),
            (_, "workspace/executeCommand") => {
                match quick_fixes::edit_of(&self.state.client, params) {
                    Some(edit) => {
                        self.ask("workspace/applyEdit", json!({"edit": edit}))?;
                        Ok(Value::Null)
                    }
                    None => refuse(ErrorCode::InvalidParams, "the server offered no such command"),
                }
            }
            _ => {
                self.notice_changes_on_disk();
                if self.stale {
                    self.refresh(&check_budget())?;
                }
                survive(|| self.state.answer(&method, params))
                    .unwrap_or_else(|fault| refuse(ErrorCode::InternalError, &fault))
            }
        };
        transport::write(match reply {
            Ok(result) => Response::new_ok(id, result),
            Err(ErrorReply { code, message }) => Response::new_err(id, code as i32, message),
        })
    }

    fn on_notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        if self.phase != Phase::Serving {
            return Ok(());
        }
        if method == "initialized" && self.state.client.watches_files {
            let watch = json!({
                "id": "models",
                "method": "workspace/didChangeWatchedFiles",
                "registerOptions": {"watchers": [{"globPattern": "**/*.tdes"}]},
            });
            return self.ask("client/registerCapability", json!({"registrations": [watch]}));
        }
        match survive(|| self.apply(&method, params)) {
            Ok(Ok(())) => Ok(()),
            Ok(Err(error)) => log_error(format!("{method} has wrong parameters: {error}")),
            Err(fault) => log_error(fault),
        }
    }

    fn apply(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        let workspace = &mut self.state.workspace;
        match method {
            "textDocument/didOpen" => {
                let item = from_value::<DidOpenTextDocumentParams>(params)?.text_document;
                self.saved.insert(workspace.identity_of(&item.uri));
                self.published.remove(&item.uri);
                workspace.open(item);
            }
            "textDocument/didChange" => {
                let edit: DidChangeTextDocumentParams = from_value(params)?;
                let document = edit.text_document;
                self.saved.remove(&workspace.identity_of(&document.uri));
                workspace.edit(&document.uri, document.version, edit.content_changes);
            }
            "textDocument/didSave" => {
                let uri = from_value::<DidSaveTextDocumentParams>(params)?.text_document.uri;
                let identity = workspace.identity_of(&uri);
                // Without a watcher, this is when included files are read again.
                workspace.invalidate(&identity);
                self.saved.insert(identity);
            }
            "textDocument/didClose" => {
                let uri = from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.saved.insert(workspace.identity_of(&uri));
                workspace.close(&uri);
            }
            "workspace/didChangeWatchedFiles" => {
                for change in from_value::<DidChangeWatchedFilesParams>(params)?.changes {
                    let identity = workspace.identity_of(&change.uri);
                    if !workspace.is_open(&identity) {
                        workspace.invalidate(&identity);
                        self.saved.insert(identity);
                    }
                }
            }
            "workspace/didChangeWorkspaceFolders" => {
                let event = from_value::<DidChangeWorkspaceFoldersParams>(params)?.event;
                let removed: Vec<_> =
                    event.removed.iter().map(|old| uri::to_path(&old.uri)).collect();
                workspace.folders.retain(|folder| !removed.contains(&Some(folder.clone())));
                workspace
                    .folders
                    .extend(event.added.iter().filter_map(|new| uri::to_path(&new.uri)));
            }
            _ => return Ok(()),
        }
        self.state.background.keep_only(workspace.models());
        self.stale = true;
        Ok(())
    }

    /// Many editors watch no files, and an edit worked out from old text would damage the new.
    fn notice_changes_on_disk(&mut self) {
        for identity in self.state.workspace.changed_on_disk() {
            self.state.workspace.invalidate(&identity);
            self.saved.insert(identity);
            self.stale = true;
        }
    }

    /// Checks what has changed, sends the diagnostics, and starts exploring.
    fn refresh(&mut self, budget: &Budget) -> io::Result<()> {
        let ServerState { workspace, background, client } = &mut self.state;
        let checked = survive(|| {
            if !self.saved.is_empty() {
                workspace.search_disk();
            }
            workspace.refresh(budget)
        });
        match checked {
            Ok(Ok(())) => {}
            Ok(Err(_cancelled)) => return Ok(()),
            Err(fault) => log_error(fault)?,
        }
        self.stale = false;
        background.keep_only(workspace.models());
        let saved = std::mem::take(&mut self.saved);
        for model in workspace.models() {
            let is_saved = saved.iter().any(|identity| model.inputs.contains_key(identity));
            let synthesise = is_saved && !client.analysis_time.is_zero();
            let depth = if synthesise { Depth::Synthesis } else { Depth::Validity };
            background.request(model, depth, client.analysis_time);
        }
        self.publish()
    }

    /// Sends the diagnostics of each file whose text or diagnostics have changed.
    fn publish(&mut self) -> io::Result<()> {
        let mut current = match survive(|| diagnostics::by_file(&self.state)) {
            Ok(current) => current,
            Err(fault) => return log_error(fault),
        };
        for uri in self.published.keys() {
            current.entry(uri.clone()).or_default();
        }
        for (uri, diagnostics) in current {
            let version = self.state.workspace.document(&uri).map(|open| open.version);
            let (latest, previous) = ((version, diagnostics), self.published.remove(&uri));
            if latest != previous.unwrap_or_default() {
                let params = PublishDiagnosticsParams::new(uri.clone(), latest.1.clone(), version);
                transport::write(Notification::new(
                    "textDocument/publishDiagnostics".into(),
                    params,
                ))?;
            }
            if latest != Default::default() {
                self.published.insert(uri, latest);
            }
        }
        self.refresh_hints()
    }

    fn refresh_hints(&mut self) -> io::Result<()> {
        let models = self.state.workspace.models().iter();
        let hints: Vec<_> =
            models.flat_map(|model| hints::of_model(&self.state, model)).cloned().collect();
        if self.state.client.refreshes_inlay_hints && hints != self.hinted {
            self.hinted = hints;
            self.ask("workspace/inlayHint/refresh", Value::Null)?;
        }
        Ok(())
    }

    fn ask(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        transport::write(Request::new(self.requests_sent.into(), method.into(), params))
    }
}

fn log_error(message: String) -> io::Result<()> {
    let params = json!({"type": lsp_types::MessageType::ERROR, "message": message});
    transport::write(Notification::new("window/logMessage".into(), params))
}
