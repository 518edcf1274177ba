//! A small LSP client, which keeps its own copy of each open text.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::ls_types::Uri;

use crate::project::{Project, list};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Client {
    pub process: Child,
    root: PathBuf,
    inbox: Receiver<Value>,
    last_id: u64,
    /// The version and the text, by name.
    pub open: BTreeMap<String, (i64, String)>,
    /// The server's notifications and requests so far.
    pub log: Vec<Value>,
    /// The responses that nobody has asked for yet.
    pub responses: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub configuration: Value,
}

impl Client {
    pub fn spawn(project: &Project) -> Client {
        let mut command = project.command();
        let mut process = command
            .args(["lsp", "--stdio"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, inbox) = channel();
        let output = BufReader::new(process.stdout.take().unwrap());
        std::thread::spawn(move || read_messages(output, &sender));
        let (last_id, open, log, responses, configuration) = Default::default();
        Client {
            process,
            root: project.root.clone(),
            inbox,
            last_id,
            open,
            log,
            responses,
            configuration,
        }
    }

    /// With the capabilities of a modern editor.
    pub fn start(project: &Project) -> Client {
        let mut client = Client::spawn(project);
        client.initialize(json!({ "capabilities": { "textDocument": {
            "definition": { "linkSupport": true },
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] } },
        } } }));
        client
    }

    /// The project is the workspace unless the parameters say otherwise. Gives the server's
    /// capabilities.
    pub fn initialize(&mut self, mut parameters: Value) -> Value {
        parameters["capabilities"]["experimental"] = json!({ "statusNotification": true });
        if parameters.get("rootUri").is_none() {
            parameters["rootUri"] = self.uri("").into();
        }
        let welcome = self.request("initialize", parameters);
        self.notify("initialized", json!({}));
        welcome["capabilities"].clone()
    }

    /// A name that starts with a scheme is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.starts_with("untitled:") {
            name.to_owned()
        } else {
            Uri::from_file_path(self.root.join(name))
                .unwrap()
                .to_string()
        }
    }

    pub fn name(&self, uri: &Value) -> String {
        let uri: Uri = uri.as_str().unwrap().parse().unwrap();
        let path = uri.to_file_path().unwrap();
        path.strip_prefix(&self.root)
            .unwrap_or(&path)
            .to_str()
            .unwrap()
            .replace('\\', "/")
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.process
            .stdin
            .as_mut()
            .unwrap()
            .write_all(bytes)
            .unwrap();
    }

    pub fn write_body(&mut self, body: &[u8]) {
        self.write(
            &[
                format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(),
                body,
            ]
            .concat(),
        );
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.write_body(message.to_string().as_bytes());
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({ "method": method, "params": parameters }));
    }

    pub fn begin(&mut self, method: &str, parameters: Value) -> Value {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": parameters }));
        self.last_id.into()
    }

    pub fn response(&mut self, id: &Value) -> Value {
        let index = self.until(|client| {
            client
                .responses
                .iter()
                .position(|response| response["id"] == *id)
        });
        self.responses.remove(index)
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.begin(method, parameters);
        let response = self.response(&id);
        response
            .get("result")
            .unwrap_or_else(|| panic!("{method} failed: {response}"))
            .clone()
    }

    pub fn error(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.begin(method, parameters);
        self.response(&id)["error"].clone()
    }

    /// Takes in messages until there is something to give.
    pub fn until<T>(&mut self, found: impl Fn(&Client) -> Option<T>) -> T {
        loop {
            if let Some(found) = found(self) {
                return found;
            }
            assert!(self.receive(), "the server has gone");
        }
    }

    fn receive(&mut self) -> bool {
        let message = match self.inbox.recv_timeout(PATIENCE) {
            Ok(message) => message,
            Err(RecvTimeoutError::Disconnected) => return false,
            Err(RecvTimeoutError::Timeout) => {
                panic!("the server is silent after {:?}", self.log.last())
            }
        };
        assert_eq!(message["jsonrpc"], "2.0", "{message}");
        match (message["method"].as_str(), message.get("id")) {
            (None, _) => self.responses.push(message),
            (Some(method), id) => {
                let result =
                    (method == "workspace/configuration").then(|| json!([self.configuration]));
                id.inspect(|id| self.send(json!({ "id": id, "result": result })));
                self.log.push(message);
            }
        }
        true
    }

    /// Takes in all that is left, and gives the exit status.
    pub fn end(&mut self) -> Option<i32> {
        while self.receive() {}
        self.process.wait().unwrap().code()
    }

    pub fn open_text(&mut self, name: &str, text: &str) {
        self.open.insert(name.to_owned(), (1, text.to_owned()));
        let document =
            json!({ "uri": self.uri(name), "languageId": "scheme", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn open(&mut self, name: &str) {
        self.open_text(
            name,
            &std::fs::read_to_string(self.root.join(name)).unwrap(),
        );
    }

    pub fn close(&mut self, name: &str) {
        self.open.remove(name);
        self.notify("textDocument/didClose", self.document(name));
    }

    pub fn text(&self, name: &str) -> &str {
        &self.open[name].1
    }

    /// Sends the changes as one version.
    pub fn edit(&mut self, name: &str, changes: &[(Range<usize>, &str)]) {
        let (version, text) = self.open.get_mut(name).unwrap();
        *version += 1;
        let mut events = Vec::new();
        for (bytes, inserted) in changes {
            let range =
                json!({ "start": position(text, bytes.start), "end": position(text, bytes.end) });
            events.push(json!({ "range": range, "text": inserted }));
            text.replace_range(bytes.clone(), inserted);
        }
        let version = *version;
        let document = json!({ "uri": self.uri(name), "version": version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": events }),
        );
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap();
        self.edit(name, &[(start..start + old.len(), new)]);
    }

    pub fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    pub fn at_offset(&self, name: &str, offset: usize) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) }, "position": position(self.text(name), offset) })
    }

    /// The start of the first `needle`.
    pub fn at(&self, name: &str, needle: &str) -> Value {
        self.at_offset(name, self.text(name).find(needle).unwrap())
    }

    pub fn ask(&mut self, method: &str, name: &str, needle: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.at(name, needle))
    }

    /// Each location or link as `file:line`, from 1.
    pub fn places(&self, found: &Value) -> Vec<String> {
        let describe = |found: &Value| {
            let uri = found.get("targetUri").unwrap_or(&found["uri"]);
            let range = found.get("targetSelectionRange").unwrap_or(&found["range"]);
            format!(
                "{}:{}",
                self.name(uri),
                range["start"]["line"].as_u64().unwrap() + 1
            )
        };
        list(found).iter().map(describe).collect()
    }

    pub fn definitions(&mut self, name: &str, needle: &str) -> Vec<String> {
        let found = self.ask("definition", name, needle);
        self.places(&found)
    }

    /// The parameters of each such notification about a document, the latest first.
    pub fn heard(&self, method: &str, name: &str) -> impl Iterator<Item = &Value> {
        let uri = self.uri(name);
        let messages = self
            .log
            .iter()
            .rev()
            .filter(move |message| message["method"] == method);
        messages
            .map(|message| &message["params"])
            .filter(move |parameters| parameters["uri"] == uri)
    }

    fn final_diagnostics(&self, name: &str) -> Option<Vec<Value>> {
        let status = self.heard("schemeflow/status", name).next()?;
        (status["settled"] == true && status["version"] == self.open[name].0).then(|| {
            let published = self
                .heard("textDocument/publishDiagnostics", name)
                .next()
                .unwrap();
            assert_eq!(published["version"], status["version"]);
            list(&published["diagnostics"]).to_vec()
        })
    }

    /// The final diagnostics of the current version.
    pub fn settled(&mut self, name: &str) -> Vec<Value> {
        self.until(|client| client.final_diagnostics(name))
    }

    pub fn codes(&mut self, name: &str) -> Vec<String> {
        self.settled(name)
            .iter()
            .map(|diagnostic| diagnostic["code"].as_str().unwrap().to_owned())
            .collect()
    }

    /// For a change that gives the document no new version.
    pub fn await_codes(&mut self, name: &str, codes: &[&str]) {
        let has_codes =
            |found: &Vec<Value>| found.iter().map(|diagnostic| &diagnostic["code"]).eq(codes);
        self.until(|client| client.final_diagnostics(name).filter(has_codes));
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

/// Anything but a well-framed message is passed on as a string, which fails the test.
fn read_messages(mut output: BufReader<ChildStdout>, sender: &Sender<Value>) -> Option<()> {
    loop {
        let mut header = String::new();
        output
            .read_line(&mut header)
            .ok()
            .filter(|&count| count > 0)?;
        output.read_line(&mut header).ok()?;
        let length = header
            .strip_prefix("Content-Length: ")
            .and_then(|rest| rest.strip_suffix("\r\n\r\n")?.parse().ok());
        let mut body = vec![0; length.unwrap_or(0)];
        output.read_exact(&mut body).ok()?;
        sender
            .send(serde_json::from_slice(&body).unwrap_or(Value::String(header)))
            .ok()?;
    }
}

/// In UTF-16 units, for a text whose lines end in LF or CRLF.
pub fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count() })
}

pub fn offset(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let units: Vec<_> = text[start..].encode_utf16().take(column).collect();
    start + String::from_utf16(&units).unwrap().len()
}

pub fn bytes(text: &str, range: &Value) -> Range<usize> {
    offset(text, &range["start"])..offset(text, &range["end"])
}
