//! Makes valid URIs of what clients send. Some leave a `%`, a bracket, a space or an accent raw.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode;
use serde_json::Value;
use tower_lsp::jsonrpc::Request;
use tower_lsp::ls_types::Uri;

use super::uri;

#[derive(Default)]
pub struct Mender {
    /// The URI of each open document, by the client's spelling. What a spelling means depends on
    /// the disk, and must not change while the document is open.
    open: HashMap<String, String>,
}

impl Mender {
    pub fn mend(&mut self, request: Request) -> Request {
        let (method, id, parameters) = request.into_parts();
        let mut builder = Request::build(method.clone());
        if let Some(mut parameters) = parameters {
            let document =
                |parameters: &Value| Some(parameters["textDocument"]["uri"].as_str()?.to_owned());
            let spelled = document(&parameters);
            self.mend_within(&mut parameters);
            match (&*method, spelled.zip(document(&parameters))) {
                ("textDocument/didOpen", Some((spelled, valid))) => {
                    self.open.insert(spelled, valid);
                }
                ("textDocument/didClose", Some((spelled, _))) => {
                    self.open.remove(&spelled);
                }
                _ => {}
            }
            builder = builder.params(parameters);
        }
        match id {
            Some(id) => builder.id(id).finish(),
            None => builder.finish(),
        }
    }

    fn mend_within(&self, value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| self.mend_within(item)),
            Value::Object(fields) => {
                for (name, field) in fields {
                    match field {
                        Value::String(spelled) if name == "uri" || name == "rootUri" => {
                            let known = self.open.get(spelled).cloned();
                            *spelled = known.unwrap_or_else(|| mended(spelled));
                        }
                        _ => self.mend_within(field),
                    }
                }
            }
            _ => {}
        }
    }
}

fn mended(spelled: &str) -> String {
    let valid = match spelled.parse::<Uri>() {
        Ok(_) => spelled.to_owned(),
        Err(_) => with_escapes(spelled),
    };
    let Ok(parsed) = valid.parse() else {
        return valid;
    };
    let path = uri::path(&parsed);
    if !valid.contains('%') || path.is_relative() || path.exists() {
        return valid;
    }
    // `%3a1.sls` may be `:1.sls`, or the very name of a file. Only the disk can tell.
    match on_disk(&path) {
        found if found == path => valid,
        found => uri::reference(&found),
    }
}

/// Escapes each byte that may not stand in the path of a URI. Escapes that are there already stay.
fn with_escapes(spelled: &str) -> String {
    let bytes = spelled.as_bytes();
    let starts_escape = |at: usize| {
        let digits = bytes.get(at + 1..at + 3);
        digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
    };
    let escape = |(at, &byte): (usize, &u8)| {
        let is_allowed = byte.is_ascii_alphanumeric() || b"-._~!$&'()*+,;=:@/".contains(&byte);
        if is_allowed || (byte == b'%' && starts_escape(at)) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    bytes.iter().enumerate().map(escape).collect()
}

/// In place of each part of the path that does not exist, the name beside it that decodes to it.
fn on_disk(decoded: &Path) -> PathBuf {
    let mut found = PathBuf::new();
    for part in decoded {
        let decodes_to_part = |name: &std::ffi::OsString| {
            percent_decode(name.as_encoded_bytes()).eq(part.as_encoded_bytes().iter().copied())
        };
        let mut name = part.to_owned();
        if !found.join(part).exists() {
            let entries = fs::read_dir(&found).into_iter().flatten().flatten();
            let names = entries.map(|entry| entry.file_name());
            name = names.filter(decodes_to_part).min().unwrap_or(name);
        }
        found.push(name);
    }
    found
}
