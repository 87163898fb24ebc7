//! An editor's side of the protocol. Files go by their names in the workspace.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use super::text;
use crate::support::Workspace;

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);
pub const MODEL: &str = "model.tdes";

pub struct Client {
    pub disk: Workspace,
    pub server: Child,
    inbox: Receiver<Value>,
    buffers: BTreeMap<String, String>,
    published: BTreeMap<String, Vec<Value>>,
    /// The methods that the server has called, in order.
    pub calls: Vec<String>,
    /// The parameters of the server's latest call of each method.
    pub latest: BTreeMap<String, Value>,
    serial: i32,
}

impl Client {
    pub fn uninitialized(disk: Workspace) -> Self {
        let mut command = disk.tdes("lsp --stdio").command();
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, inbox) = channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                if let Some(complete) = header.strip_suffix("\r\n\r\n") {
                    let mut body = vec![0; complete["Content-Length: ".len()..].parse().unwrap()];
                    output.read_exact(&mut body).unwrap();
                    drop(sender.send(serde_json::from_slice(&body).unwrap()));
                    header.clear();
                }
            }
        });
        let (buffers, published, latest) = Default::default();
        Self { disk, server, inbox, buffers, published, calls: vec![], latest, serial: 0 }
    }

    /// `params` holds what `initialize` is sent besides the root folder.
    pub fn start(disk: Workspace, mut params: Value) -> Self {
        let mut client = Self::uninitialized(disk);
        params["rootUri"] = client.uri("").into();
        client.ask("initialize", params);
        client.notify("initialized", json!({}));
        client
    }

    /// A client with the usual capabilities, over these files.
    pub fn over(files: &[(&str, &str)]) -> Self {
        let disk = Workspace::empty();
        for (name, text) in files {
            disk.write(name, text);
        }
        Self::start(disk, json!({"capabilities": usual_capabilities()}))
    }

    /// A client with the usual capabilities that has opened `model.tdes`.
    pub fn editing(text: &str) -> Self {
        let mut client = Self::over(&[(MODEL, text)]);
        client.open(MODEL, text);
        client
    }

    pub fn uri(&self, name: &str) -> String {
        if name.starts_with("untitled:") {
            return name.into();
        }
        let escape = |byte: u8| match byte as char {
            plain @ ('a'..='z' | 'A'..='Z' | '0'..='9' | '/' | '.' | '-' | '_') => {
                plain.to_string()
            }
            _ => format!("%{byte:02X}"),
        };
        let path: String = self.disk.path(name).to_str().unwrap().bytes().map(escape).collect();
        format!("file://{path}")
    }

    pub fn text(&self, name: &str) -> String {
        self.buffers.get(name).cloned().unwrap_or_else(|| self.disk.read(name))
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_frame(&mut self, body: &[u8]) {
        self.send_bytes(&frame(body));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        let message = json!({"jsonrpc": "2.0", "method": method, "params": params});
        self.send_frame(message.to_string().as_bytes());
    }

    /// The next reply, whatever its id.
    pub fn reply(&mut self) -> Value {
        loop {
            if let Some(reply) = self.receive() {
                return reply;
            }
        }
    }

    /// Takes one message, and gives it back if it is a reply.
    fn receive(&mut self) -> Option<Value> {
        let message = self.inbox.recv_timeout(PATIENCE);
        let message = message.unwrap_or_else(|why| panic!("{why}, after {:#?}", self.published));
        assert!(!message.to_string().contains("internal error"), "{message}\n{:?}", self.buffers);
        let Some(method) = message["method"].as_str() else { return Some(message) };
        self.calls.push(method.into());
        self.latest.insert(method.into(), message["params"].clone());
        if method == "textDocument/publishDiagnostics" {
            let (uri, list) = (&message["params"]["uri"], &message["params"]["diagnostics"]);
            self.published.insert(uri.as_str()?.into(), list.as_array()?.clone());
        } else if !message["id"].is_null() {
            self.send_frame(json!({"id": message["id"], "result": null}).to_string().as_bytes());
        }
        None
    }

    /// The whole reply.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.serial += 1;
        let message =
            json!({"jsonrpc": "2.0", "id": self.serial, "method": method, "params": params});
        self.send_frame(message.to_string().as_bytes());
        let reply = self.reply();
        assert_eq!(reply["id"], self.serial, "{reply}");
        reply
    }

    /// The result of a request that must succeed.
    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let reply = self.request(method, params);
        reply.get("result").unwrap_or_else(|| panic!("{reply}")).clone()
    }

    pub fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    /// The parameters for the position of the `|` in a piece of a file.
    #[track_caller]
    pub fn at(&self, name: &str, piece: &str) -> Value {
        let position = text::cursor(&self.text(name), piece);
        json!({"textDocument": {"uri": self.uri(name)}, "position": position})
    }

    #[track_caller]
    pub fn ask_at(&mut self, feature: &str, name: &str, piece: &str) -> Value {
        self.ask(&format!("textDocument/{feature}"), self.at(name, piece))
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.into(), text.into());
        let item = json!({"uri": self.uri(name), "languageId": "tdes", "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn open_saved(&mut self, name: &str) {
        self.open(name, &self.disk.read(name));
    }

    /// Sends an incremental edit of the first occurrence.
    #[track_caller]
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let text = self.text(name);
        let start = text.find(old).unwrap();
        let [start, end] = [start, start + old.len()].map(|offset| text::position(&text, offset));
        let change = json!({"range": {"start": start, "end": end}, "text": new});
        self.change(name, text.replacen(old, new, 1), change);
    }

    pub fn set_text(&mut self, name: &str, text: &str) {
        self.change(name, text.into(), json!({"text": text}));
    }

    fn change(&mut self, name: &str, text: String, change: Value) {
        self.buffers.insert(name.into(), text);
        self.serial += 1;
        let document = json!({"uri": self.uri(name), "version": self.serial});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
    }

    pub fn save(&mut self, name: &str) {
        self.disk.write(name, self.text(name));
        self.notify("textDocument/didSave", self.document(name));
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", self.document(name));
    }

    /// As they stand once the server has checked all that it was sent.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.ask("workspace/symbol", json!({"query": "no such name"}));
        self.published.get(&self.uri(name)).cloned().unwrap_or_default()
    }

    /// The underlined text of each diagnostic.
    pub fn underlined(&mut self, name: &str) -> Vec<String> {
        let text = self.text(name);
        self.diagnostics(name)
            .iter()
            .map(|found| text::slice(&text, &found["range"]).into())
            .collect()
    }

    /// Waits for the background to publish diagnostics that hold the words, and gives those.
    pub fn await_diagnostics(&mut self, name: &str, words: &str) -> Vec<Value> {
        loop {
            let mut found = self.diagnostics(name);
            found.retain(|diagnostic| diagnostic["message"].as_str().unwrap().contains(words));
            if !found.is_empty() {
                return found;
            }
            self.receive();
        }
    }

    /// Waits until the server has called the method, and forgets all its calls so far.
    pub fn await_call(&mut self, method: &str) {
        while !self.calls.iter().any(|call| call == method) {
            self.receive();
        }
        self.calls.clear();
    }

    /// The text of a file after a workspace edit.
    pub fn edited(&self, name: &str, edit: &Value) -> String {
        text::apply(&self.text(name), edit["changes"].get(self.uri(name)).unwrap_or(&json!([])))
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.kill());
        drop(self.server.wait());
    }
}

/// What nearly every editor announces.
fn usual_capabilities() -> Value {
    json!({"textDocument": {
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
        "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1]}},
    }})
}

pub fn frame(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

/// One text field of each entry of a list.
pub fn fields<'a>(list: &'a Value, name: &str) -> Vec<&'a str> {
    list.as_array().into_iter().flatten().map(|entry| entry[name].as_str().unwrap()).collect()
}

pub const OVEN: &str = "event finish in [1, 2];
plant Öfen {
    activity Idle initial marked { finish -> Busy; }
    /* 🔥 */ activity Busy { finish -> Idle; }
}
";
