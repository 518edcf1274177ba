//! What a piece of text means: its bindings, its expressions and their values.

use expand::{Binding, BindingId, BindingKind, Occurrence};
use flow::{Fact, Procedure};
use ir::{Expr, ExprId, LambdaId, Role, Span, Symbol, VarId};
use rustc_hash::FxHashSet;
use standard::{Kinds, Primitive};
use syntax::SyntaxKind;

use crate::form::Form;

use crate::{Analysis, Position};

/// A macro may copy text, so it can have several meanings. Features answer with their union.
pub(crate) struct Cursor<'a> {
    analysis: &'a Analysis,
    pub form: Form,
    pub occurrences: Vec<Occurrence>,
    pub exprs: Vec<ExprId>,
}

/// What a name stands for, the same for every copy that macros make of its binder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Identity {
    Written { binder: Span, name: Symbol },
    Standard(Primitive),
    Unknown(Symbol),
    Generated(BindingId),
}

impl Analysis {
    /// The methods of a generic procedure, which it stands for too. Any other procedure has none.
    pub(crate) fn methods(&self, procedure: Procedure) -> impl Iterator<Item = Procedure> {
        let site = if let Procedure::Made { site, .. } = procedure {
            Some(site)
        } else {
            None
        };
        // A generic procedure is known by the call that made it, which is its variable's
        // definition.
        let is_generic =
            move |variable: VarId| site.is_some() && self.program()[variable].definition == site;
        let methods = self
            .index()
            .methods
            .iter()
            .filter(move |&&(variable, _)| is_generic(variable));
        methods.map(|&(_, method)| Procedure::Lambda(method))
    }

    pub(crate) fn cursor(&self, position: Position) -> Option<Cursor<'_>> {
        let cursor = self.cursor_on(self.file(position.file)?.form_at(position.offset)?);
        // The datum in `'red` or `'(1 2)` is no expression, but stands for the one that quotes it.
        let is_datum = cursor.exprs.is_empty() && cursor.occurrences.is_empty();
        let quotation = cursor
            .form
            .parent()
            .filter(|parent| is_datum && parent.kind() == SyntaxKind::Abbreviation);
        Some(quotation.map_or(cursor, |quotation| self.cursor_on(quotation)))
    }

    pub(crate) fn cursor_on(&self, form: Form) -> Cursor<'_> {
        let (index, span) = (self.index(), form.span());
        let occurrences = index
            .occurrences
            .iter()
            .filter(|occurrence| occurrence.span == span)
            .copied()
            .collect();
        let exprs = index
            .forms
            .iter()
            .filter(|(text, _)| *text == span)
            .map(|&(_, expr)| match self.program()[expr] {
                // A definition has no value of its own, so it stands for the one that it gives.
                Expr::Define { value, .. } => value,
                _ => expr,
            })
            .collect();
        Cursor {
            analysis: self,
            form,
            occurrences,
            exprs: self.prefer_reached(exprs),
        }
    }

    /// Of several copies, those that can run; or all, if none can.
    pub(crate) fn prefer_reached(&self, mut copies: Vec<ExprId>) -> Vec<ExprId> {
        if copies.iter().any(|&copy| self.facts.is_reached(copy)) {
            copies.retain(|&copy| self.facts.is_reached(copy));
        }
        copies
    }

    pub(crate) fn identity(&self, id: BindingId) -> Identity {
        let binding = &self.index().bindings[id];
        match (binding.kind, binding.binder) {
            (BindingKind::Standard(primitive), _) => Identity::Standard(primitive),
            // With no binder to tell them apart, unknown names are the same if they are spelled so.
            (BindingKind::Unknown, _) => Identity::Unknown(binding.name),
            // A macro may make several names from one piece of text, so the place is not enough.
            (_, Some(binder)) => Identity::Written {
                binder,
                name: binding.name,
            },
            (_, None) => Identity::Generated(id),
        }
    }

    /// What covers the values of all these facts.
    pub(crate) fn union<'a>(&self, facts: impl IntoIterator<Item = &'a Fact>) -> Fact {
        // Facts are shared, and thousands of copies of a template have only a few between them.
        let mut seen = FxHashSet::default();
        facts
            .into_iter()
            .filter(|&fact| seen.insert(std::ptr::from_ref(fact)))
            .fold(Fact::default(), |union, fact| {
                union.join(fact, self.program())
            })
    }
}

impl<'a> Cursor<'a> {
    pub fn span(&self) -> Span {
        self.form.span()
    }

    pub fn bindings(&self) -> impl Iterator<Item = &'a Binding> {
        self.occurrences
            .iter()
            .map(|occurrence| &self.analysis.index().bindings[occurrence.binding])
    }

    pub fn identities(&self) -> Vec<Identity> {
        let mut identities = Vec::new();
        for identity in self
            .occurrences
            .iter()
            .map(|occurrence| self.analysis.identity(occurrence.binding))
        {
            if !identities.contains(&identity) {
                identities.push(identity);
            }
        }
        identities
    }

    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.bindings().filter_map(variable_of)
    }

    /// The standard binding that it names.
    pub fn standard(&self) -> Option<Primitive> {
        self.bindings().find_map(|binding| match binding.kind {
            BindingKind::Standard(primitive) => Some(primitive),
            _ => None,
        })
    }

    /// The values here. A binder is no expression, and neither is a name in an export clause or in
    /// a template that is never used, so those have the values of their variable.
    pub fn value(&self) -> Fact {
        let mut fact = self.analysed_value();
        let methods = fact
            .procedures
            .iter()
            .flat_map(|&procedure| self.analysis.methods(procedure));
        fact.procedures = sorted(methods.chain(fact.procedures.iter().copied()));
        fact
    }

    /// The same, with the procedures that an unknown value is likely to be. For navigation only.
    pub fn likely_value(&self) -> Fact {
        let (mut fact, facts) = (self.value(), &self.analysis.facts);
        // A sharper pass may have ruled unknown code out, and with it every guess.
        if !fact.unknown.contains(Kinds::PROCEDURE) {
            return fact;
        }
        let mut procedures = std::mem::take(&mut fact.procedures);
        for &expr in &self.exprs {
            procedures.extend(facts.likely_procedures(expr));
        }
        if self.exprs.is_empty() {
            for variable in self.variables() {
                procedures.extend(facts.likely_procedures_in(variable));
            }
        }
        Fact {
            procedures: sorted(procedures),
            ..fact
        }
    }

    /// Whether it is in an operand of a form that may be a macro's use, and so may mean anything. A
    /// form that is still being typed is taken as it reads.
    pub fn is_in_unknown_form(&self) -> bool {
        let (span, forms) = (self.span(), &self.analysis.index().unknown_text);
        forms
            .iter()
            .any(|form| *form != span && form.contains(span))
            && self
                .form
                .ancestors()
                .all(|form| form.kind() != SyntaxKind::Broken)
    }

    /// The name, if nothing that the analysis has read defines it.
    pub fn undefined_name(&self) -> Option<Symbol> {
        let name = self.bindings().next()?.name;
        // A word that a macro only matches, as `cond` does `else`, is no use of a name.
        let is_used = !self.exprs.is_empty();
        (is_used && self.bindings().all(is_undefined)).then_some(name)
    }

    fn analysed_value(&self) -> Fact {
        let (facts, program) = (&self.analysis.facts, self.analysis.program());
        let here = self
            .analysis
            .union(self.exprs.iter().map(|&expr| facts.value(expr)));
        // Tests narrow a variable, so what is known at this use is sharper than what it may hold.
        if !here.kinds.is_empty() {
            return here;
        }
        let held = self
            .analysis
            .union(self.variables().map(|variable| facts.variable(variable)));
        if !held.kinds.is_empty() {
            return held;
        }
        // The analysis gave up or never came here, but a definition still says what it defines.
        let defined = self
            .variables()
            .filter_map(|variable| program.procedure_in(variable));
        // Standard syntax has no signature, and is no value.
        let standard = self
            .standard()
            .filter(|primitive| primitive.signature().is_some());
        let procedures: Vec<_> = defined
            .map(Procedure::Lambda)
            .chain(standard.map(Procedure::Standard))
            .collect();
        let kinds = if procedures.is_empty() {
            Kinds::empty()
        } else {
            Kinds::PROCEDURE
        };
        Fact {
            kinds,
            procedures: sorted(procedures),
            ..Fact::default()
        }
    }

    /// The procedures made by the form of which it is the keyword, such as `lambda`.
    pub fn keyword_lambdas(&self) -> Vec<LambdaId> {
        let program = self.analysis.program();
        let is_keyword = self
            .standard()
            .is_some_and(|keyword| keyword.signature().is_none());
        if !is_keyword {
            return Vec::new();
        }
        let Some(list) = self.form.headed_list() else {
            return Vec::new();
        };
        let lambda_of = |expr| match program[expr] {
            // The procedure behind a `do` loop and its like is not one that the user wrote.
            Expr::Lambda(lambda) if program[lambda].role == Role::Written => Some(lambda),
            _ => None,
        };
        self.analysis
            .cursor_on(list)
            .exprs
            .into_iter()
            .filter_map(lambda_of)
            .collect()
    }
}

pub(crate) fn is_undefined(binding: &Binding) -> bool {
    binding.kind == BindingKind::Unknown && binding.binder.is_none()
}

/// The standard procedure that a name with no known binding is likely to be.
pub(crate) fn standard_namesake(name: Symbol) -> Option<Primitive> {
    // The prelude's own helpers are no part of any system.
    if name.as_str().starts_with('%') {
        return None;
    }
    Primitive::find(name.as_str()).filter(|primitive| primitive.signature().is_some())
}

pub(crate) fn variable_of(binding: &Binding) -> Option<VarId> {
    match binding.kind {
        BindingKind::Variable(variable) | BindingKind::Parameter(variable) => Some(variable),
        _ => None,
    }
}

/// Those among the procedures that have a place in a user's file.
pub(crate) fn lambdas_in(procedures: &[Procedure]) -> impl Iterator<Item = LambdaId> {
    procedures.iter().filter_map(|procedure| match *procedure {
        Procedure::Lambda(lambda) => Some(lambda),
        _ => None,
    })
}

/// In order, each once.
pub(crate) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort();
    items.dedup();
    items
}
