//! What a running transformer can ask of the expander.

use ir::{ExprId, Symbol};
use machine::concrete::{Value, View};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use standard::Primitive;

use super::MacroId;
use super::pattern::Matched;
use super::template::Input;
use super::values::{Handle, Symbols};
use crate::emit::Exprs;
use crate::expander::Expander;
use crate::form::{Form, Mark, Name, Shape};
use crate::scope::ScopeId;

/// How a transformer takes the form, and what the symbols in its result mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    SyntaxCase,
    /// The same, and it also handles `set!`.
    Variable,
    ExplicitRenaming,
    ImplicitRenaming,
    SyntacticClosure,
    ReverseSyntacticClosure,
    /// What MIT Scheme and Chibi Scheme build the others on: it takes the form and both environments.
    Primitive,
    Unhygienic,
}

impl Style {
    /// Those that a standard procedure asks for, in the order of `MAKERS`.
    pub const ALL: [Style; 5] = [
        Style::Variable,
        Style::ExplicitRenaming,
        Style::ImplicitRenaming,
        Style::SyntacticClosure,
        Style::ReverseSyntacticClosure,
    ];
}

const MAKERS: [&str; 5] = [
    "make-variable-transformer",
    "er-macro-transformer",
    "ir-macro-transformer",
    "sc-macro-transformer",
    "rsc-macro-transformer",
];

const HELPERS: [&str; 5] = [
    "make-syntactic-closure",
    "close-syntax",
    "strip-syntactic-closures",
    "identifier?",
    "identifier=?",
];

pub(crate) fn is_transformer_procedure(row: Primitive) -> bool {
    MAKERS.contains(&row.key()) || HELPERS.contains(&row.key())
}

/// The first operand of `%expander`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Wrap,
    Match,
    Instantiate,
    ApplyRules,
    Rename,
    Compare,
    Quote,
}

impl Operation {
    const ALL: [Operation; 7] = [
        Operation::Wrap,
        Operation::Match,
        Operation::Instantiate,
        Operation::ApplyRules,
        Operation::Rename,
        Operation::Compare,
        Operation::Quote,
    ];
}

/// One use of a procedural macro.
pub(super) struct Invocation {
    pub id: MacroId,
    pub style: Style,
    pub mark: Mark,
    pub own_scope: ScopeId,
    pub use_scope: ScopeId,
    /// The made-up symbols that stand for names in a transformer that works on plain data.
    pub names: FxHashMap<Symbol, Name>,
    pub symbols: FxHashMap<Name, Symbol>,
    /// The form in the car of each pair of the use, and the list that the pair starts, if it does.
    pub pairs: Vec<(Form, Option<Form>)>,
    /// The symbols that a syntactic closure leaves free, which are therefore not renamed.
    pub free: Vec<Symbol>,
}

impl Invocation {
    pub fn new(id: MacroId, mark: Mark, own_scope: ScopeId, use_scope: ScopeId) -> Invocation {
        let (names, symbols) = Default::default();
        Invocation {
            id,
            style: Style::SyntaxCase,
            mark,
            own_scope,
            use_scope,
            names,
            symbols,
            pairs: Vec::new(),
            free: Vec::new(),
        }
    }
}

impl Expander<'_> {
    pub(super) fn request_operation(
        &mut self,
        operation: Operation,
        operands: &[ExprId],
    ) -> ExprId {
        let operands: Exprs = std::iter::once(self.integer(operation as usize))
            .chain(operands.iter().copied())
            .collect();
        self.call_standard("%expander", &operands)
    }

    /// `None` ends the transformer's run.
    pub(super) fn answer(
        &mut self,
        row: Primitive,
        arguments: &[Value],
        invocation: &mut Invocation,
    ) -> Option<Value> {
        let name = row.original().name();
        if let (Some(style), &[procedure]) =
            (MAKERS.iter().position(|&maker| maker == name), arguments)
        {
            return Some(self.machine().cons(Value::Fixnum(style as i64), procedure));
        }
        match (name, arguments) {
            ("%expander", [Value::Fixnum(operation), operands @ ..]) => self.operate(
                *Operation::ALL.get(*operation as usize)?,
                operands,
                invocation,
            ),
            ("identifier?", &[value]) => Some(self.name_in(value, invocation).is_some().into()),
            ("bound-identifier=?", &[one, other]) => {
                Some((self.name_in(one, invocation)? == self.name_in(other, invocation)?).into())
            }
            ("free-identifier=?" | "literal-identifier=?", _) => {
                self.operate(Operation::Compare, arguments, invocation)
            }
            ("identifier=?", &[one_environment, one, other_environment, other]) => {
                let one = self.close(one_environment, one, invocation)?;
                let other = self.close(other_environment, other, invocation)?;
                self.operate(Operation::Compare, &[one, other], invocation)
            }
            (
                "syntax->datum"
                | "syntax-object->datum"
                | "strip-syntactic-closures"
                | "strip-syntax"
                | "identifier->symbol",
                &[value],
            ) => {
                let form = self.form_of(value, Symbols::Plain, invocation)?;
                self.datum_of(form)
            }
            ("datum->syntax" | "datum->syntax-object", &[model, datum, ..]) => {
                let model = self.form_of(model, Symbols::Plain, invocation)?;
                let first = self.forms.first_leaf(model);
                let symbols = self
                    .forms
                    .name(first)
                    .map_or(Symbols::Plain, Symbols::Beside);
                Some(Handle::Form(self.form_of(datum, symbols, invocation)?).into())
            }
            ("generate-temporaries", &[list]) => {
                let count = self.items_in(list, invocation)?.len();
                let temporaries: Vec<_> = (0..count)
                    .map(|_| self.temporary_identifier(invocation))
                    .collect();
                Some(self.machine().list(&temporaries, Value::Null))
            }
            ("syntax->list", &[list]) => {
                let items: Vec<_> = self
                    .items_in(list, invocation)?
                    .into_iter()
                    .map(|item| Handle::Form(item).into())
                    .collect();
                Some(self.machine().list(&items, Value::Null))
            }
            ("close-syntax", &[form, environment]) => self.close(environment, form, invocation),
            ("make-syntactic-closure", &[environment, free, form]) => {
                let free = self.items_in(free, invocation)?;
                invocation.free.extend(
                    free.into_iter()
                        .filter_map(|name| self.forms.identifier(name)),
                );
                self.close(environment, form, invocation)
            }
            ("self-evaluating?", &[value]) => {
                Some((!matches!(value, Value::Symbol(_) | Value::Pair(_) | Value::Null)).into())
            }
            ("current-environment" | "current-module", []) => Some(Handle::UseEnvironment.into()),
            ("module-gensym", _) => {
                let number = self.macros.new_mark().0;
                Some(Value::Symbol(self.symbol(&format!(" {number}"))))
            }
            (
                "syntax-source" | "syntax-sourcev" | "source-properties" | "syntax->annotation",
                _,
            ) => Some(Value::False),
            _ => None,
        }
    }

    fn operate(
        &mut self,
        operation: Operation,
        operands: &[Value],
        invocation: &mut Invocation,
    ) -> Option<Value> {
        match (operation, operands) {
            (Operation::Wrap, &[value]) => {
                Some(Handle::Form(self.form_of(value, Symbols::Plain, invocation)?).into())
            }
            (Operation::Match, &[Value::Fixnum(pattern), subject]) => {
                let pattern = self.macros.workshop.patterns.get(pattern as usize)?.clone();
                let subject = self.form_of(subject, Symbols::Plain, invocation)?;
                self.spend(pattern.slots);
                Some(
                    self.match_pattern(&pattern, subject, invocation.use_scope)
                        .map_or(Value::False, |base| Handle::Matches(base as u32).into()),
                )
            }
            (Operation::Instantiate, [Value::Fixnum(template), inputs @ ..]) => {
                self.fill(*template as usize, inputs, invocation)
            }
            (Operation::ApplyRules, &[Value::Fixnum(rules), form]) => {
                let rules = self.macros.workshop.rules.get(rules as usize)?.clone();
                let form = self.form_of(form, Symbols::Plain, invocation)?;
                let keyword = self
                    .forms
                    .item(form, usize::from(self.forms.head_spelling(form) == "set!"))
                    .unwrap_or(form);
                Some(
                    Handle::Form(self.apply_rules(
                        &rules,
                        form,
                        keyword,
                        invocation.use_scope,
                    )??)
                    .into(),
                )
            }
            (Operation::Rename, &[value]) => {
                let is_injection = invocation.style == Style::ImplicitRenaming;
                let form = self.form_of(
                    value,
                    if is_injection {
                        Symbols::Plain
                    } else {
                        Symbols::Renamed
                    },
                    invocation,
                )?;
                self.data_of(form, invocation)
            }
            (Operation::Quote, &[Value::Fixnum(form)]) => {
                self.data_of(Form(form as u32), invocation)
            }
            (Operation::Compare, &[one, other]) => {
                let [one, other] = [one, other].map(|value| {
                    self.name_in(value, invocation)
                        .map(|name| (name, invocation.use_scope))
                });
                Some(
                    one.zip(other)
                        .is_some_and(|(one, other)| self.same_binding(one, other))
                        .into(),
                )
            }
            _ => None,
        }
    }

    /// `inputs` has a value for each register of the template that an ellipsis does not set.
    fn fill(
        &mut self,
        template: usize,
        inputs: &[Value],
        invocation: &mut Invocation,
    ) -> Option<Value> {
        let template = self.macros.workshop.templates.get(template)?.clone();
        let (mut inputs, mut registers) = (inputs.iter().copied(), SmallVec::<[_; 16]>::new());
        for input in &template.inputs {
            registers.push(match input {
                None => Matched::Forms(Default::default()),
                Some(Input::Variable { slot, .. }) => {
                    let Handle::Matches(base) = Handle::of(inputs.next()?)? else {
                        return None;
                    };
                    *self.macros.matches.get((base + slot) as usize)?
                }
                Some(Input::Unsyntax(_)) => {
                    Matched::One(self.form_of(inputs.next()?, Symbols::Plain, invocation)?)
                }
                Some(Input::UnsyntaxSplicing(_)) => {
                    let items = self.items_in(inputs.next()?, invocation)?;
                    Matched::Forms(self.forms.run(&items))
                }
            });
        }
        let first_new = Form(self.forms.nodes.len() as u32);
        let form = self.instantiate(&template, &mut registers, invocation.mark)?;
        self.syntax_of(form, first_new)
    }

    fn items_in(&mut self, list: Value, invocation: &mut Invocation) -> Option<crate::form::Items> {
        let list = self.form_of(list, Symbols::Plain, invocation)?;
        self.forms.items(list)
    }

    /// The name of a value that is an identifier.
    fn name_in(&mut self, value: Value, invocation: &mut Invocation) -> Option<Name> {
        let takes_symbols = !matches!(invocation.style, Style::SyntaxCase | Style::Variable);
        if matches!(self.machine().view(value), View::Pair(..) | View::Vector(_))
            || (matches!(value, Value::Symbol(_)) && !takes_symbols)
        {
            return None;
        }
        let symbols = if invocation.style == Style::ImplicitRenaming {
            Symbols::Renamed
        } else {
            Symbols::Plain
        };
        let form = self.form_of(value, symbols, invocation)?;
        self.forms.name(form)
    }

    fn temporary_identifier(&mut self, invocation: &Invocation) -> Value {
        let (plain, mark) = (self.forms.intern("temporary"), self.macros.new_mark());
        let name = self.rename(plain, invocation.own_scope, mark);
        Handle::Form(self.computed(Shape::Identifier(name))).into()
    }

    fn close(
        &mut self,
        environment: Value,
        value: Value,
        invocation: &mut Invocation,
    ) -> Option<Value> {
        let symbols = match Handle::of(environment)? {
            Handle::UseEnvironment => Symbols::Plain,
            Handle::OwnEnvironment => Symbols::Renamed,
            _ => return None,
        };
        Some(Handle::Form(self.restored_form(value, symbols, None, invocation)?).into())
    }
}
