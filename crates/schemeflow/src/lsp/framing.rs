//! LSP's base protocol: headers and a JSON body. Unlike tower-lsp's codec, it limits the size of a
//! message and reads on after a bad one.

use std::borrow::Cow;
use std::io::{self, BufRead, Read, Write};

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};

const MAX_MESSAGE_BYTES: u64 = 64 << 20;
const MAX_HEADER_BYTES: u64 = 4096;

pub enum Incoming {
    Request(Request),
    Response(Response),
    /// Something that is no message, with the error to send back.
    Bad(Response),
}

fn bad(id: Id, code: ErrorCode, message: String) -> Incoming {
    Incoming::Bad(Response::from_error(
        id,
        Error {
            code,
            message: message.into(),
            data: None,
        },
    ))
}

/// The messages of an input, up to its end.
pub fn read(mut input: impl BufRead) -> impl Iterator<Item = Incoming> {
    // The body of a message that was refused. The error goes first, since the body may never come.
    let mut refused = 0;
    std::iter::from_fn(move || {
        io::copy(
            &mut input.by_ref().take(std::mem::take(&mut refused)),
            &mut io::sink(),
        )
        .ok()?;
        let Some(length) = read_headers(&mut input)? else {
            return Some(bad(
                Id::Null,
                ErrorCode::ParseError,
                "the header has no valid Content-Length".to_owned(),
            ));
        };
        if length > MAX_MESSAGE_BYTES {
            refused = length;
            let message = format!(
                "the message is over the limit of {} MiB",
                MAX_MESSAGE_BYTES >> 20
            );
            return Some(bad(Id::Null, ErrorCode::InvalidRequest, message));
        }
        // It grows as the body comes, so a length that is merely claimed costs no memory.
        let mut bytes = Vec::new();
        input
            .by_ref()
            .take(length)
            .read_to_end(&mut bytes)
            .ok()
            .filter(|&count| count as u64 == length)?;
        Some(interpret(&String::from_utf8_lossy(&bytes)))
    })
}

fn read_headers(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_started) = (None, false);
    loop {
        let mut line = Vec::new();
        input
            .take(MAX_HEADER_BYTES)
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // Blank lines before the first header are skipped, and end nothing.
        if line.trim().is_empty() && has_started {
            return Some(length);
        }
        has_started |= !line.trim().is_empty();
        // The name may follow the remains of a message whose length was wrong.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        }
    }
}

fn interpret(body: &str) -> Incoming {
    let parsed = serde_json::from_str::<Value>(body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(body)));
    let value = match parsed {
        Ok(value) => value,
        Err(error) => {
            return bad(
                Id::Null,
                ErrorCode::ParseError,
                format!("the body is not JSON: {error}"),
            );
        }
    };
    // Taken first, so that even a malformed request gets its error under its own id.
    let id = value
        .get("id")
        .and_then(|id| serde_json::from_value(id.clone()).ok())
        .unwrap_or(Id::Null);
    let message = if value.get("method").is_some() {
        serde_json::from_value(value)
            .map(Incoming::Request)
            .map_err(|error| error.to_string())
    } else if value.get("result").is_some() || value.get("error").is_some() {
        // An answer is never answered, however odd it is.
        let odd = || Response::from_error(id.clone(), Error::internal_error());
        Ok(Incoming::Response(
            serde_json::from_value(value).unwrap_or_else(|_| odd()),
        ))
    } else {
        Err("it has no method".to_owned())
    };
    message.unwrap_or_else(|cause| {
        bad(
            id,
            ErrorCode::InvalidRequest,
            format!("not a JSON-RPC message: {cause}"),
        )
    })
}

/// An editor's buffer may hold half of a UTF-16 pair. Dropping that edit would leave the two texts
/// different for good, so the half becomes U+FFFD, which is as wide.
fn without_lone_surrogates(body: &str) -> Cow<'_, str> {
    let unit = |at: usize| u16::from_str_radix(body.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let (mut mended, mut next) = (Cow::Borrowed(body), 0);
    while let Some(at) = body
        .as_bytes()
        .iter()
        .skip(next)
        .position(|&byte| byte == b'\\')
        .map(|found| next + found)
    {
        // Past the escaped character too, so that the second half of `\\` starts no escape.
        next = at + 2;
        match (unit(at), unit(at + 6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => next = at + 12,
            // The replacement is as long, so offsets in the body still hold for the mended text.
            (Some(0xD800..0xE000), _) => mended.to_mut().replace_range(at..at + 6, "\\ufffd"),
            _ => {}
        }
    }
    mended
}

pub fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    // A body ends in no line break, so it would otherwise stay in the buffer.
    output.flush()
}
