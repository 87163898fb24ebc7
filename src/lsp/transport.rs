//! Frames in and out. `lsp_server` ends the state at the first frame that it cannot read, so
//! frames are read here, and a bad one becomes an error reply.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::{Value, json};

use super::uri;
use crate::source::MAX_SOURCE_BYTES;

/// Room for the largest source with every other byte escaped.
const MAX_FRAME_BYTES: u64 = 4 * MAX_SOURCE_BYTES as u64;
const MAX_HEADER_BYTES: u64 = 1 << 16;
const LENGTH_HEADER: &str = "content-length:";

pub enum Incoming {
    Request(Request),
    Notification(Notification),
    /// The client's answer to a request of ours. None of them holds anything that we need.
    Response,
    Malformed(Malformed),
}

pub struct Malformed {
    /// Null where the frame has none that can be read.
    id: Value,
    code: ErrorCode,
    message: String,
}

fn malformed(id: Value, code: ErrorCode, message: impl Into<String>) -> Incoming {
    Incoming::Malformed(Malformed { id, code, message: message.into() })
}

/// The next frame, or `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let unreadable = |why: &str| Ok(Some(malformed(Value::Null, ErrorCode::ParseError, why)));
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = vec![];
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
        // After a frame with a wrong length, the rest of its body precedes the next header.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length else {
        return unreadable("the frame has no valid Content-Length header");
    };
    if length > MAX_FRAME_BYTES {
        return unreadable(&format!("the frame is longer than {MAX_FRAME_BYTES} bytes"));
    }
    let mut body = vec![];
    input.take(length).read_to_end(&mut body)?;
    match serde_json::from_slice(&body).or_else(|_| serde_json::from_str(&as_unicode(&body))) {
        Ok(value) => Ok(Some(classify(value))),
        Err(error) => unreadable(&format!("the frame is not JSON: {error}")),
    }
}

/// The body with U+FFFD for stray bytes and for halves of surrogate pairs, which editors pass on
/// from their buffers. Dropping such an edit would misplace every later one.
fn as_unicode(body: &[u8]) -> String {
    let text = String::from_utf8_lossy(body);
    let (mut mended, mut rest) = (String::new(), &*text);
    while let Some(start) = rest.find('\\') {
        let (before, escape) = rest.split_at(start);
        let unit = |at| u16::from_str_radix(escape.get(at..at + 6)?.strip_prefix(r"\u")?, 16).ok();
        let (written, length) = match (unit(0), unit(6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (&escape[..12], 12),
            (Some(0xD800..0xE000), _) => ("\u{fffd}", 6),
            _ if escape.starts_with(r"\\") => (r"\\", 2),
            _ => (r"\", 1),
        };
        mended.extend([before, written]);
        rest = &escape[length..];
    }
    mended + rest
}

fn classify(mut frame: Value) -> Incoming {
    let mut take = |key| frame.get_mut(key).map(Value::take);
    let (id, method, mut params) = (take("id"), take("method"), take("params").unwrap_or_default());
    let is_response = take("result").or(take("error")).is_some();
    escape_uris(&mut params);
    match (id, method) {
        (None, Some(Value::String(method))) => {
            Incoming::Notification(Notification { method, params })
        }
        (Some(id), Some(Value::String(method))) => match serde_json::from_value(id.clone()) {
            Ok(id) => Incoming::Request(Request { id, method, params }),
            Err(_) => {
                malformed(id, ErrorCode::InvalidRequest, "an id is a string or a 32-bit integer")
            }
        },
        (_, None) if is_response => Incoming::Response,
        (id, _) => malformed(
            id.unwrap_or_default(),
            ErrorCode::InvalidRequest,
            "a request is an object with a method name",
        ),
    }
}

/// Some clients leave spaces, brackets or accents in a URI, which `lsp_types` would reject.
fn escape_uris(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(escape_uris),
        Value::Object(fields) => {
            for (key, field) in fields {
                match field {
                    Value::String(text) if key == "uri" || key == "rootUri" => {
                        *text = uri::escape_stray_characters(text);
                    }
                    _ => escape_uris(field),
                }
            }
        }
        _ => {}
    }
}

pub fn write(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

impl Malformed {
    /// `lsp_server::Response` cannot carry a null id.
    pub fn reply(self) -> io::Result<()> {
        let id = if self.id.is_number() || self.id.is_string() { self.id } else { Value::Null };
        let error = json!({"code": self.code as i32, "message": self.message});
        let body = json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string();
        let mut output = io::stdout().lock();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}
