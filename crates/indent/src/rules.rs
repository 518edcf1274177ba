//! Which rule a form's head has.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::Style;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// The operands line up under the first.
    Call,
    /// All that is not on the first line is a body.
    Definition,
    /// This many operands are set apart, and the rest are a body.
    Body(usize),
    /// As `Body(1)`, or as `Body(2)` if the first operand is a name.
    Let,
    /// As `Body(2)`, with the second operand under the first.
    Fold,
}

/// Rules by the spelling of a head.
#[derive(Clone, Debug, Default)]
pub struct Rules(pub(crate) FxHashMap<String, Rule>);

/// The forms of the standards, the SRFIs and the common systems.
const USUAL: [(Rule, &str); 7] = [
    // A file that defines one of these as a macro still means the usual thing.
    (Rule::Call, "and or if cond cond-expand"),
    (Rule::Let, "let match-let"),
    (Rule::Definition, "module meta"),
    (
        Rule::Body(0),
        "begin delay delay-force case-lambda case-lambda* match-lambda match-lambda* sequence \
         make-environment with-output-to-string with-error-to-string call-with-output-string \
         dynamic-wind begin-for-syntax",
    ),
    (
        Rule::Body(1),
        "lambda λ lambda* named-lambda opt-lambda let* letrec letrec* let-values let*-values \
         let-syntax letrec-syntax fluid-let fluid-let-syntax and-let* let/cc let/ec \
         parameterize parameterize* syntax-parameterize when unless while until case ecase \
         record-case guard protect syntax-rules with-syntax with-syntax* with-implicit \
         with-ellipsis with-fluids library define-library eval-when match match-let* \
         match-letrec begin0 dolist dotimes condition-case catch with-throw-handler \
         call-with-values call-with-port call-with-input-file call-with-output-file \
         call-with-input-string call-with-prompt with-input-from-file with-output-to-file \
         with-input-from-port with-output-to-port with-error-to-port with-input-from-string \
         with-values test-group",
    ),
    (
        Rule::Body(2),
        "do receive syntax-case let-optionals let-optionals* let-optional let-keywords* let1 \
         rlet1 if-let1 and-let1 handle-exceptions",
    ),
    (Rule::Body(3), "let-keywords"),
];

/// DrRacket's ways, for a text with a `#lang` line.
const RACKET: [(Rule, &str); 4] = [
    (
        Rule::Body(0),
        "cond thunk thunk* match-lambda** syntax-parser with-output-to-bytes lazy",
    ),
    (
        Rule::Body(1),
        "for for* module+ local shared with-handlers with-handlers* with-syntax* parameterize-break \
         match* match/values match-let-values letrec-values syntax-parse syntax/loc quasisyntax/loc \
         class interface unit test-case test-suite call-with-input-file* call-with-output-file*",
    ),
    (
        Rule::Body(2),
        "cases class* mixin module* with-continuation-mark",
    ),
    (Rule::Definition, "struct"),
];

/// What follows `for/` or `for*/` in the name of one of Racket's loops.
const LOOPS: [(Rule, &str); 2] = [
    (
        Rule::Body(1),
        "list vector hash hasheq hasheqv set and or sum product first last stream",
    ),
    (Rule::Fold, "fold foldr lists"),
];

impl Rules {
    /// Adds Racket's rules for the heads that have none yet.
    pub(crate) fn add_rackets(&mut self) {
        let mut add = |name: String, rule| {
            self.0.entry(name).or_insert(rule);
        };
        for (rule, names) in RACKET {
            names
                .split_whitespace()
                .for_each(|name| add(name.to_owned(), rule));
        }
        for (rule, names) in LOOPS {
            for name in names.split_whitespace() {
                add(format!("for/{name}"), rule);
                add(format!("for*/{name}"), rule);
            }
        }
    }
}

static STANDARD: LazyLock<FxHashMap<&str, Rule>> = LazyLock::new(|| {
    let rows = USUAL.into_iter();
    rows.flat_map(|(rule, names)| names.split_whitespace().map(move |name| (name, rule)))
        .collect()
});

/// The rule that a head has in a project with no rules and no macros.
pub(crate) fn usual(head: &str) -> Option<Rule> {
    let by_prefix = || {
        (head.starts_with("def") && syntax::is_definition_head(head)).then_some(Rule::Definition)
    };
    STANDARD.get(head).copied().or_else(by_prefix)
}

pub(crate) fn rule_of(head: &str, style: &Style, macros: &[Arc<Rules>]) -> Rule {
    let stated = style.rules.0.get(head).copied();
    let inferred = || macros.iter().find_map(|rules| rules.0.get(head).copied());
    // Old code is written in capitals.
    let folded = || {
        let has_capitals = head.contains(|letter: char| letter.is_ascii_uppercase());
        has_capitals.then(|| usual(&head.to_ascii_lowercase()))?
    };
    let rule = stated.or_else(|| usual(head)).or_else(inferred);
    rule.or_else(folded).unwrap_or(Rule::Call)
}
