//! Standard bindings in the program. Those that are written in Scheme are expanded on first use.

use std::sync::{LazyLock, OnceLock};

use ir::{Expr, ExprId, FileId, Origin, Role, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use standard::{Meaning, Primitive};
use syntax::Parse;

use crate::expander::{Context, Expander, Mode};
use crate::form::Form;
use crate::modules::ModuleId;

#[derive(Clone, Default)]
pub(crate) struct Prelude {
    variables: FxHashMap<Primitive, VarId>,
    /// Definitions that are not yet among the program's forms. A procedure can be defined before all
    /// else, and the other values come after those that they use.
    pub procedures: Vec<ExprId>,
    values: Vec<ExprId>,
    referenced: FxHashSet<Primitive>,
    /// The variables that stand for the standard names which the program assigns.
    assigned: FxHashMap<Primitive, VarId>,
    /// Whether one of those was used before that was known.
    pub is_outdated: bool,
}

impl Prelude {
    pub fn take_forms(&mut self) -> Vec<ExprId> {
        self.procedures
            .drain(..)
            .chain(self.values.drain(..))
            .collect()
    }

    pub fn assigned_variables(&self) -> impl Iterator<Item = VarId> {
        self.assigned.values().copied()
    }

    pub fn assigned(&self) -> Vec<Primitive> {
        let mut rows: Vec<_> = self.assigned.keys().copied().collect();
        rows.sort_unstable();
        rows
    }
}

fn parse_of(row: Primitive) -> &'static Parse {
    static PARSES: LazyLock<Vec<OnceLock<Parse>>> =
        LazyLock::new(|| Primitive::all().map(|_| OnceLock::new()).collect());
    PARSES[row.index()].get_or_init(|| syntax::parse(row.definition().unwrap_or_default()))
}

impl Expander<'_> {
    /// Gives `work` the form that defines a row, in the prelude's own context.
    pub(crate) fn in_prelude<T>(
        &mut self,
        row: Primitive,
        work: impl FnOnce(&mut Self, Form) -> Option<T>,
    ) -> Option<T> {
        let form = *self
            .forms
            .read(FileId::STANDARD, parse_of(row), false)
            .first()?;
        let context = Context {
            provided: true,
            ..Context::new(ModuleId::PRELUDE)
        };
        self.in_context(context, |this| this.with_own_fuel(|this| work(this, form)))
    }

    /// The standard value with this key.
    pub(crate) fn standard(&mut self, key: &str) -> ExprId {
        match Primitive::find(key) {
            Some(row) => self.original_value(row, self.generated()),
            None => {
                let name = self.symbol(key);
                self.unknown_value(name, self.generated())
            }
        }
    }

    /// A use of a standard name.
    pub(crate) fn standard_reference(&mut self, row: Primitive, origin: Origin) -> ExprId {
        if self.context.provided {
            return self.original_value(row, origin);
        }
        if let Some(&variable) = self.prelude.assigned.get(&row) {
            return self.program.add(Expr::Variable(variable), origin);
        }
        if self.prelude.referenced.insert(row) && *row.meaning() == Meaning::Reflective {
            self.modules[self.context.module].is_open = true;
        }
        self.original_value(row, origin)
    }

    fn original_value(&mut self, row: Primitive, origin: Origin) -> ExprId {
        let expr = match row.meaning() {
            Meaning::Scheme => Expr::Variable(self.prelude_variable(row)),
            _ => Expr::Primitive(row),
        };
        self.program.add(expr, origin)
    }

    fn prelude_variable(&mut self, row: Primitive) -> VarId {
        if let Some(&variable) = self.prelude.variables.get(&row) {
            return variable;
        }
        let variable = self.temporary(row.name());
        self.prelude.variables.insert(row, variable);
        let value = self.in_prelude(row, |this, form| {
            let (_, value) = this.definition_parts(form).ok()?;
            Some(this.value(form, &value, this.modules[ModuleId::PRELUDE].scope))
        });
        let name = self.program[variable].name;
        let value = value.unwrap_or_else(|| self.unknown_value(name, Origin::STANDARD));
        let definition = self
            .program
            .add(Expr::Define { variable, value }, Origin::STANDARD);
        if let Expr::Lambda(lambda) = self.program[value] {
            let lambda = &mut self.program.lambdas[lambda];
            lambda.name = Some(name);
            if !row.key().starts_with('%') {
                lambda.role = Role::Standard(row);
            }
            self.prelude.procedures.push(definition);
        } else {
            self.prelude.values.push(definition);
        }
        variable
    }

    /// The variable to assign for a standard name. The prelude goes on using the original value.
    pub(crate) fn assigned_standard(&mut self, row: Primitive) -> Option<VarId> {
        if self.context.provided || row.key().starts_with('%') {
            return (*row.meaning() == Meaning::Scheme).then(|| self.prelude_variable(row));
        }
        if self.context.mode != Mode::Normal || self.prelude.assigned.contains_key(&row) {
            return self.prelude.assigned.get(&row).copied();
        }
        self.prelude.is_outdated |= self.prelude.referenced.contains(&row);
        let (variable, value) = (
            self.temporary(row.name()),
            self.original_value(row, Origin::STANDARD),
        );
        self.prelude.values.push(
            self.program
                .add(Expr::Define { variable, value }, Origin::STANDARD),
        );
        self.prelude.assigned.insert(row, variable);
        Some(variable)
    }
}
