//! Macros: their definitions, and one use of one.

mod host;
mod meter;
mod pattern;
mod procedural;
mod rules;
mod script_state;
mod syntax_case;
mod template;
mod values;

use std::sync::Arc;

use ir::{Arena, ExprId, Symbol, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use standard::Primitive;

use crate::body::{Body, Item, Task};
use crate::expander::{Context, Expander, Malformed, Mode, Parsed, malformed};
use crate::form::{Form, Mark, Name, Provenance, Shape};
use crate::keyword::Keyword;
use crate::modules::ModuleId;
use crate::scope::{Denotation, ScopeId};
use crate::unknown::Mentions;
use crate::{BindingId, BindingKind, MacroUse, Place};
pub(crate) use host::is_transformer_procedure;
use meter::Meter;
use pattern::Matched;
use procedural::{Procedural, Workshop};
use rules::Rules;

ir::id!(pub(crate) MacroId);

#[derive(Clone, Default)]
pub(crate) struct Macros {
    all: Arena<MacroId, Macro>,
    marks: u32,
    meter: Meter,
    /// What the variables of patterns have matched.
    matches: Vec<Matched>,
    /// The top-level definitions that a transformer may need before the second pass reaches them.
    pub helpers: FxHashMap<VarId, Item>,
    /// The top-level variables that transformers and templates of `syntax` refer to.
    pub used_by_transformers: Vec<VarId>,
    pub script: script_state::ScriptState,
    workshop: Workshop,
    /// The identifiers in templates, for those that no use of the macro gives a meaning.
    template_identifiers: Vec<(Form, ScopeId)>,
}

#[derive(Clone)]
struct Macro {
    name: Symbol,
    transformer: Transformer,
    /// The text of its transformer, and the scope of that text.
    source: Option<(Form, ScopeId)>,
    mentions: Option<Arc<Mentions>>,
    /// Whether another clause of a `cond-expand` defines it differently.
    is_disputed: bool,
    /// Whether it is the very macro that the user's system has, so that a use can be found wrong.
    is_sure: bool,
    uses: u32,
}

#[derive(Clone)]
enum Transformer {
    Rules(Arc<Rules>),
    Procedural(Procedural),
    /// A macro of the prelude that has not yet been read.
    Unread(Primitive),
    Failed,
}

pub(crate) enum Transcription {
    Form(Form),
    /// What the use means on one system. On others it may mean anything.
    OneOfSeveral(Form),
    /// The use that failed, which may be one that the first led to, and its macro.
    Failed(Form, Symbol),
}

impl Macros {
    pub fn new_mark(&mut self) -> Mark {
        self.marks += 1;
        Mark(self.marks)
    }

    pub fn dispute(&mut self, id: MacroId) {
        (self.all[id].is_disputed, self.all[id].is_sure) = (true, false);
    }

    /// Begins a module, whose templates are indexed apart from those of the one that imports it.
    pub fn set_templates_aside(&mut self) -> Vec<(Form, ScopeId)> {
        std::mem::take(&mut self.template_identifiers)
    }

    pub fn source(&self, id: MacroId) -> Option<(Form, ScopeId)> {
        self.all[id].source
    }
}

impl Expander<'_> {
    fn new_macro(
        &mut self,
        name: Symbol,
        transformer: Transformer,
        source: Option<(Form, ScopeId)>,
    ) -> MacroId {
        let is_sure = source.is_some() && !self.context.lenient;
        self.macros.all.push(Macro {
            name,
            transformer,
            source,
            mentions: None,
            is_disputed: false,
            is_sure,
            uses: 0,
        })
    }

    pub(crate) fn prelude_macro(&mut self, row: Primitive) -> MacroId {
        let name = self.symbol(row.name());
        self.new_macro(name, Transformer::Unread(row), None)
    }

    fn transformer(&mut self, id: MacroId) -> Transformer {
        if let Transformer::Unread(row) = self.macros.all[id].transformer {
            self.macros.all[id].transformer = Transformer::Failed;
            let read = self.in_prelude(row, |this, form| {
                let (scope, items) = (
                    this.modules[ModuleId::PRELUDE].scope,
                    this.forms.items(form)?,
                );
                let keyword = this.keyword_of(*items.first()?, scope)?;
                match this
                    .macro_definition(keyword, form, &items[1..], scope)
                    .ok()?
                    .1
                {
                    Denotation::Macro(defined) => Some(this.transformer(defined)),
                    _ => None,
                }
            });
            self.macros.all[id].transformer = read.unwrap_or(Transformer::Failed);
        }
        self.macros.all[id].transformer.clone()
    }

    /// What a keyword means that is bound to the transformer `spec`.
    fn keyword_meaning(&mut self, name: Form, spec: Form, scope: ScopeId) -> Denotation {
        let source = Some((spec, scope));
        let allowance = self.refuel(spec);
        let spec = match self.head(spec, scope) {
            Some(head) if matches!(self.denotation(head.1), Denotation::Macro(_)) => {
                match self.transcribe(spec, head, scope) {
                    Transcription::Form(result) => Some(result),
                    _ => None,
                }
            }
            _ => Some(spec),
        };
        let was_stopped = allowance.is_some_and(|allowance| self.was_stopped(allowance));
        let transformer = match spec.filter(|_| !was_stopped) {
            None => Transformer::Failed,
            Some(spec) => {
                if let Some(binding) = self.binding_of(spec, scope)
                    && let other @ (Denotation::Macro(_) | Denotation::Keyword(_)) =
                        self.denotation(binding)
                {
                    self.note(spec, binding, false);
                    return other;
                }
                self.transformer_of(spec, scope)
            }
        };
        let name = self.symbol(self.forms.spelling(name));
        Denotation::Macro(self.new_macro(name, transformer, source))
    }

    fn transformer_of(&mut self, spec: Form, scope: ScopeId) -> Transformer {
        match self
            .head(spec, scope)
            .map(|(head, binding)| (head, binding, self.denotation(binding)))
        {
            Some((
                head,
                binding,
                Denotation::Keyword(keyword @ (Keyword::SyntaxRules | Keyword::IdentifierSyntax)),
            )) => {
                self.note(head, binding, false);
                self.rules(keyword, spec, scope)
                    .map(|rules| Transformer::Rules(Arc::new(rules)))
                    .unwrap_or_else(|error| {
                        self.report_malformed(Some(binding), *error);
                        self.note_failure();
                        Transformer::Failed
                    })
            }
            _ => Transformer::Procedural(self.procedural(spec, scope)),
        }
    }

    /// The name that a form defines as a macro, and its meaning.
    fn macro_definition(
        &mut self,
        keyword: Keyword,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
    ) -> Parsed<(Form, Denotation)> {
        let Some(name) = self.defined_name(form) else {
            return malformed(form, "");
        };
        let transformer = match (keyword, operands) {
            (Keyword::DefineSyntax, &[target, spec]) if target == name => {
                return Ok((name, self.keyword_meaning(name, spec, scope)));
            }
            (Keyword::DefineSyntaxRule, &[pattern, .., template]) if pattern != name => {
                Transformer::Rules(Arc::new(self.single_rule(pattern, template, scope)?))
            }
            _ => Transformer::Procedural(
                self.procedural_definition(keyword, form, name, operands, scope)?,
            ),
        };
        let symbol = self.symbol(self.forms.spelling(name));
        Ok((
            name,
            Denotation::Macro(self.new_macro(symbol, transformer, Some((form, scope)))),
        ))
    }

    pub(crate) fn define_syntax(
        &mut self,
        keyword: Keyword,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
        body: &mut Body,
    ) -> Parsed<()> {
        let (name, meaning) = self.macro_definition(keyword, form, operands, scope)?;
        self.bind_defined(name, form, scope, (BindingKind::Macro, meaning));
        if keyword == Keyword::DefineMacroPublic {
            self.export_definition(name, scope);
        }
        if let Denotation::Macro(id) = meaning {
            self.defer(Task::Transformer(id), scope, body);
        }
        Ok(())
    }

    /// The pairs in `((name transformer) ...)`.
    fn keyword_bindings(&self, list: Form) -> Parsed<Vec<(Form, Form)>> {
        let bindings = self.pairs(list)?;
        match bindings
            .iter()
            .find(|&&(name, _)| self.forms.name(name).is_none())
        {
            Some(&(name, _)) => malformed(name, "a keyword must be an identifier"),
            None => Ok(bindings),
        }
    }

    /// The scope of the body of a `let-syntax` or `letrec-syntax`.
    pub(crate) fn bind_keywords(
        &mut self,
        keyword: Keyword,
        form: Form,
        list: Form,
        scope: ScopeId,
        splices: bool,
    ) -> Parsed<ScopeId> {
        let bindings = self.keyword_bindings(list)?;
        let inner = if splices {
            self.scopes.splice(scope, self.blame(form))
        } else {
            self.scope_of(form, scope)
        };
        let is_recursive = matches!(
            keyword,
            Keyword::LetrecSyntax | Keyword::SplicingLetrecSyntax
        );
        for (name, spec) in bindings {
            let meaning =
                self.keyword_meaning(name, spec, if is_recursive { inner } else { scope });
            self.bind(name, list, inner, (BindingKind::Macro, meaning));
        }
        Ok(inner)
    }

    pub(crate) fn syntax_parameterize(
        &mut self,
        form: Form,
        list: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let bindings = self.keyword_bindings(list)?;
        self.needs_body(form, body)?;
        let mut meanings: Vec<_> = (bindings.into_iter())
            .filter_map(|(name, spec)| {
                self.note_name(name, scope);
                Some((
                    self.binding_of(name, scope)?,
                    self.keyword_meaning(name, spec, scope),
                ))
            })
            .collect();
        let mut swap = |this: &mut Self| {
            for (binding, meaning) in &mut meanings {
                std::mem::swap(&mut this.scopes.entries[*binding].denotation, meaning);
            }
            meanings.reverse();
        };
        swap(self);
        let body = self.body(body, scope);
        swap(self);
        Ok(body)
    }

    /// Whether the macro's name alone is a use of it.
    pub(crate) fn takes_identifier(&mut self, id: MacroId) -> bool {
        match self.transformer(id) {
            Transformer::Rules(rules) => rules.takes_identifier(),
            Transformer::Procedural(procedural) => procedural.may_take_identifier(),
            Transformer::Unread(_) | Transformer::Failed => true,
        }
    }

    /// Whether assigning the macro's name is a use of it.
    pub(crate) fn takes_assignment(&mut self, id: MacroId) -> bool {
        match self.transformer(id) {
            Transformer::Rules(rules) => rules.takes_assignment(),
            _ => true,
        }
    }

    /// Expands the use of a macro, and goes on for as long as that gives another use that a macro made.
    pub(crate) fn transcribe(
        &mut self,
        mut form: Form,
        mut head: (Form, BindingId),
        scope: ScopeId,
    ) -> Transcription {
        if self.is_users(form) {
            self.index.macro_uses.push(MacroUse {
                span: self.forms[form].span,
                binding: head.1,
            });
        }
        let mut is_disputed = false;
        while let Denotation::Macro(id) = self.denotation(head.1) {
            self.note(head.0, head.1, false);
            self.macros.all[id].uses += 1;
            is_disputed |= self.macros.all[id].is_disputed && !self.is_guessing();
            let result = self.transcribe_once(id, form, head.0, scope).or_else(|| {
                is_disputed = !self.is_guessing();
                self.as_standard_form(id, form, head)
            });
            let Some(result) = result else {
                return Transcription::Failed(form, self.macros.all[id].name);
            };
            if self.context.mode != Mode::Rehearsal && !self.context.provided {
                self.index.transcripts.push((form, result));
            }
            form = result;
            match self
                .head(form, scope)
                .filter(|_| !self.forms.is_written(form))
            {
                Some(next) => head = next,
                None => break,
            }
        }
        if is_disputed {
            Transcription::OneOfSeveral(form)
        } else {
            Transcription::Form(form)
        }
    }

    /// A macro that takes a standard keyword's name, and that we cannot run, most likely implements it.
    fn as_standard_form(
        &mut self,
        id: MacroId,
        form: Form,
        (keyword, binding): (Form, BindingId),
    ) -> Option<Form> {
        let is_use = self.forms.item(form, 0) == Some(keyword)
            && !matches!(self.macros.all[id].transformer, Transformer::Rules(_));
        let replaced = |&binding: &BindingId| {
            self.scopes.entries[binding]
                .replaces
                .map(|(earlier, _)| earlier)
        };
        let original = std::iter::successors(replaced(&binding), replaced)
            .last()
            .filter(|_| is_use)?;
        let BindingKind::Standard(row) = self.index.bindings[original].kind else {
            return None;
        };
        if *row.meaning() != standard::Meaning::Syntax || !self.spend(0) {
            return None;
        }
        let (key, mark) = (self.forms.intern(row.key()), self.macros.new_mark());
        let name = self.rename(key, self.modules[ModuleId::PRELUDE].scope, mark);
        Some(self.with_head(form, name))
    }

    /// The list with another identifier for its first item.
    pub(crate) fn with_head(&mut self, list: Form, name: Name) -> Form {
        let (head, operands) = (
            self.computed(Shape::Identifier(name)),
            self.forms.rest(list, 1),
        );
        self.forms.list(
            &[head],
            Some(operands),
            self.context.site,
            Provenance::Computed,
        )
    }

    /// A form that stands nowhere in the text.
    pub(crate) fn computed(&mut self, shape: Shape) -> Form {
        self.forms
            .add(shape, self.context.site, Provenance::Computed)
    }

    fn transcribe_once(
        &mut self,
        id: MacroId,
        form: Form,
        keyword: Form,
        scope: ScopeId,
    ) -> Option<Form> {
        if !self.spend(4) {
            return None;
        }
        match self.transformer(id) {
            Transformer::Rules(rules) => {
                let result = self.apply_rules(&rules, form, keyword, scope);
                if result.is_none() && self.macros.all[id].is_sure && self.spend(0) {
                    let detail =
                        format!("no rule of `{}` matches this use", self.macros.all[id].name)
                            .into();
                    self.report_malformed(None, Malformed { form, detail });
                }
                result?
            }
            Transformer::Procedural(_) => self.apply_procedural(id, form, keyword, scope),
            Transformer::Unread(_) | Transformer::Failed => None,
        }
    }

    /// The text of a `syntax-error`.
    pub(crate) fn error_text(&self, message: Form, irritants: &[Form]) -> String {
        let mut words = vec![
            self.forms
                .string(message)
                .unwrap_or("syntax error")
                .to_string(),
        ];
        for &irritant in irritants.iter().take(4) {
            let text = self.forms.print(irritant, &|_| None);
            words.push(
                text.lines()
                    .next()
                    .unwrap_or_default()
                    .chars()
                    .take(60)
                    .collect(),
            );
        }
        words.join(" ")
    }

    /// What the text of a macro's transformer refers to.
    pub(crate) fn macro_mentions(&mut self, id: MacroId) -> Arc<Mentions> {
        if let Some(mentions) = &self.macros.all[id].mentions {
            return mentions.clone();
        }
        let mut mentions = Mentions::default();
        if let Some((source, scope)) = self.macros.source(id) {
            self.gather_mentions(source, scope, &mut mentions);
            mentions.tidy();
        }
        self.macros.all[id]
            .mentions
            .insert(Arc::new(mentions))
            .clone()
    }

    /// Gives each identifier of a template that has no occurrence yet the meaning it has where it stands.
    /// `first` is the first occurrence that can be in those templates.
    pub(crate) fn index_templates(&mut self, first: usize, set_aside: Vec<(Form, ScopeId)>) {
        let identifiers = std::mem::replace(&mut self.macros.template_identifiers, set_aside);
        if identifiers.is_empty() {
            return;
        }
        let in_templates = self.index.occurrences[first..]
            .iter()
            .filter(|occurrence| occurrence.place == Place::Template);
        let mut known: FxHashSet<_> = in_templates.map(|occurrence| occurrence.span).collect();
        self.in_context(
            Context {
                deferred: true,
                ..Context::new(self.context.module)
            },
            |this| {
                for (identifier, scope) in identifiers {
                    if this.forms[identifier].provenance != Provenance::Computed
                        && known.insert(this.forms[identifier].span)
                        && let Some(binding) = this.binding_of(identifier, scope)
                    {
                        this.note_at(Place::Template, identifier, binding, false);
                    }
                }
            },
        );
    }
}
