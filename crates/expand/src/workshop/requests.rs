//! What a running transformer can ask of the expander about syntax.

use machine::concrete::Value;
use smallvec::SmallVec;

use super::handle::Handle;
use super::invocation::{Invocation, MAKERS, Operation, Running, Style};
use super::state::Client;
use super::values::Symbols;
use crate::form::{Form, Matched, Name, Shape};
use crate::rules::{Engine, Input};

impl<H: Client> Running<'_, H> {
    /// `None` ends the transformer's run.
    pub(super) fn answer(
        &mut self,
        name: &str,
        arguments: &[Value],
        invocation: &mut Invocation,
    ) -> Option<Value> {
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
                let first = self.host.forms().first_leaf(model);
                let symbols = self
                    .host
                    .forms()
                    .name(first)
                    .map_or(Symbols::Plain, Symbols::Beside);
                let known = invocation.plain_constants.len();
                let form = self.form_of(datum, symbols, invocation)?;
                // Its constants are syntax from now on, as those of a template are.
                let constants = invocation.plain_constants.drain(known..);
                invocation.copied_constants.extend(constants);
                Some(Handle::Form(form).into())
            }
            ("generate-temporaries", &[list]) => {
                let count = self.items_in(list, invocation)?.len();
                let temporaries: Vec<_> = (0..count)
                    .map(|_| self.temporary_identifier(invocation))
                    .collect();
                Some(self.machine.list(&temporaries, Value::Null))
            }
            ("syntax->list", &[list]) => {
                let items: Vec<_> = self
                    .items_in(list, invocation)?
                    .into_iter()
                    .map(|item| Handle::Form(item).into())
                    .collect();
                Some(self.machine.list(&items, Value::Null))
            }
            ("close-syntax", &[form, environment]) => self.close(environment, form, invocation),
            ("make-syntactic-closure", &[environment, free, form]) => {
                let free = self.items_in(free, invocation)?;
                invocation.free.extend(
                    free.into_iter()
                        .filter_map(|name| self.host.forms().identifier(name)),
                );
                self.close(environment, form, invocation)
            }
            ("make-compile-time-value", &[value]) => {
                Some(self.machine.cons(Handle::CompileTime.into(), value))
            }
            ("compile-time-value?", &[value]) => {
                Some(self.compile_time_value(value).is_some().into())
            }
            ("compile-time-value-value", &[value]) => self.compile_time_value(value),
            ("self-evaluating?", &[value]) => {
                Some((!matches!(value, Value::Symbol(_) | Value::Pair(_) | Value::Null)).into())
            }
            ("current-environment" | "current-module", []) => Some(Handle::UseEnvironment.into()),
            (_, &[procedure]) if MAKERS.contains(&name) => {
                let style = MAKERS.iter().position(|&maker| maker == name)?;
                Some(self.machine.cons(Value::Fixnum(style as i64), procedure))
            }
            _ => self.answer_for_system(name, arguments, invocation),
        }
    }

    fn operate(
        &mut self,
        operation: Operation,
        operands: &[Value],
        invocation: &mut Invocation,
    ) -> Option<Value> {
        match (operation, operands) {
            (Operation::Match, &[Value::Fixnum(patterns), subject]) => {
                self.choose(patterns as usize, subject, invocation)
            }
            (Operation::Instantiate, [Value::Fixnum(template), inputs @ ..]) => {
                self.fill(*template as usize, inputs, invocation)
            }
            (Operation::ApplyRules, &[Value::Fixnum(rules), form]) => {
                let rules = self
                    .host
                    .workshop()
                    .compiled
                    .rules
                    .get(rules as usize)?
                    .clone();
                let form = self.form_of(form, Symbols::Plain, invocation)?;
                let keyword = self
                    .host
                    .forms()
                    .item(
                        form,
                        usize::from(self.host.forms().head_spelling(form) == "set!"),
                    )
                    .unwrap_or(form);
                let first_new = Form(self.host.forms().nodes.len() as u32);
                let mut engine = Engine {
                    host: &mut *self.host,
                };
                let result = engine.apply_rules(&rules, form, keyword, invocation.use_scope)??;
                self.note_copied_constants(first_new, invocation);
                Some(Handle::Form(result).into())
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
            (Operation::Guess, &[value]) => {
                if let Some(Handle::Object(number)) = Handle::of(value) {
                    return self.object(number);
                }
                invocation.has_guessed = true;
                if !matches!(value, Value::Pair(_) | Value::Vector(_)) {
                    return Some(value);
                }
                // The literal may have embedded objects among its parts.
                let form = self.form_of(value, Symbols::Plain, invocation)?;
                self.datum_of(form)
            }
            (Operation::Compare, &[one, other]) => {
                let [one, other] = [one, other].map(|value| {
                    self.name_in(value, invocation)
                        .map(|name| (name, invocation.use_scope))
                });
                Some(
                    one.zip(other)
                        .is_some_and(|(one, other)| self.host.same_binding(one, other))
                        .into(),
                )
            }
            _ => None,
        }
    }

    /// Gives `(position matches . subject)` for the first of some patterns that matches. If none
    /// does, the position is past the last.
    fn choose(
        &mut self,
        patterns: usize,
        subject: Value,
        invocation: &mut Invocation,
    ) -> Option<Value> {
        let compiled = &self.host.workshop().compiled;
        let patterns = compiled.patterns.get(patterns)?.clone();
        let subject = self.form_of(subject, Symbols::Plain, invocation)?;
        let (mut position, mut matches) = (patterns.len(), Value::False);
        for (number, pattern) in patterns.iter().enumerate() {
            self.host.spend(pattern.slots);
            let mut engine = Engine {
                host: &mut *self.host,
            };
            if let Some(base) = engine.match_pattern(pattern, subject, invocation.use_scope) {
                (position, matches) = (number, Handle::Matches(base as u32).into());
                break;
            }
        }
        let rest = self.machine.cons(matches, Handle::Form(subject).into());
        Some(self.machine.cons(Value::Fixnum(position as i64), rest))
    }

    /// What a pattern variable has matched, given a result of [`Self::choose`].
    fn matched(&self, choice: Value, slot: u32) -> Option<Matched> {
        let (_, rest) = self.machine.halves(choice)?;
        let Handle::Matches(base) = Handle::of(self.machine.halves(rest)?.0)? else {
            return None;
        };
        let matches = &self.host.forms().matches;
        matches.get((base + slot) as usize).copied()
    }

    /// `inputs` has a value for each register of the template that an ellipsis does not set.
    fn fill(
        &mut self,
        template: usize,
        inputs: &[Value],
        invocation: &mut Invocation,
    ) -> Option<Value> {
        let first_new = Form(self.host.forms().nodes.len() as u32);
        let template = self.host.workshop().compiled.templates.get(template)?;
        // The commonest template is a lone pattern variable, which needs no building.
        if let (Some(slot), &[choice]) = (template.lone_variable(), inputs) {
            let Matched::One(form) = self.matched(choice, slot)? else {
                return None;
            };
            return self.syntax_of(form, first_new, invocation);
        }
        let template = template.clone();
        let (mut inputs, mut registers) = (inputs.iter().copied(), SmallVec::<[_; 16]>::new());
        for input in &template.inputs {
            registers.push(match input {
                None => Matched::Forms(Default::default()),
                Some(Input::Variable { slot, .. }) => self.matched(inputs.next()?, *slot)?,
                Some(Input::Unsyntax(_)) => {
                    Matched::One(self.form_of(inputs.next()?, Symbols::Plain, invocation)?)
                }
                Some(Input::UnsyntaxSplicing(_)) => {
                    let items = self.items_in(inputs.next()?, invocation)?;
                    Matched::Forms(self.host.forms_mut().run(&items))
                }
            });
        }
        let first_new = Form(self.host.forms().nodes.len() as u32);
        let form = Engine {
            host: &mut *self.host,
        }
        .instantiate(&template, &mut registers, invocation.mark)?;
        self.syntax_of(form, first_new, invocation)
    }

    fn items_in(&mut self, list: Value, invocation: &mut Invocation) -> Option<crate::form::Items> {
        let list = self.form_of(list, Symbols::Plain, invocation)?;
        self.host.forms().items(list)
    }

    /// The name of a value that is an identifier.
    pub(super) fn name_in(&mut self, value: Value, invocation: &mut Invocation) -> Option<Name> {
        let takes_symbols = !matches!(invocation.style, Style::SyntaxCase | Style::Variable);
        if !matches!(value, Value::Foreign(_) | Value::Symbol(_))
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
        self.host.forms().name(form)
    }

    fn temporary_identifier(&mut self, invocation: &Invocation) -> Value {
        let (plain, mark) = (
            self.host.forms_mut().intern("temporary"),
            self.host.forms_mut().new_mark(),
        );
        let name = self.host.rename(plain, invocation.own_scope, mark);
        Handle::Form(self.host.computed(Shape::Identifier(name))).into()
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
