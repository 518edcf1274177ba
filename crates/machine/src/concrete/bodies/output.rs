//! Writing to ports.

use super::sequences::Element;
use crate::concrete::fault::Fault;
use crate::concrete::machine::Concrete;
use crate::concrete::port::{Content, Port, Sink, Stream};
use crate::concrete::print::Style;
use crate::concrete::value::Value;

bodies! { machine;
    "open-output-string" [] => machine.output_port(Sink::Memory(Vec::new()), Content::Text);
    "open-output-bytevector" [] => machine.output_port(Sink::Memory(Vec::new()), Content::Bytes);
    "get-output-string" [port] => {
        let bytes = machine.written(port)?;
        machine.string(&String::from_utf8_lossy(&bytes))?
    };
    "get-output-bytevector" [port] => {
        let bytes = machine.written(port)?;
        machine.heap.bytevector(bytes)
    };
    "flush-output-port" [ref port @ ..] => machine.sink(port, None)?.flush()?;

    "display" [object, ref port @ ..] => machine.put_value(object, Style::Display, port)?;
    "write" [object, ref port @ ..] => machine.put_value(object, Style::Write, port)?;
    "write-simple" [object, ref port @ ..] => machine.put_value(object, Style::Write, port)?;
    "write-shared" [object, ref port @ ..] => machine.put_value(object, Style::WriteShared, port)?;
    "newline" [ref port @ ..] => machine.put_text("\n", port)?;
    "write-char" [character, ref port @ ..] =>
        machine.put_text(character.char()?.encode_utf8(&mut [0; 4]), port)?;
    "write-string" [string, ref options @ ..] => {
        let text = machine.text_in(string, options.get(1..).unwrap_or(&[]))?;
        machine.put_text(&text, options)?
    };
    "write-u8" [byte, ref port @ ..] => machine.put(&[u8::of(byte)?], port, Content::Bytes)?;
    "write-bytevector" [bytevector, ref options @ ..] => {
        let bytes = machine.elements(bytevector, options.get(1..).unwrap_or(&[]))?;
        machine.put(&bytes, options, Content::Bytes)?
    };
}

/// Each method that writes takes the arguments from the optional port on.
impl Concrete {
    /// Sends on what the program has written to standard output.
    pub fn flush(&mut self) -> std::io::Result<()> {
        self.console.flush()
    }

    pub(in crate::concrete) fn output_port(&mut self, sink: Sink, content: Content) -> Value {
        self.heap.port(Port::new(Stream::Output { sink, content }))
    }

    fn written(&mut self, port: Value) -> Result<Vec<u8>, Fault> {
        let Stream::Output {
            sink: Sink::Memory(bytes),
            ..
        } = &self.heap.port_mut(port)?.stream
        else {
            return Err(Fault::expected(
                "a port that writes to a string or a bytevector",
                port,
            ));
        };
        let bytes = bytes.clone();
        self.reserve::<u8>(bytes.len()).map(|()| bytes)
    }

    fn sink(&mut self, port: &[Value], wanted: Option<Content>) -> Result<&mut Sink, Fault> {
        let port = port.first().copied().unwrap_or(self.ports[1]);
        match self.heap.open_stream(port)? {
            Stream::Output { sink, content } if wanted.is_none_or(|wanted| wanted == *content) => {
                Ok(sink)
            }
            Stream::Output {
                content: Content::Text,
                ..
            } => Err(Fault::expected("a binary port", port)),
            Stream::Output {
                content: Content::Bytes,
                ..
            } => Err(Fault::expected("a textual port", port)),
            _ => Err(Fault::expected("an output port", port)),
        }
    }

    fn put(&mut self, bytes: &[u8], port: &[Value], content: Content) -> Result<(), Fault> {
        // Messages keep their order where both streams go to one place.
        if port.first() == Some(&self.ports[2]) {
            self.flush()?;
        }
        let kept = self.sink(port, Some(content))?.write(bytes)?;
        // What a string port holds counts against the limit on memory.
        self.heap.grow(kept);
        Ok(())
    }

    pub(super) fn put_text(&mut self, text: &str, port: &[Value]) -> Result<(), Fault> {
        self.put(text.as_bytes(), port, Content::Text)
    }

    pub(super) fn put_value(
        &mut self,
        value: Value,
        style: Style,
        port: &[Value],
    ) -> Result<(), Fault> {
        let text = self.print(value, style)?;
        self.put_text(&text, port)
    }
}
