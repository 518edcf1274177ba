//! Ports in general, and reading from them.

use super::sequences::{Element, range_in};
use crate::concrete::fault::{Class, Fault};
use crate::concrete::heap::{Heap, Object};
use crate::concrete::machine::Concrete;
use crate::concrete::port::{Port, Sink, Stream, TextInput};
use crate::concrete::value::Value;
use crate::concrete::watch::Place;

bodies! { machine;
    "port?" [object] => matches!(object, Value::Port(_));
    "input-port?" [object] => machine.heap.port_mut(object).is_ok_and(|port| port.is_input());
    "output-port?" [object] => machine.heap.port_mut(object).is_ok_and(|port| !port.is_input());
    "textual-port?" [object] => machine.heap.port_mut(object).is_ok_and(|port| port.is_textual());
    "binary-port?" [object] => machine.heap.port_mut(object).is_ok_and(|port| !port.is_textual());
    "input-port-open?" [port] =>
        machine.heap.port_mut(port).map(|port| port.is_input() && port.is_open)?;
    "output-port-open?" [port] =>
        machine.heap.port_mut(port).map(|port| !port.is_input() && port.is_open)?;
    "close-port" [port] => machine.close(port)?;
    "close-input-port" [port] => {
        machine.heap.require(port, Direction::Input)?;
        machine.close(port)?
    };
    "close-output-port" [port] => {
        machine.heap.require(port, Direction::Output)?;
        machine.close(port)?
    };
    "%current-port" [which] => machine.current_port(which)?;
    "%set-current-port!" [which, port] => {
        let (held, index) = (machine.current_port(which)?, which.index()?);
        machine.heap.require(port, if index == 0 { Direction::Input } else { Direction::Output })?;
        // The current ports are not in the store, so a watch must be told of them apart.
        if let Some(watch) = &mut machine.heap.watch {
            watch.note(Place::CurrentPort(index), held);
        }
        machine.ports[index] = port;
    };
    "eof-object" [] => Value::Eof;
    "eof-object?" [object] => matches!(object, Value::Eof);

    "open-input-string" [string] => {
        let text = machine.text(string)?;
        machine.heap.port(Port::new(Stream::Text(TextInput::new(text))))
    };
    "char-ready?" [ref port @ ..] => {
        let input = machine.text_input(port)?;
        !input.rest().is_empty() || !input.may_grow()
    };
    "peek-char" [ref port @ ..] => machine.next_char(port)?.map_or(Value::Eof, Value::from);
    "read-char" [ref port @ ..] => {
        let next = machine.next_char(port)?;
        machine.text_input(port)?.take(next.map_or(0, char::len_utf8));
        next.map_or(Value::Eof, Value::from)
    };
    "read-line" [ref port @ ..] => machine.read_line(port)?;
    "read-string" [count, ref port @ ..] => machine.read_string(count.index()?, port)?;
    "read" [ref port @ ..] => machine.read(port)?;

    "open-input-bytevector" [bytevector] => {
        let bytes = machine.elements(bytevector, &[])?;
        machine.heap.port(Port::new(Stream::Bytes { bytes, position: 0 }))
    };
    "u8-ready?" [ref port @ ..] => machine.byte_input(port).map(|_| true)?;
    "peek-u8" [ref port @ ..] =>
        machine.byte_input(port)?.0.first().map_or(Value::Eof, |&byte| byte.into());
    "read-u8" [ref port @ ..] =>
        machine.read_bytes(1, port)?.map_or(Value::Eof, |bytes| bytes[0].into());
    "read-bytevector" [count, ref port @ ..] => {
        let bytes = machine.read_bytes(count.index()?, port)?;
        bytes.map_or(Value::Eof, |bytes| machine.heap.bytevector(bytes))
    };
    "read-bytevector!" [target, ref options @ ..] => {
        let bounds = options.get(1..).unwrap_or(&[]);
        let range = range_in(u8::all(&machine.heap, target)?.len(), bounds)?;
        let Some(bytes) = machine.read_bytes(range.len(), options)? else { return Ok(Value::Eof) };
        u8::all_mut(&mut machine.heap, target)?[range][..bytes.len()].copy_from_slice(&bytes);
        bytes.len()
    };
}

enum Direction {
    Input,
    Output,
}

impl Heap {
    pub(super) fn port_mut(&mut self, value: Value) -> Result<&mut Port, Fault> {
        let Some(Object::Port(port)) = self.object_mut(value) else {
            return Err(Fault::expected("a port", value));
        };
        Ok(port)
    }

    fn require(&mut self, value: Value, direction: Direction) -> Result<(), Fault> {
        match (direction, self.port_mut(value).map(|port| port.is_input())) {
            (Direction::Input, Ok(true)) | (Direction::Output, Ok(false)) => Ok(()),
            (Direction::Input, _) => Err(Fault::expected("an input port", value)),
            (Direction::Output, _) => Err(Fault::expected("an output port", value)),
        }
    }

    /// A port's stream, to read from or to write to.
    pub(super) fn open_stream(&mut self, value: Value) -> Result<&mut Stream, Fault> {
        let keeps_nothing = matches!(
            self.port_mut(value)?.stream,
            Stream::Output {
                sink: Sink::Nowhere | Sink::Device(_),
                ..
            }
        );
        // Reading moves a port on, and writing fills a string port. Both are changes to a watch.
        if !keeps_nothing {
            self.touch(value);
        }
        let port = self.port_mut(value)?;
        if port.is_open {
            Ok(&mut port.stream)
        } else {
            Err(Fault::new("the port is closed", &[]))
        }
    }
}

/// Each method takes the arguments from the optional port on.
impl Concrete {
    fn current_port(&self, which: Value) -> Result<Value, Fault> {
        let port = self.ports.get(which.index()?);
        port.copied().ok_or_else(|| Fault::out_of_range(which))
    }

    fn close(&mut self, port: Value) -> Result<(), Fault> {
        self.heap.touch(port);
        Ok(self.heap.port_mut(port)?.close()?)
    }

    fn text_input(&mut self, port: &[Value]) -> Result<&mut TextInput, Fault> {
        let port = port.first().copied().unwrap_or(self.ports[0]);
        let Stream::Text(input) = self.heap.open_stream(port)? else {
            return Err(Fault::expected("a textual input port", port));
        };
        self.has_met_unknown |= input.is_made_up;
        Ok(input)
    }

    /// The bytes that are left, and the position to advance.
    fn byte_input(&mut self, port: &[Value]) -> Result<(&[u8], &mut usize), Fault> {
        let port = port.first().copied().unwrap_or(self.ports[0]);
        let Stream::Bytes { bytes, position } = self.heap.open_stream(port)? else {
            return Err(Fault::expected("a binary input port", port));
        };
        Ok((&bytes[*position..], position))
    }

    /// Waits for more text, and tells whether any came.
    fn refill(&mut self, port: &[Value]) -> Result<bool, Fault> {
        if !self.text_input(port)?.may_grow() {
            return Ok(false);
        }
        // A prompt must be seen before the program waits for its answer.
        self.flush()?;
        let room = self.heap.room();
        let input = self.text_input(port)?;
        let (added, held) = (input.refill(room)?, input.rest().len());
        self.reserve::<char>(held)?;
        Ok(added > 0)
    }

    fn next_char(&mut self, port: &[Value]) -> Result<Option<char>, Fault> {
        while self.text_input(port)?.rest().is_empty() && self.refill(port)? {}
        Ok(self.text_input(port)?.rest().chars().next())
    }

    fn read_line(&mut self, port: &[Value]) -> Result<Value, Fault> {
        if self.next_char(port)?.is_none() {
            return Ok(Value::Eof);
        }
        let input = self.text_input(port)?;
        let line = input
            .take(
                input
                    .rest()
                    .find(['\n', '\r'])
                    .unwrap_or(input.rest().len()),
            )
            .to_owned();
        // CRLF is one line ending. At the end of the text there is none to take.
        input.take(if input.rest().starts_with("\r\n") {
            2
        } else {
            input.rest().len().min(1)
        });
        self.string(&line)
    }

    fn read_string(&mut self, count: usize, port: &[Value]) -> Result<Value, Fault> {
        while self.text_input(port)?.rest().chars().take(count).count() < count
            && self.refill(port)?
        {}
        let input = self.text_input(port)?;
        let text = input
            .take(input.rest().chars().take(count).map(char::len_utf8).sum())
            .to_owned();
        // A request for no characters gives the empty string, even at the end.
        if text.is_empty() && count > 0 {
            Ok(Value::Eof)
        } else {
            self.string(&text)
        }
    }

    /// Up to `count` bytes, or `None` if some were wanted and none are left.
    fn read_bytes(&mut self, count: usize, port: &[Value]) -> Result<Option<Vec<u8>>, Fault> {
        let (rest, position) = self.byte_input(port)?;
        let bytes = rest[..count.min(rest.len())].to_vec();
        *position += bytes.len();
        self.reserve::<u8>(bytes.len())?;
        if count > 0 && bytes.is_empty() {
            return Ok(None);
        }
        Ok(Some(bytes))
    }

    fn read(&mut self, port: &[Value]) -> Result<Value, Fault> {
        let first = loop {
            let input = self.text_input(port)?;
            let first = syntax::parse_first(input.rest(), input.fold_case);
            self.reserve::<Value>(first.end)?;
            // A datum from the console may span lines, so it is parsed again with each that comes.
            let is_complete = first.parse.forms().next().is_some() && !first.parse.is_unclosed();
            if is_complete || !self.refill(port)? {
                break first;
            }
        };
        let input = self.text_input(port)?;
        // The text is used up even if it has an error, so that the next `read` gets further.
        input.take(first.end);
        // `#!fold-case` lasts for the rest of the port.
        input.fold_case = first.fold_case;
        if let Some(error) = first.parse.errors().first() {
            return Err(Fault::new(error.to_string(), &[]).of_class(Class::Read));
        }
        first
            .parse
            .forms()
            .next()
            .map_or(Ok(Value::Eof), |(_, datum)| self.datum(datum))
    }
}
