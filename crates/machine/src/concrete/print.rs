//! Values as text, with datum labels where they are needed.

use std::fmt::Write;

use ir::Program;
use rustc_hash::{FxHashMap, FxHashSet};
use standard::Kinds;
use syntax::decode;

use super::fault::Fault;
use super::heap::Object;
use super::machine::{Concrete, Outcome};
use super::value::Value;

/// A value in a message is cut off after this many bytes.
const BRIEF: usize = 400;

/// Which containers count as shared.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sharing {
    Any,
    /// Only those that are reached from within themselves.
    Cycles,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Display,
    Write,
    /// Labels all that is shared, and not only cycles.
    WriteShared,
}

impl Concrete {
    /// The message for an uncaught payload.
    pub fn describe(&self, program: &Program, payload: Value) -> String {
        let Value::Condition(address) = payload else {
            return format!(
                "uncaught exception: {}",
                self.abbreviate(program, payload, BRIEF)
            );
        };
        let (message, mut irritants) = self.heap.halves(address + 1);
        let mut text = Printer::new(self, Some(program), Style::Display, 4 * BRIEF).print(message);
        // The bound on the text also ends a circular list of irritants.
        while let (Value::Pair(pair), true) = (irritants, text.len() < 4 * BRIEF) {
            let (irritant, rest) = self.heap.halves(pair);
            text = format!("{text} {}", self.abbreviate(program, irritant, BRIEF));
            irritants = rest;
        }
        text
    }

    /// A value as `write` gives it, cut off after about `width` bytes.
    pub fn abbreviate(&self, program: &Program, value: Value, width: usize) -> String {
        Printer::new(self, Some(program), Style::Write, width).print(value)
    }

    /// All of a value's text. Shared parts can make that far larger than the value.
    pub(super) fn print(&mut self, value: Value, style: Style) -> Result<String, Fault> {
        if let Ok(number) = self.heap.number(value) {
            // Finding the digits takes quadratic time, which is paid before it is spent.
            self.spend((number.bits() as usize / 256).pow(2))?;
        }
        // The printer stops where the fuel would run out, and the charge below then fails.
        let affordable = usize::try_from(self.fuel)
            .unwrap_or(usize::MAX)
            .saturating_mul(4);
        let room = self.heap.room();
        let text = Printer::new(self, None, style, room.min(affordable)).print(value);
        if text.len() > room {
            return Err(self.halt(Outcome::OutOfMemory));
        }
        self.spend(text.len().div_ceil(4))?;
        Ok(text)
    }

    /// The values that are printed as the parts of this one.
    fn parts(&self, value: Value) -> &[Value] {
        match value {
            Value::Pair(address) => &self.heap.cells[address..address + 2],
            Value::Vector(address) | Value::Box(address) | Value::Values(address) => {
                self.heap.fields(address)
            }
            Value::Record(address) => &self.heap.fields(address)[1..],
            Value::Condition(address) => &self.heap.fields(address)[..2],
            _ => &[],
        }
    }

    /// The containers that are reached twice from `root`.
    pub(super) fn shared(&self, root: Value, sharing: Sharing) -> FxHashSet<Value> {
        let mut shared = FxHashSet::default();
        let mut is_finished = FxHashMap::default();
        let mut pending = vec![(root, false)];
        while let Some((value, leaving)) = pending.pop() {
            match is_finished.get(&value) {
                _ if self.parts(value).is_empty() => {}
                Some(_) if leaving => _ = is_finished.insert(value, true),
                // A container that is met again after all its parts were visited is not inside
                // itself.
                Some(true) if sharing == Sharing::Cycles => {}
                Some(_) => _ = shared.insert(value),
                None => {
                    is_finished.insert(value, false);
                    pending.push((value, true));
                    pending.extend(self.parts(value).iter().rev().map(|&part| (part, false)));
                }
            }
        }
        shared
    }

    pub(super) fn record_type_name(&self, record_type: Value) -> &'static str {
        let Value::RecordType(address) = record_type else {
            return "record";
        };
        let name = self.heap.fields(address)[0]
            .symbol()
            .map_or("record", |name| name.as_str());
        name.strip_prefix('<')
            .and_then(|name| name.strip_suffix('>'))
            .unwrap_or(name)
    }
}

enum Task<'a> {
    Value(Value),
    /// What follows an item of a list.
    Tail(Value),
    /// Values, each after a space.
    Items(&'a [Value]),
    Text(&'static str),
}

struct Printer<'a> {
    machine: &'a Concrete,
    /// Where the names of closures are found.
    program: Option<&'a Program>,
    style: Style,
    limit: usize,
    text: String,
    tasks: Vec<Task<'a>>,
    shared: FxHashSet<Value>,
    labels: FxHashMap<Value, usize>,
}

impl<'a> Printer<'a> {
    fn new(
        machine: &'a Concrete,
        program: Option<&'a Program>,
        style: Style,
        limit: usize,
    ) -> Self {
        let (text, tasks, shared, labels) = Default::default();
        Printer {
            machine,
            program,
            style,
            limit,
            text,
            tasks,
            shared,
            labels,
        }
    }

    /// The result is longer than the limit only if it was cut off.
    fn print(mut self, root: Value) -> String {
        let sharing = match self.style {
            Style::WriteShared => Sharing::Any,
            _ => Sharing::Cycles,
        };
        self.shared = self.machine.shared(root, sharing);
        self.tasks.push(Task::Value(root));
        // An explicit stack lets data nest to any depth. Tasks are pushed last first.
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Text(text) => self.text.push_str(text),
                Task::Value(value) => self.value(value),
                Task::Items([]) | Task::Tail(Value::Null) => {}
                Task::Items([first, rest @ ..]) => {
                    self.tasks
                        .extend([Task::Items(rest), Task::Value(*first), Task::Text(" ")])
                }
                // A shared tail is written after a dot, where it can take a label.
                Task::Tail(tail @ Value::Pair(address)) if !self.shared.contains(&tail) => {
                    let (car, cdr) = self.machine.heap.halves(address);
                    self.tasks
                        .extend([Task::Tail(cdr), Task::Value(car), Task::Text(" ")]);
                }
                Task::Tail(tail) => self.tasks.extend([Task::Value(tail), Task::Text(" . ")]),
            }
            if self.text.len() > self.limit {
                let end = (self.limit..).find(|&end| self.text.is_char_boundary(end));
                self.text.truncate(end.unwrap_or(0));
                return self.text + "...";
            }
        }
        self.text
    }

    fn value(&mut self, value: Value) {
        if let Some(label) = self.labels.get(&value) {
            _ = write!(self.text, "#{label}#");
            return;
        }
        if self.shared.contains(&value) {
            _ = write!(self.text, "#{}=", self.labels.len());
            self.labels.insert(value, self.labels.len());
        }
        let parts = self.machine.parts(value);
        let (open, tasks) = match (value, parts) {
            (Value::Pair(_), &[car, cdr]) => {
                ("(", [Task::Text(")"), Task::Tail(cdr), Task::Value(car)])
            }
            (Value::Vector(_), [first, rest @ ..]) => (
                "#(",
                [Task::Text(")"), Task::Items(rest), Task::Value(*first)],
            ),
            (Value::Record(address), _) => {
                let name = self
                    .machine
                    .record_type_name(self.machine.heap.fields(address)[0]);
                (
                    "#<",
                    [Task::Text(">"), Task::Items(parts), Task::Text(name)],
                )
            }
            (Value::Box(_), _) => (
                "#<",
                [Task::Text(">"), Task::Items(parts), Task::Text("box")],
            ),
            (Value::Condition(_), _) => (
                "#<",
                [Task::Text(">"), Task::Items(parts), Task::Text("error")],
            ),
            (Value::Values(_), _) => (
                "#<",
                [Task::Text(">"), Task::Items(parts), Task::Text("values")],
            ),
            _ => {
                _ = self.atom(value);
                return;
            }
        };
        self.text.push_str(open);
        self.tasks.extend(tasks);
    }

    fn atom(&mut self, value: Value) -> std::fmt::Result {
        let (out, plain) = (&mut self.text, self.style == Style::Display);
        match (value, self.machine.heap.object_of(value)) {
            (Value::Null, _) => write!(out, "()"),
            (Value::Vector(_), _) => write!(out, "#()"),
            (Value::False, _) => write!(out, "#f"),
            (Value::True, _) => write!(out, "#t"),
            (Value::Fixnum(integer), _) => write!(out, "{integer}"),
            (Value::Flonum(real), _) => write!(out, "{}", number::Number::Flonum(real.get())),
            // Its digits would take long to find, and then be cut off.
            (_, Some(Object::Number(number)))
                if self.program.is_some() && number.bits() as usize / 4 > self.limit =>
            {
                write!(out, "#<number of {} bits>", number.bits())
            }
            (_, Some(Object::Number(number))) => write!(out, "{number}"),
            (Value::Char(character), _) if plain => out.write_char(character.get()),
            (Value::Char(character), _) => write_char(out, character.get()),
            (Value::Symbol(name), _) if plain || reads_back(name.as_str()) => write!(out, "{name}"),
            (Value::Symbol(name), _) => write_quoted(out, name.as_str().chars(), '|'),
            (Value::Keyword(name), _) => write!(out, "#:{name}"),
            (_, Some(Object::String(chars))) if plain => {
                chars.iter().try_for_each(|&next| out.write_char(next))
            }
            (_, Some(Object::String(chars))) => write_quoted(out, chars.iter().copied(), '"'),
            (_, Some(Object::Bytevector(bytes))) => {
                write!(out, "#u8(")?;
                for (index, byte) in bytes.iter().take(self.limit).enumerate() {
                    write!(out, "{}{byte}", if index == 0 { "" } else { " " })?;
                }
                write!(out, ")")
            }
            (Value::Primitive(&primitive), _) => {
                write!(out, "#<procedure {}>", primitive.name())
            }
            (Value::Continuation(_), _) => write!(out, "#<continuation>"),
            (Value::RecordType(_), _) => {
                write!(
                    out,
                    "#<record-type {}>",
                    self.machine.record_type_name(value)
                )
            }
            (Value::Environment(_), _) => write!(out, "#<environment>"),
            (Value::Unassigned, _) => write!(out, "#<unassigned>"),
            _ => {
                let kind = self.machine.kind(value);
                let word = Kinds::WORDS
                    .iter()
                    .find(|(_, kinds)| *kinds == kind)
                    .map_or("other", |(word, _)| word);
                match self
                    .program
                    .zip(value.lambda())
                    .and_then(|(program, lambda)| program[lambda].name)
                {
                    Some(name) => write!(out, "#<{word} {name}>"),
                    None => write!(out, "#<{word}>"),
                }
            }
        }
    }
}

/// Whether every reader takes this text for the symbol of that name.
fn reads_back(name: &str) -> bool {
    let is_plain = |next: char| next.is_alphanumeric() || "!$%&*/:<=>?^_~+-.@#".contains(next);
    let starts_like = |prefix: &str| {
        name.get(1..=prefix.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    // R7RS keeps names that only start like `+inf.0` from being identifiers, too.
    let is_numeric = number::is_number(name)
        || (name.starts_with(['+', '-']) && (starts_like("inf.0") || starts_like("nan.0")));
    !matches!(name, "" | ".") && !name.starts_with('#') && name.chars().all(is_plain) && !is_numeric
}

fn write_char(out: &mut String, character: char) -> std::fmt::Result {
    let names = [
        "space",
        "newline",
        "tab",
        "return",
        "null",
        "alarm",
        "backspace",
        "delete",
        "escape",
    ];
    if !character.is_control() && !character.is_whitespace() {
        return write!(out, "#\\{character}");
    }
    let named = names
        .iter()
        .map(|name| format!("#\\{name}"))
        .find(|text| decode::character(text) == Some(character));
    out.write_str(&named.unwrap_or_else(|| format!("#\\x{:x}", u32::from(character))))
}

fn write_quoted(
    out: &mut String,
    chars: impl Iterator<Item = char>,
    delimiter: char,
) -> std::fmt::Result {
    out.push(delimiter);
    for next in chars {
        match next {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ if next == delimiter || next == '\\' => out.extend(['\\', next]),
            _ if next.is_control() => write!(out, "\\x{:x};", u32::from(next))?,
            _ => out.push(next),
        }
    }
    out.write_char(delimiter)
}
