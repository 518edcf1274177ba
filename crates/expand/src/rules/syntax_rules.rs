//! `syntax-rules` and `identifier-syntax`.

use smallvec::SmallVec;

use super::host::{Engine, Host};
use super::pattern::{Notation, Pattern};
use super::template::{Input, Style, Template};
use crate::form::{Form, Matched, Parsed, Provenance, malformed};
use crate::ids::ScopeId;
use crate::keyword::Keyword;

pub(crate) enum Rules {
    Forms(Vec<Rule>),
    Identifier {
        reference: Rule,
        assignment: Option<Rule>,
    },
}

pub(crate) struct Rule {
    pattern: Pattern,
    /// `None` if what the rule gives is not known.
    template: Option<Template>,
}

impl Rules {
    pub fn takes_identifier(&self) -> bool {
        match self {
            // Chibi Scheme allows a pattern that is no list.
            Rules::Forms(rules) => rules.iter().any(|rule| rule.pattern.matches_anything()),
            Rules::Identifier { .. } => true,
        }
    }

    pub fn takes_assignment(&self) -> bool {
        matches!(
            self,
            Rules::Identifier {
                assignment: Some(_),
                ..
            }
        )
    }
}

impl<H: Host> Engine<'_, H> {
    pub(crate) fn rules(&mut self, keyword: Keyword, spec: Form, scope: ScopeId) -> Parsed<Rules> {
        let items = self.host.forms().list_of(spec, "")?;
        if keyword == Keyword::IdentifierSyntax {
            return self.identifier_rules(spec, &items[1..], scope);
        }
        // R7RS and SRFI 46: `(syntax-rules ellipsis (literal ...) rule ...)`.
        let ellipsis = items
            .get(1)
            .and_then(|&ellipsis| self.host.forms().name(ellipsis));
        let [literals, clauses @ ..] = &items[1 + usize::from(ellipsis.is_some())..] else {
            return malformed(spec, "");
        };
        let notation = self.notation(ellipsis, *literals, scope)?;
        let mut rules = Vec::with_capacity(clauses.len());
        for &clause in clauses {
            match self.host.forms().items(clause).as_deref() {
                Some(&[pattern, template]) => {
                    rules.push(self.rule(pattern, 1, template, &notation)?)
                }
                // Guile allows a documentation string among the rules.
                _ if self.host.forms().string(clause).is_some() => {}
                // Chez Scheme takes the second item for a fender, and other systems ignore what
                // follows it.
                Some(&[pattern, _, _, ..]) => rules.push(Rule {
                    template: None,
                    ..self.rule(pattern, 1, *literals, &notation)?
                }),
                _ => self
                    .host
                    .object(clause, "a rule is written `(pattern template)`")?,
            }
        }
        Ok(Rules::Forms(rules))
    }

    pub(crate) fn single_rule(
        &mut self,
        pattern: Form,
        template: Form,
        scope: ScopeId,
    ) -> Parsed<Rules> {
        let notation = Notation::plain(scope);
        Ok(Rules::Forms(vec![
            self.rule(pattern, 1, template, &notation)?,
        ]))
    }

    fn identifier_rules(&mut self, spec: Form, operands: &[Form], scope: ScopeId) -> Parsed<Rules> {
        let notation = Notation::plain(scope);
        // `(identifier-syntax template)`.
        if let &[template] = operands {
            let name = crate::form::Shape::Identifier(self.host.forms_mut().intern("_"));
            let anything = self.host.computed(name);
            return Ok(Rules::Identifier {
                reference: self.rule(anything, 0, template, &notation)?,
                assignment: None,
            });
        }
        // `(identifier-syntax (name template) ((set! name pattern) template))`.
        let clause = |&clause: &Form| match self.host.forms().items(clause).as_deref() {
            Some(&[pattern, template]) => Some((pattern, template)),
            _ => None,
        };
        let clauses: Vec<_> = operands.iter().map(clause).collect();
        let [Some(reference), Some(assignment)] = clauses[..] else {
            return malformed(spec, "");
        };
        Ok(Rules::Identifier {
            reference: self.rule(reference.0, 0, reference.1, &notation)?,
            assignment: Some(self.rule(assignment.0, 1, assignment.1, &notation)?),
        })
    }

    fn rule(
        &mut self,
        pattern: Form,
        ignored: usize,
        template: Form,
        notation: &Notation,
    ) -> Parsed<Rule> {
        // The pattern's variables are visible in the text of this rule alone.
        let (start, end) = (self.host.blame(pattern), self.host.blame(template));
        let inner = self.host.new_scope(
            notation.scope,
            ir::Span {
                end: end.end.max(start.end),
                ..start
            },
        );
        if ignored > 0
            && let Some(keyword) = self.host.forms().item(pattern, 0)
            && self.host.forms().spelling(keyword) != "_"
        {
            self.host.note_in_template(keyword, notation.scope);
        }
        let pattern = self.pattern(pattern, ignored, notation, inner, None)?;
        Ok(Rule {
            pattern,
            template: Some(self.template(template, notation, Style::Rule(inner))?),
        })
    }

    /// `keyword` is the identifier in `form` that names the macro. `None` if no rule matches;
    /// otherwise the result, if it is known.
    pub(crate) fn apply_rules(
        &mut self,
        rules: &Rules,
        form: Form,
        keyword: Form,
        scope: ScopeId,
    ) -> Option<Option<Form>> {
        match rules {
            Rules::Forms(rules) => {
                self.host.spend(rules.len());
                rules
                    .iter()
                    .find_map(|rule| self.apply_rule(rule, form, scope))
            }
            // The name alone.
            Rules::Identifier { reference, .. } if form == keyword => {
                self.apply_rule(reference, form, scope)
            }
            // `(name operand ...)`: only the operator is replaced.
            Rules::Identifier { reference, .. }
                if self.host.forms().item(form, 0) == Some(keyword) =>
            {
                let operator = self.apply_rule(reference, keyword, scope)?;
                let operands = self.host.forms_mut().rest(form, 1);
                Some(operator.map(|operator| {
                    let site = self.host.site();
                    self.host.forms_mut().list(
                        &[operator],
                        Some(operands),
                        site,
                        Provenance::Computed,
                    )
                }))
            }
            // `(set! name value)`.
            Rules::Identifier { assignment, .. } => {
                self.apply_rule(assignment.as_ref()?, form, scope)
            }
        }
    }

    fn apply_rule(&mut self, rule: &Rule, form: Form, scope: ScopeId) -> Option<Option<Form>> {
        let base = self.match_pattern(&rule.pattern, form, scope)?;
        let Some(template) = &rule.template else {
            return Some(None);
        };
        let mut registers: SmallVec<[_; 16]> = (template.inputs.iter())
            .map(|input| match input {
                Some(Input::Variable { slot, .. }) => {
                    self.host.forms().matches[base + *slot as usize]
                }
                // A placeholder: an ellipsis fills this register before it is read.
                _ => Matched::One(form),
            })
            .collect();
        // A new mark makes the names that this use introduces differ from those of any other.
        let mark = self.host.forms_mut().new_mark();
        let result = self.instantiate(template, &mut registers, mark);
        // The result holds the matched forms themselves, and no longer needs the table.
        self.host.forms_mut().matches.truncate(base);
        Some(result)
    }
}
