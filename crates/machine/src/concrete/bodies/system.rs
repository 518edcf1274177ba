//! Files, the process and the clock. A sealed machine reaches none of them.

use std::fs::{self, File};
use std::io::{self, Read};
use std::time::{Duration, SystemTime};

use ir::Symbol;

use crate::concrete::fault::{Class, Fault};
use crate::concrete::machine::{Concrete, Outcome};
use crate::concrete::port::{Access, Content, Port, Sink, Stream, TextInput};
use crate::concrete::value::Value;

/// What `features` returns, and `cond-expand` finds in a program that is to be run.
pub const FEATURES: &[&str] = &[
    "r7rs",
    "exact-closed",
    "exact-complex",
    "ieee-float",
    "full-unicode",
    "ratios",
    "schemeflow",
];

bodies! { machine;
    "open-input-file" [name, ..] => {
        let text = String::from_utf8_lossy(&machine.file_contents(name)?).into_owned();
        machine.heap.port(Port::new(Stream::Text(TextInput::new(text))))
    };
    "open-binary-input-file" [name, ..] => {
        let bytes = machine.file_contents(name)?;
        machine.heap.port(Port::new(Stream::Bytes { bytes, position: 0 }))
    };
    "open-output-file" [name, ..] => machine.create(name, Content::Text)?;
    "open-binary-output-file" [name, ..] => machine.create(name, Content::Bytes)?;
    "file-exists?" [name, ..] => {
        let path = machine.text(name)?;
        *machine.reach_out() != Access::Sealed && fs::exists(path).unwrap_or(false)
    };
    "delete-file" [name, ..] => machine.on_file(name, fs::remove_file)?;

    "command-line" [] => {
        let Access::System { command_line } = machine.reach_out().clone() else { return Ok(Value::Null) };
        let words: Vec<_> = command_line.iter().map(|word| machine.heap.string(word)).collect();
        machine.list(&words, Value::Null)
    };
    "get-environment-variable" [name] => {
        let name = machine.text(name)?;
        let found = machine.environment_variables().find(|(key, _)| *key == name);
        found.map_or(Value::False, |(_, value)| machine.heap.string(&value))
    };
    "get-environment-variables" [] => {
        machine.environment_variables().fold(Value::Null, |rest, (key, value)| {
            let (key, value) = (machine.heap.string(&key), machine.heap.string(&value));
            let entry = machine.heap.cons(key, value);
            machine.heap.cons(entry, rest)
        })
    };
    "emergency-exit" [ref status @ ..] => {
        let code = match *status {
            [Value::Fixnum(code), ..] => code as i32,
            [Value::False, ..] => 1,
            _ => 0,
        };
        // Only the machine stops. Its host decides whether the process does.
        Err::<Value, _>(machine.halt(Outcome::Exit(code)))?
    };
    "current-second" [] => machine.now().as_secs_f64();
    "current-jiffy" [] => Value::Fixnum(machine.now().as_micros() as i64);
    "jiffies-per-second" [] => Value::Fixnum(1_000_000);
    "features" [] => machine.symbols(FEATURES);

    "environment" [ref import_sets @ ..] => machine.environment(import_sets);
    "interaction-environment" [] => Value::Environment(machine.heap.block(&[Value::False]));
    "scheme-report-environment" [..] => {
        let library = machine.symbols(&["scheme", "r5rs"]);
        machine.environment(&[library])
    };
    "null-environment" [..] => {
        let library = machine.symbols(&["scheme", "r5rs"]);
        let keywords = machine.symbols(R5RS_KEYWORDS);
        let import_set = machine.list(&[Value::Symbol(Symbol::new("only")), library], keywords);
        machine.environment(&[import_set])
    };
}

const R5RS_KEYWORDS: &[&str] = &[
    "and",
    "begin",
    "case",
    "cond",
    "define",
    "define-syntax",
    "delay",
    "do",
    "else",
    "=>",
    "if",
    "lambda",
    "let",
    "let*",
    "let-syntax",
    "letrec",
    "letrec-syntax",
    "or",
    "quasiquote",
    "quote",
    "set!",
    "syntax-rules",
    "...",
    "unquote",
    "unquote-splicing",
];

impl Concrete {
    /// What a sealed machine says of the world is made up, and its host can ask whether it did.
    fn reach_out(&mut self) -> &Access {
        self.has_met_unknown |= self.access == Access::Sealed;
        &self.access
    }

    fn symbols(&mut self, names: &[&str]) -> Value {
        names.iter().rfold(Value::Null, |rest, name| {
            self.heap.cons(Value::Symbol(Symbol::new(name)), rest)
        })
    }

    fn environment(&mut self, import_sets: &[Value]) -> Value {
        let import_sets = self.list(import_sets, Value::Null);
        Value::Environment(self.heap.block(&[import_sets]))
    }

    fn on_file<T>(
        &mut self,
        name: Value,
        action: impl FnOnce(String) -> io::Result<T>,
    ) -> Result<T, Fault> {
        let path = self.text(name)?;
        // Every use of a file's contents comes this way, so a sealed machine has none.
        let result = match self.reach_out() {
            Access::Sealed => Err(io::Error::other("files cannot be used here")),
            Access::System { .. } => action(path),
        };
        result.map_err(|error| Fault::new(format!("{error}:"), &[name]).of_class(Class::File))
    }

    fn file_contents(&mut self, name: Value) -> Result<Vec<u8>, Fault> {
        // One byte too many is enough to fail below, so an endless file is not read for ever.
        let (mut bytes, limit) = (Vec::new(), self.heap.room() as u64 + 1);
        self.on_file(name, |path| {
            File::open(path)?.take(limit).read_to_end(&mut bytes)
        })?;
        self.reserve::<u8>(bytes.len()).map(|()| bytes)
    }

    fn create(&mut self, name: Value, content: Content) -> Result<Value, Fault> {
        let file = self.on_file(name, File::create)?;
        Ok(self.output_port(Sink::file(file), content))
    }

    fn environment_variables(&mut self) -> impl Iterator<Item = (String, String)> + use<> {
        let variables = match self.reach_out() {
            Access::Sealed => Vec::new(),
            Access::System { .. } => std::env::vars_os().collect(),
        };
        variables.into_iter().map(|(key, value)| {
            (
                key.to_string_lossy().into_owned(),
                value.to_string_lossy().into_owned(),
            )
        })
    }

    fn now(&mut self) -> Duration {
        // A macro that reads the clock must expand the same way each time.
        if *self.reach_out() == Access::Sealed {
            Duration::ZERO
        } else {
            SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
        }
    }
}
