//! What a transformer can ask of the system that runs it.
//!
//! Some answers only the user's system has, such as its word size. The transformer gets a likely
//! one, which may shape the code. Every constant that it then computes is marked as a guess, and
//! is an unknown value to the analysis.

use ir::{Datum, Number, Symbol};
use machine::concrete::{Concrete, Value, View};
use standard::{Meaning, Primitive};

use super::handle::Handle;
use super::invocation::{Invocation, Running, Violation};
use super::state::Client;
use super::values::Symbols;
use crate::naming::LibraryName;
use crate::scope::Denotation;

/// What a recent Guile or Chez Scheme says of its version.
const VERSIONS: [(&str, &str); 6] = [
    ("scheme-version", "Chez Scheme Version 9.5.8"),
    ("version", "3.0.9"),
    ("effective-version", "3.0"),
    ("major-version", "3"),
    ("minor-version", "0"),
    ("micro-version", "9"),
];

/// A standard name whose value, or whose results, differ from one system to the next.
pub(crate) enum SystemValue {
    /// A variable, with its value in a 64-bit Guile.
    Integer(i64),
    Procedure,
    /// A procedure of no arguments that only the real system can run, with its likely result.
    Gives(Datum),
}

/// The definition in the prelude that transformers run in place of a row.
pub(crate) fn stand_in(row: Primitive) -> Option<Primitive> {
    if *row.meaning() == Meaning::Scheme || Concrete::can_run(row) {
        return None;
    }
    Primitive::find(&format!("%macros:{}", row.name()))
}

pub(crate) fn system_value(row: Primitive) -> Option<SystemValue> {
    const FIXNUM_BITS: u32 = 61;
    let integer = |value| SystemValue::Gives(Datum::Number(Number::Fixnum(value)));
    Some(match (row.key(), row.original().name()) {
        ("%unknown", _) => SystemValue::Gives(Datum::Boolean(false)),
        ("guile:most-positive-fixnum", _) => SystemValue::Integer((1 << FIXNUM_BITS) - 1),
        ("guile:most-negative-fixnum", _) => SystemValue::Integer(-(1 << FIXNUM_BITS)),
        // These are the figures of a 64-bit Chez Scheme.
        (_, "greatest-fixnum") => integer((1 << (FIXNUM_BITS - 1)) - 1),
        (_, "least-fixnum") => integer(-(1 << (FIXNUM_BITS - 1))),
        (_, "fixnum-width") => integer(FIXNUM_BITS.into()),
        (_, "native-endianness") => SystemValue::Gives(Datum::Symbol(Symbol::new("little"))),
        (_, "directory-separator") => SystemValue::Gives(Datum::Char('/')),
        (_, "machine-type") => SystemValue::Gives(Datum::Symbol(Symbol::new("ta6le"))),
        (_, "threaded?") => SystemValue::Gives(Datum::Boolean(true)),
        (_, "petite?") => SystemValue::Gives(Datum::Boolean(false)),
        (_, "features") => SystemValue::Procedure,
        (
            _,
            "hash" | "hashq" | "hashv" | "equal-hash" | "string-hash" | "string-ci-hash"
            | "symbol-hash",
        ) => SystemValue::Procedure,
        _ => return None,
    })
}

impl<H: Client> Running<'_, H> {
    pub(super) fn answer_for_system(
        &mut self,
        name: &str,
        arguments: &[Value],
        invocation: &mut Invocation,
    ) -> Option<Value> {
        match (name, arguments) {
            ("syntax?", &[value]) => {
                Some(matches!(Handle::of(value), Some(Handle::Form(_))).into())
            }
            ("syntax-local-binding", &[identifier, ..]) => {
                self.local_binding(identifier, invocation)
            }
            ("syntax-module" | "%syntax-module", &[identifier]) => {
                let name = self.name_in(identifier, invocation)?;
                let module = self.host.module_name(Some(name), invocation.use_scope);
                Some(self.module_name_value(module, invocation))
            }
            ("module-gensym", _) => {
                invocation.next_symbol = invocation.next_symbol.wrapping_add(1);
                Some(Value::Symbol(Symbol::new(&format!(
                    " {:x}",
                    invocation.next_symbol
                ))))
            }
            ("module-name", &[module]) => {
                let scope = match Handle::of(module)? {
                    Handle::UseEnvironment => invocation.use_scope,
                    Handle::OwnEnvironment => invocation.own_scope,
                    _ => return None,
                };
                let module = self.host.module_name(None, scope);
                Some(self.module_name_value(module, invocation))
            }
            _ => {
                if invocation.imports.is_some()
                    && let Some(answer) = self.answer_import(name, arguments, invocation)
                {
                    return Some(answer);
                }
                let guess = self.guess(name, arguments)?;
                invocation.has_guessed = true;
                Some(guess)
            }
        }
    }

    fn guess(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        Some(match name {
            // The true place would change with every edit above the form.
            "syntax-source" | "source-properties" => {
                let file = self.machine.atom(&Datum::String("source.scm".into()));
                let entries = [
                    ("filename", file),
                    ("line", Value::Fixnum(0)),
                    ("column", Value::Fixnum(0)),
                ];
                let entries = entries
                    .map(|(key, value)| self.machine.cons(Value::Symbol(Symbol::new(key)), value));
                self.machine.list(&entries, Value::Null)
            }
            "getenv" => Value::False,
            // A system may always say that it knows no place.
            "syntax-sourcev" | "syntax->annotation" => Value::False,
            // Chez Scheme's parameters, as they are when it starts. To set one is not followed.
            "optimize-level" if arguments.is_empty() => Value::Fixnum(0),
            "debug-level" if arguments.is_empty() => Value::Fixnum(1),
            "compile-profile" if arguments.is_empty() => Value::False,
            "generate-inspector-information" if arguments.is_empty() => Value::True,
            "scheme-version-number" => self.machine.values(&[9, 5, 8].map(Value::Fixnum)),
            "top-level-bound?" => {
                let &[Value::Symbol(name)] = arguments else {
                    return None;
                };
                let system = standard::library(&["chezscheme"])?;
                system.find(name.as_str()).is_some().into()
            }
            _ => {
                let (_, text) = VERSIONS.iter().find(|(asked, _)| *asked == name)?;
                self.machine.atom(&Datum::String((*text).into()))
            }
        })
    }

    fn module_name_value(
        &mut self,
        name: Option<LibraryName>,
        invocation: &mut Invocation,
    ) -> Value {
        // A script runs in whichever module loads it.
        invocation.has_guessed |= name.is_none();
        let parts = name.map_or_else(|| vec![Symbol::new("guile-user")], |name| name.0);
        let parts: Vec<_> = parts.into_iter().map(Value::Symbol).collect();
        self.machine.list(&parts, Value::Null)
    }

    /// The type of a binding as Guile names it. The second value is Guile's own affair.
    fn local_binding(&mut self, identifier: Value, invocation: &mut Invocation) -> Option<Value> {
        let name = self.name_in(identifier, invocation)?;
        let (denotation, is_local) = self.host.meaning(name, invocation.use_scope);
        let kind = match denotation {
            Denotation::Variable(_) if is_local => "lexical",
            Denotation::Variable(_) => "global",
            Denotation::Macro(_) => "macro",
            Denotation::Pattern { .. } => "pattern-variable",
            // Which of its own names a system makes macros, only that system knows.
            other => {
                invocation.has_guessed = true;
                if matches!(other, Denotation::Keyword(_) | Denotation::Unexpandable) {
                    "macro"
                } else {
                    "global"
                }
            }
        };
        // The handle is no syntax, so a transformer that looks into it fails.
        Some(self.machine.values(&[
            Value::Symbol(Symbol::new(kind)),
            Handle::Matches(u32::MAX >> 1).into(),
        ]))
    }

    /// The operands of `syntax-violation`.
    pub(super) fn violation(
        &mut self,
        who: Value,
        message: Value,
        forms: &[Value],
        invocation: &mut Invocation,
    ) -> Violation {
        let text = |value| match self.machine.view(value) {
            View::Atom(Datum::String(text)) => Some(text.to_string()),
            View::Atom(Datum::Symbol(name)) => Some(name.to_string()),
            _ => None,
        };
        let message = text(message).unwrap_or_else(|| "bad syntax".into());
        let message = match text(who) {
            Some(who) => format!("{who}: {message}"),
            None => message,
        };
        let forms = forms
            .iter()
            .rev()
            .filter_map(|&form| self.form_of(form, Symbols::Plain, invocation));
        Violation {
            message,
            forms: forms.collect(),
        }
    }
}
