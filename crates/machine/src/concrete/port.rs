//! Ports: text or bytes that are being read, and places to write to.

use std::fs::File;
use std::io::{self, BufRead, BufWriter, IsTerminal, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};

/// What a program can reach outside the machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Access {
    /// Nothing: the console is empty and drops what it is given, no file exists, and time stands
    /// still.
    Sealed,
    /// The console, files, clock and environment variables of this process.
    System { command_line: Vec<String> },
}

#[derive(Clone)]
pub struct Port {
    pub is_open: bool,
    pub stream: Stream,
}

#[derive(Clone)]
pub enum Stream {
    Text(TextInput),
    Bytes { bytes: Vec<u8>, position: usize },
    Output { sink: Sink, content: Content },
}

/// What an output port takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Text,
    Bytes,
}

/// A file is read whole when it is opened, and standard input as it is needed.
#[derive(Clone, Default)]
pub struct TextInput {
    text: String,
    position: usize,
    awaits_console: bool,
    /// Whether it stands for the console of a sealed machine, which has nothing to read.
    pub is_made_up: bool,
    pub fold_case: bool,
}

#[derive(Clone)]
pub enum Sink {
    Nowhere,
    Memory(Vec<u8>),
    /// It is flushed when the last port that holds it is closed or collected.
    Device(Arc<Mutex<dyn Write + Send>>),
}

impl Port {
    pub fn new(stream: Stream) -> Port {
        Port {
            is_open: true,
            stream,
        }
    }

    /// The first input, output and error ports.
    pub fn first(access: &Access, console: &Sink) -> [Port; 3] {
        let is_real = *access != Access::Sealed;
        let errors = if is_real {
            Sink::device(io::stderr())
        } else {
            Sink::Nowhere
        };
        [
            Stream::Text(TextInput {
                awaits_console: is_real,
                is_made_up: !is_real,
                ..TextInput::default()
            }),
            Stream::Output {
                sink: console.clone(),
                content: Content::Text,
            },
            Stream::Output {
                sink: errors,
                content: Content::Text,
            },
        ]
        .map(Port::new)
    }

    /// The memory that it holds. A device counts for much, so that lost files are soon collected
    /// and closed.
    pub fn bytes(&self) -> usize {
        size_of::<Port>()
            + match &self.stream {
                Stream::Text(input) => input.text.len(),
                Stream::Bytes { bytes, .. }
                | Stream::Output {
                    sink: Sink::Memory(bytes),
                    ..
                } => bytes.len(),
                Stream::Output {
                    sink: Sink::Device(_),
                    ..
                } => 1 << 15,
                Stream::Output {
                    sink: Sink::Nowhere,
                    ..
                } => 0,
            }
    }

    pub fn is_input(&self) -> bool {
        !matches!(self.stream, Stream::Output { .. })
    }

    pub fn is_textual(&self) -> bool {
        matches!(
            self.stream,
            Stream::Text(_)
                | Stream::Output {
                    content: Content::Text,
                    ..
                }
        )
    }

    pub fn close(&mut self) -> io::Result<()> {
        self.is_open = false;
        match &mut self.stream {
            Stream::Output {
                sink: sink @ Sink::Device(_),
                ..
            } => std::mem::replace(sink, Sink::Nowhere).flush(),
            _ => Ok(()),
        }
    }
}

impl TextInput {
    pub fn new(text: String) -> TextInput {
        TextInput {
            text,
            ..TextInput::default()
        }
    }

    pub fn rest(&self) -> &str {
        &self.text[self.position..]
    }

    /// Moves past `length` bytes, and gives them.
    pub fn take(&mut self, length: usize) -> &str {
        self.position += length;
        &self.text[self.position - length..self.position]
    }

    pub fn may_grow(&self) -> bool {
        self.awaits_console
    }

    /// Waits for more whole lines from standard input, and gives their length.
    pub fn refill(&mut self, limit: usize) -> io::Result<usize> {
        let mut console = io::stdin().lock();
        let mut bytes = console.fill_buf()?.to_vec();
        console.consume(bytes.len());
        // Reading to the end of the line avoids cutting a character or a token in two.
        if bytes.last().is_some_and(|&last| last != b'\n') {
            console.take(limit as u64).read_until(b'\n', &mut bytes)?;
        }
        self.awaits_console = !bytes.is_empty();
        // What has been read is dropped, so a long input needs little memory.
        self.text.drain(..std::mem::take(&mut self.position));
        self.text.push_str(&String::from_utf8_lossy(&bytes));
        Ok(bytes.len())
    }
}

impl Sink {
    fn device(writer: impl Write + Send + 'static) -> Sink {
        Sink::Device(Arc::new(Mutex::new(writer)))
    }

    pub fn console(access: &Access) -> Sink {
        match access {
            Access::Sealed => Sink::Nowhere,
            // A person must see each line as it is written, where a pipe gains from a buffer.
            Access::System { .. } if io::stdout().is_terminal() => Sink::device(io::stdout()),
            Access::System { .. } => Sink::device(BufWriter::new(io::stdout())),
        }
    }

    pub fn file(file: File) -> Sink {
        Sink::device(BufWriter::new(file))
    }

    /// Gives the number of bytes that it keeps in memory.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Sink::Nowhere => Ok(0),
            Sink::Memory(memory) => memory.write(bytes),
            Sink::Device(device) => device
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .write_all(bytes)
                .map(|()| 0),
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let Sink::Device(device) = self else {
            return Ok(());
        };
        device
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .flush()
    }
}
