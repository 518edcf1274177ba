//! A macro's rule, from its patterns: the operands before a body are set apart from it.

use memchr::memmem;
use syntax::{GreenElement, NodeOrToken, Parse, SyntaxKind, TextSize, kind_of};

use crate::Rules;
use crate::datum::{head, items, nodes, spelling, symbol};
use crate::rules::{Rule, usual};

/// A form with neither of these words defines no macro, and need not be gone through.
const SIGNS: [&str; 2] = ["syntax", "macro"];

/// A pattern variable with one of these in its name is a body, whatever the template does with it.
const BODY_NAMES: [&str; 3] = ["body", "clause", "stmt"];

/// A pattern of a use, less the macro's name, and the code that the use becomes.
struct Clause<'a> {
    operands: Vec<GreenElement<'a>>,
    output: GreenElement<'a>,
}

impl Rules {
    /// The rules for the macros that a text defines.
    pub fn of_macros(text: &str) -> Rules {
        if !may_define_macro(text) {
            return Rules::default();
        }
        let Some(forms) = syntax::skim(text) else {
            return Rules::of_tree(text, &syntax::parse(text));
        };
        let mut rules = Rules::default();
        for form in forms {
            let form = &text[form.start as usize..form.end as usize];
            if may_define_macro(form) {
                rules.learn(NodeOrToken::Node(syntax::parse(form).green()));
            }
        }
        rules
    }

    pub(crate) fn of_tree(text: &str, parse: &Parse) -> Rules {
        let mut rules = Rules::default();
        for (start, form) in parse.forms() {
            let end: TextSize = start + form.text_len();
            if may_define_macro(&text[start.into()..end.into()]) {
                rules.learn(form);
            }
        }
        rules
    }

    fn learn(&mut self, within: GreenElement<'_>) {
        for (name, clauses) in nodes(within).filter_map(definition) {
            // Further clauses often take an extra operand, for the macro's own use.
            let counts = clauses.iter().filter_map(|clause| self.before_body(clause));
            if let Some(count) = counts.min() {
                self.0.insert(name.to_owned(), Rule::Body(count));
            }
        }
    }

    /// How many operands come before the body, if the pattern ends in one.
    fn before_body(&self, clause: &Clause<'_>) -> Option<usize> {
        let (fixed, rest) = match clause.operands[..] {
            [ref fixed @ .., dot, rest] if is_rest_marker(dot) => (fixed, rest),
            [ref fixed @ .., rest, dots] if spelling(dots) == "..." => (fixed, rest),
            [ref fixed @ .., rest, dots, _] if spelling(dots) == "..." => (fixed, rest),
            [ref fixed @ .., last] if is_named_as_body(last) => return Some(fixed.len()),
            _ => return None,
        };
        // `(test result ...) ...` is a list of clauses, as in `case`.
        let is_body = kind_of(rest) == SyntaxKind::List
            || is_named_as_body(rest)
            || self.is_used_as_body(spelling(rest), clause.output);
        // In `first rest ...` the body starts one operand earlier.
        let has_first = fixed.last().is_some_and(|&first| {
            is_named_as_body(first) || is_same_stem(spelling(first), spelling(rest))
        });
        is_body.then(|| fixed.len() - usize::from(has_first))
    }

    /// Whether the variable stands in the body of a form that has one.
    fn is_used_as_body(&self, variable: &str, output: GreenElement<'_>) -> bool {
        let is_variable = |item: GreenElement<'_>| match kind_of(item) {
            // `,@body`
            SyntaxKind::Abbreviation => items(item).into_iter().any(|it| spelling(it) == variable),
            _ => symbol(item) == Some(variable),
        };
        nodes(output).any(|form| {
            let rule = head(form).and_then(|head| usual(head).or(self.0.get(head).copied()));
            let before = match rule {
                Some(Rule::Body(count)) => count,
                Some(Rule::Let | Rule::Definition) => 1,
                Some(Rule::Fold) => 2,
                Some(Rule::Call) | None => return false,
            };
            items(form).into_iter().skip(1 + before).any(is_variable)
        })
    }
}

fn may_define_macro(text: &str) -> bool {
    let has = |sign: &&str| memmem::find(text.as_bytes(), sign.as_bytes()).is_some();
    SIGNS.iter().any(has)
}

/// The name and the clauses of the macro that a form defines.
fn definition(form: GreenElement<'_>) -> Option<(&str, Vec<Clause<'_>>)> {
    let definer = head(form).filter(|head| head.starts_with("def") && may_define_macro(head))?;
    let parts = items(form);
    let (&target, &output) = (parts.get(1)?, parts.last()?);
    let Some(name) = symbol(target) else {
        // `(define-syntax-rule (name . operands) output)`, or the same with `define-macro`.
        let operands = items(target).into_iter().skip(1).collect();
        let mut clauses = written_clauses(form);
        // In `(define-syntax (name form) ...)` the operand is the whole use.
        if definer != "define-syntax" {
            clauses = vec![Clause { operands, output }];
        }
        return Some((head(target)?, clauses));
    };
    if definer.starts_with("defmacro") {
        let operands = items(*parts.get(2)?);
        return Some((name, vec![Clause { operands, output }]));
    }
    Some((name, written_clauses(form)))
}

/// Those of the first `syntax-rules` or `syntax-case` in a definition that takes a use apart.
fn written_clauses(definition: GreenElement<'_>) -> Vec<Clause<'_>> {
    let name = items(definition)
        .get(1)
        .map(|&target| head(target).unwrap_or(spelling(target)));
    let clauses_of = |matcher| {
        let before = match head(matcher)? {
            "syntax-rules" => 2,
            "syntax-case" => 3,
            _ => return None,
        };
        let clause = |output| {
            let pattern = *items(output).first()?;
            // A helper's patterns start with something else.
            let first = head(pattern)?;
            let is_use = before == 2 || first == "_" || first == "k" || Some(first) == name;
            let operands = items(pattern).into_iter().skip(1).collect();
            is_use.then_some(Clause { operands, output })
        };
        let clauses = items(matcher).into_iter().skip(before);
        Some(clauses.filter_map(clause).collect::<Vec<_>>())
    };
    let mut candidates = nodes(definition).filter_map(clauses_of);
    candidates
        .find(|clauses| !clauses.is_empty())
        .unwrap_or_default()
}

fn is_rest_marker(item: GreenElement<'_>) -> bool {
    [".", "#!rest", "#:rest"].contains(&spelling(item))
}

fn is_named_as_body(variable: GreenElement<'_>) -> bool {
    let name = spelling(variable);
    BODY_NAMES.iter().any(|word| name.contains(word))
}

/// As with `e1` and `e2`, or `exp` and `exp*`.
fn is_same_stem(one: &str, other: &str) -> bool {
    let stem = |name| {
        str::trim_end_matches(name, |last: char| {
            last.is_ascii_digit() || "*s".contains(last)
        })
    };
    !one.is_empty() && stem(one) == stem(other)
}
