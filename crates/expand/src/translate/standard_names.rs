//! Standard bindings in the program. Those that are written in Scheme are items of the prelude.

use std::sync::LazyLock;

use ir::{Datum, Expr, ExprId, FileId, Number, Origin, Role, VarId};
use standard::{Meaning, Primitive, RowMap};
use syntax::Parse;

use super::Expander;
use super::emit::Arity;
use crate::form::{Form, Notation};
use crate::ids::{GlobalId, ModuleId};
use crate::store::Mode;
use crate::workshop::{Operation, SystemValue, stand_in, system_value};

fn parse_of(row: Primitive) -> &'static Parse {
    // The prelude's text never changes, so each definition is parsed once for the process.
    static PARSES: LazyLock<RowMap<Parse>> = LazyLock::new(RowMap::default);
    PARSES.get_or_init(row, || syntax::parse(row.definition().unwrap_or_default()))
}

impl Expander<'_> {
    /// The form that defines a row.
    pub(super) fn prelude_form(&mut self, row: Primitive) -> Option<Form> {
        self.forms
            .read(FileId::STANDARD, parse_of(row), Notation::PLAIN)
            .first()
            .copied()
    }

    /// The standard value with this key.
    pub(super) fn standard(&mut self, key: &str) -> ExprId {
        match Primitive::find(key) {
            Some(row) => self.original_value(row, self.generated()),
            None => {
                let name = self.symbol(key);
                self.unknown_value(name, self.generated())
            }
        }
    }

    /// A use of a standard name.
    pub(super) fn standard_reference(&mut self, row: Primitive, origin: Origin) -> ExprId {
        // What a program does to `car` does not change what the prelude's `map` calls.
        if self.context.provided {
            return self.original_value(row, origin);
        }
        if self.context.mode == Mode::ForMacros {
            // A macro that asks about the system gets an answer that is marked as a guess.
            let value = match system_value(row) {
                Some(SystemValue::Integer(value)) => {
                    self.constant(Datum::Number(Number::Fixnum(value)))
                }
                Some(SystemValue::Gives(result)) => {
                    let result = self.constant(result);
                    self.derived(&[], Arity::Fixed, result)
                }
                Some(SystemValue::Procedure) => self.original_value(row, origin),
                None => return self.original_value(stand_in(row).unwrap_or(row), origin),
            };
            return self.request_operation(Operation::Guess, &[value]);
        }
        // `load` and its kin can define any name.
        if *row.meaning() == Meaning::Reflective {
            self.allow_unseen_names();
        }
        let reference = self.original_value(row, origin);
        // If some body assigns the name, linking puts a variable in this place.
        self.effects.standard_uses.push((reference, row));
        reference
    }

    fn original_value(&mut self, row: Primitive, origin: Origin) -> ExprId {
        let expr = match row.meaning() {
            Meaning::Scheme => Expr::Variable(self.prelude_variable(row)),
            _ => Expr::Primitive(row),
        };
        self.program.add(expr, origin)
    }

    fn prelude_variable(&mut self, row: Primitive) -> VarId {
        let global = self.modules.provided(row);
        self.local(global.into())
    }

    pub(super) fn prelude_definition(&mut self, row: Primitive, global: GlobalId) -> ExprId {
        let (name, scope) = (
            self.modules[global].name,
            self.modules[ModuleId::PRELUDE].scope,
        );
        let parts = self
            .prelude_form(row)
            .and_then(|form| Some((form, self.definition_parts(form).ok()?.1)));
        let value = match parts {
            Some((form, value)) => self.value(form, &value, scope),
            None => self.unknown_value(name, Origin::STANDARD),
        };
        if let Expr::Lambda(lambda) = self.program[value] {
            let lambda = &mut self.program.lambdas[lambda];
            lambda.name = Some(name);
            if !row.key().starts_with('%') {
                lambda.role = Role::Standard(row);
            }
        }
        self.initialise(global, value)
    }

    pub(super) fn assignable_definition(&mut self, row: Primitive, global: GlobalId) -> ExprId {
        let value = self.original_value(row, Origin::STANDARD);
        self.initialise(global, value)
    }

    /// The variable to assign for a standard name. The prelude goes on using the original value.
    pub(super) fn assigned_standard(&mut self, row: Primitive) -> Option<VarId> {
        if self.context.provided || row.key().starts_with('%') {
            return (*row.meaning() == Meaning::Scheme).then(|| self.prelude_variable(row));
        }
        if self.context.mode != Mode::Normal {
            return None;
        }
        // The other uses of the name may be in any body, so it is linking that redirects them.
        self.effects.assigned_standard.push(row);
        let global = self.modules.assignable(row);
        Some(self.local(global.into()))
    }
}
