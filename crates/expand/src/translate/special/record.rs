//! Record types, as procedures over the five `%record` rows.

use ir::{Cause, Datum, Expr, ExprId, Lambda, Role, Span, Symbol};

use super::record_syntax::RecordSyntax;
use crate::form::{Form, Parsed, malformed};
use crate::ids::{ScopeId, Var};
use crate::index::RecordType;
use crate::keyword::Keyword;
use crate::scope::Denotation;
use crate::store::{Job, Mode, Record, RecordInfo, RecordProcedure, Task};
use crate::translate::emit::{Arity, Exprs, Variables};
use crate::translate::names::Access;
use crate::translate::{Definitions, Expander};

impl Expander<'_> {
    pub(crate) fn define_record(
        &mut self,
        keyword: Keyword,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
        body: &mut Definitions,
    ) -> Parsed<()> {
        let mut syntax = match keyword {
            Keyword::DefineStructure => self.structure_syntax(operands)?,
            Keyword::Struct | Keyword::DefineStruct => self.struct_syntax(keyword, operands)?,
            _ => self.record_syntax(operands, scope)?,
        };
        let parent = syntax
            .parent
            .and_then(|parent| self.record_info(parent, scope));
        let mut fields = parent
            .as_ref()
            .map_or_else(Vec::new, |parent| parent.fields.clone());
        let inherited = fields.len();
        fields.extend(
            syntax
                .fields
                .iter()
                .filter_map(|field| self.forms.identifier(field.name)),
        );
        // The default constructor would have to go through the parent's protocol, whose parameters
        // we do not know.
        let lacks_protocol = syntax.protocol.is_none()
            && parent.as_ref().is_some_and(|parent| parent.maker.is_some());
        let has_unknown_parent = syntax.parent.is_some() && parent.is_none();
        syntax.is_obscure |= has_unknown_parent || lacks_protocol;
        let jobs = self.record_jobs(form, &syntax, &fields, inherited)?;

        if matches!(keyword, Keyword::Struct | Keyword::DefineStruct) {
            body.racket
                .structs
                .push(jobs.iter().map(|&(name, ..)| name).collect());
        }

        // The type's name may be given to its constructor too.
        let has_own_name = jobs
            .iter()
            .all(|&(name, ..)| self.forms.name(name) != self.forms.name(syntax.name));
        let variable = has_own_name.then(|| self.define_variable(syntax.name, form, scope, body));
        let procedures: Vec<_> = (jobs.iter().cloned())
            .map(|(name, clause, job)| {
                let variable = self.define_variable(name, clause, scope, body);
                RecordProcedure {
                    variable,
                    job,
                    place: self.record_place(clause, name),
                }
            })
            .collect();
        self.index_record(
            form,
            syntax.name,
            jobs.iter().map(|&(name, ..)| name).collect(),
            scope,
        );
        // The procedures' names are known and their values are not, so unknown code defines them.
        if syntax.is_obscure {
            self.note_failure();
            // An option such as `conc-name` changes the names that it defines.
            if keyword == Keyword::DefineStructure {
                self.allow_unseen_names();
            }
            let mut defines = Vec::from_iter(variable);
            for procedure in procedures {
                // No option of a Racket structure changes the names of its procedures.
                if matches!(keyword, Keyword::Struct | Keyword::DefineStruct) {
                    self.defer(Task::ObscureProcedure(Box::new(procedure)), scope, body);
                } else {
                    defines.push(procedure.variable);
                }
            }
            let head = self.symbol(self.forms.head_spelling(form));
            self.report_unexpanded(
                form,
                head,
                "it has a parent or an option that schemeflow does not follow",
            );
            let cause = Cause::Form(head);
            self.defer(
                Task::Unknown {
                    form,
                    cause,
                    defines,
                },
                scope,
                body,
            );
            return Ok(());
        }
        let name = self.symbol(self.forms.spelling(syntax.name).trim_start_matches("rtd:"));
        // The procedures use a hidden variable, so assigning the type's name does not change them.
        let info = RecordInfo {
            descriptor: self.hidden_variable(name.as_str(), body),
            fields,
            maker: syntax.protocol.map(|_| self.hidden_variable("maker", body)),
        };
        // A constructor that has the type's name also stands for the type.
        let constructor = procedures.first().map(|procedure| procedure.variable);
        match variable.or(constructor) {
            Some(Var::Global(global)) if self.is_scanning() => {
                self.modules[global].record = Some(Box::new(info.clone()))
            }
            Some(Var::Local(variable)) => drop(self.records.insert(variable, info.clone())),
            _ => {}
        }
        let record = Record {
            name,
            variable,
            info,
            parent,
            protocol: syntax.protocol,
            identity: syntax.identity,
            procedures,
        };
        self.defer(Task::Record(Box::new(record)), scope, body);
        Ok(())
    }

    pub(crate) fn record_info(&mut self, name: Form, scope: ScopeId) -> Option<RecordInfo> {
        let binding = self.binding_of(name, scope)?;
        self.note(name, binding, Access::Reads);
        let Denotation::Variable(variable) = self.denotation(binding) else {
            return None;
        };
        match variable {
            Var::Global(global) => self.modules[global].record.as_deref().cloned(),
            Var::Local(variable) if self.can_reach(binding) => self.records.get(&variable).cloned(),
            Var::Local(_) => None,
        }
    }

    /// The name of each procedure, the clause that asks for it, and what it does.
    fn record_jobs(
        &self,
        form: Form,
        syntax: &RecordSyntax,
        fields: &[Symbol],
        inherited: usize,
    ) -> Parsed<Vec<(Form, Form, Job)>> {
        let mut jobs = Vec::new();
        if let Some((name, listed)) = &syntax.constructor {
            let position = |&wanted: &Form| {
                let own = syntax
                    .fields
                    .iter()
                    .position(|field| self.forms.name(field.name) == self.forms.name(wanted));
                // The parent's fields are known only as symbols. The last is that of the nearest
                // ancestor.
                let by_spelling = || {
                    let spelling = self.forms.identifier(wanted);
                    fields.iter().rposition(|&field| Some(field) == spelling)
                };
                match own.map(|own| inherited + own).or_else(by_spelling) {
                    None if !syntax.is_obscure => malformed(
                        wanted,
                        format!("`{}` is not a field", self.forms.spelling(wanted)),
                    ),
                    position => Ok(position.unwrap_or(0)),
                }
            };
            let given = match listed {
                Some(listed) => listed.iter().map(position).collect::<Parsed<_>>()?,
                None => (0..fields.len()).collect(),
            };
            let clause = match self.forms.item(form, 2) {
                Some(clause) if listed.is_some() => clause,
                _ => form,
            };
            jobs.push((*name, clause, Job::Construct(given)));
        }
        let all = || Job::Construct((0..fields.len()).collect());
        jobs.extend(syntax.second_constructor.map(|name| (name, form, all())));
        jobs.extend(syntax.predicate.map(|name| (name, form, Job::Test)));
        for (field, position) in syntax.fields.iter().zip(inherited..) {
            jobs.extend(
                field
                    .accessor
                    .map(|name| (name, field.clause, Job::Get(position))),
            );
            jobs.extend(
                field
                    .modifier
                    .map(|name| (name, field.clause, Job::Set(position))),
            );
        }
        Ok(jobs)
    }

    fn record_place(&self, clause: Form, name: Form) -> (Span, Span) {
        let whole = if self.is_users(clause) {
            self.forms[clause].span
        } else {
            self.context.site
        };
        (
            whole,
            self.indexed_span(name)
                .filter(|&name| whole.contains(name))
                .unwrap_or(whole),
        )
    }

    fn index_record(&mut self, form: Form, name: Form, procedures: Vec<Form>, scope: ScopeId) {
        if self.context.mode != Mode::ForMacros
            && !self.context.provided
            && let Some(binding) = self.binding_of(name, scope)
        {
            let procedures = procedures
                .into_iter()
                .filter_map(|name| self.binding_of(name, scope))
                .collect();
            self.notes.records.push(RecordType {
                binding,
                form: self.blame(form),
                procedures,
            });
        }
    }

    pub(crate) fn record_definition(&mut self, record: &Record, scope: ScopeId) -> ExprId {
        let Record { info, parent, .. } = record;
        let inherited = parent.as_ref().map_or(0, |parent| parent.fields.len());
        let names: Box<[_]> = info.fields[inherited..]
            .iter()
            .map(|&field| self.program.data.push(Datum::Symbol(field)))
            .collect();
        let names = if names.is_empty() {
            Datum::Null
        } else {
            Datum::List {
                items: names,
                tail: self.program.data.push(Datum::Null),
            }
        };
        let parent_type = match parent {
            Some(parent) => self.value_of(parent.descriptor),
            None => self.constant(Datum::Boolean(false)),
        };
        let mut operands = vec![
            self.constant(Datum::Symbol(record.name)),
            parent_type,
            self.constant(names),
        ];
        if let Some(clause) = record.identity {
            // With no uid, the type is the same only for each evaluation of this definition.
            let uid = self
                .forms
                .item(clause, 1)
                .and_then(|uid| self.forms.identifier(uid));
            operands.push(self.constant(uid.map_or(Datum::Boolean(true), Datum::Symbol)));
        }
        let descriptor = self.call_standard("%record-type", &operands);
        let mut steps = vec![self.initialise(info.descriptor, descriptor)];
        if let Some(variable) = record.variable {
            let descriptor = self.value_of(info.descriptor);
            steps.push(self.initialise(variable, descriptor));
        }
        // The protocol may use the other procedures at once, so the constructor comes last.
        for procedure in record.procedures.iter().rev() {
            let mut value = self.record_procedure(procedure, info);
            if let (Job::Construct(_), Some(maker), Some(protocol)) =
                (&procedure.job, info.maker, record.protocol)
            {
                let definition = self.record_maker(record, protocol, scope);
                steps.push(self.initialise(maker, definition));
                value = self.call_variable(maker, &[value]);
            }
            steps.push(self.initialise(procedure.variable, value));
        }
        self.in_order(&steps)
    }

    fn record_procedure(&mut self, procedure: &RecordProcedure, info: &RecordInfo) -> ExprId {
        let descriptor = self.value_of(info.descriptor);
        let (parameters, key, operands): (Variables, _, Exprs) = match procedure.job {
            Job::Construct(ref given) => {
                let parameters: Variables = given
                    .iter()
                    .map(|&field| self.program.variable(info.fields[field], None))
                    .collect();
                // The constructor may list the fields in any order, and leave some out.
                let mut sources = vec![None; info.fields.len()];
                given
                    .iter()
                    .zip(&parameters)
                    .for_each(|(&field, &parameter)| sources[field] = Some(parameter));
                let values = sources.into_iter().map(|source| match source {
                    Some(parameter) => self.value_of(parameter),
                    None => self.unspecified(),
                });
                let operands = std::iter::once(descriptor).chain(values).collect();
                (parameters, "%record", operands)
            }
            Job::Test => {
                let object = self.temporary("obj");
                (
                    Variables::from_slice(&[object]),
                    "%record?",
                    Exprs::from_slice(&[self.value_of(object), descriptor]),
                )
            }
            Job::Get(field) | Job::Set(field) => {
                let mut parameters = self.temporaries("record", 1);
                let mut operands = Exprs::from_slice(&[
                    self.value_of(parameters[0]),
                    descriptor,
                    self.integer(field),
                ]);
                if matches!(procedure.job, Job::Get(_)) {
                    (parameters, "%record-ref", operands)
                } else {
                    parameters.push(self.program.variable(info.fields[field], None));
                    operands.push(self.value_of(parameters[1]));
                    (parameters, "%record-set!", operands)
                }
            }
        };
        let body = self.call_standard(key, &operands);
        let clause = self.emit_clause(&parameters, Arity::Fixed, body);
        self.record_lambda(procedure, clause)
    }

    pub(crate) fn record_lambda(
        &mut self,
        procedure: &RecordProcedure,
        clause: ir::Clause,
    ) -> ExprId {
        let clauses = Box::new([clause]);
        let variable = self.local(procedure.variable);
        let name = Some(self.program[variable].name);
        let (form, selection) = procedure.place;
        self.program.lambda(
            Lambda {
                name,
                clauses,
                form,
                selection,
                role: self.role(Role::Record),
            },
            self.generated(),
        )
    }

    /// With a parent, the protocol gets a procedure that takes the arguments of the parent's
    /// constructor and returns one that takes the type's own fields.
    fn record_maker(&mut self, record: &Record, protocol: Form, scope: ScopeId) -> ExprId {
        let (protocol, finish) = (self.expression(protocol, scope), self.temporary("finish"));
        let operand = match &record.parent {
            // `finish` takes all the fields, the inherited ones first, and makes the record.
            None => self.value_of(finish),
            Some(parent) => {
                let fields: Variables = record
                    .info
                    .fields
                    .iter()
                    .map(|&field| self.program.variable(field, None))
                    .collect();
                let (inherited, own) = fields.split_at(parent.fields.len());
                let values = self.values_of(&fields);
                let made = self.call_variable(finish, &values);
                match parent.maker {
                    None => {
                        let take_own = self.derived(own, Arity::Fixed, made);
                        self.derived(inherited, Arity::Fixed, take_own)
                    }
                    Some(parent_maker) => {
                        let arguments = self.temporary("arguments");
                        // The parent's protocol turns its arguments into the inherited fields, and
                        // hands them to `take_inherited` in place of its own `finish`.
                        let take_inherited = self.derived(inherited, Arity::Fixed, made);
                        let operands = [
                            self.call_variable(parent_maker, &[take_inherited]),
                            self.value_of(arguments),
                        ];
                        let made = self.call_standard("apply", &operands);
                        let take_own = self.derived(own, Arity::Fixed, made);
                        self.derived(&[arguments], Arity::Variadic, take_own)
                    }
                }
            }
        };
        let constructor = self.call(protocol, &[operand]);
        let maker = self.derived(&[finish], Arity::Fixed, constructor);
        if let Expr::Lambda(lambda) = self.program[maker] {
            self.program.lambdas[lambda].name = Some(record.name);
        }
        maker
    }
}
