//! Procedures: their names, their places, and how a call of one is written.

use flow::Procedure;
use ir::{Clause, ExprId, LambdaId, Role, Span, VarId};
use standard::Primitive;
use syntax::SyntaxKind;

use super::symbol_text;
use crate::{Analysis, Target};

/// One way to call a procedure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Usage {
    /// `None` for an anonymous procedure.
    pub name: Option<String>,
    pub words: Vec<Word>,
}

/// One item of a parameter list, as it is shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    pub text: String,
    pub takes: Takes,
}

/// The arguments that a word stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Takes {
    /// None: it is punctuation such as `.` or `#:optional`.
    Nothing,
    One,
    Rest,
    /// The one after its keyword.
    Keyed,
}

impl Word {
    pub fn is_parameter(&self) -> bool {
        self.takes != Takes::Nothing
    }

    /// `width` for `(width 8)`.
    fn name(&self) -> &str {
        let text = self.text.trim_start_matches(['(', '[']);
        text.split([' ', ')']).next().unwrap_or_default()
    }
}

impl Usage {
    /// What stands before the parameters, and what stands after them.
    pub fn brackets(&self) -> (String, &'static str) {
        match &self.name {
            Some(name) if self.words.is_empty() => (format!("({name}"), ")"),
            Some(name) => (format!("({name} "), ")"),
            None if self.takes_only_rest() => ("(lambda ".to_owned(), " …)"),
            None => ("(lambda (".to_owned(), ") …)"),
        }
    }

    fn takes_only_rest(&self) -> bool {
        matches!(&self.words[..], [only] if only.takes == Takes::Rest)
    }

    /// `(inc n)` or `(lambda (y) …)`
    pub fn text(&self) -> String {
        let (open, close) = self.brackets();
        let words: Vec<&str> = self.words.iter().map(|word| word.text.as_str()).collect();
        format!("{open}{}{close}", words.join(" "))
    }

    /// The index of the word for the argument at `position`, which may follow a keyword.
    pub fn word_for(&self, position: usize, keyword: Option<&str>) -> Option<usize> {
        let is_keyed = |word: &Word| word.takes == Takes::Keyed && Some(word.name()) == keyword;
        let keyed = self.words.iter().position(is_keyed);
        let mut positional =
            (0..self.words.len()).filter(|&index| self.words[index].takes == Takes::One);
        keyed
            .or(positional.nth(position))
            .or(self.words.iter().position(|word| word.takes == Takes::Rest))
    }

    /// The name of each keyword parameter, and how it is written.
    pub fn keywords(&self) -> impl Iterator<Item = (&str, &str)> {
        let keyed = self.words.iter().filter(|word| word.takes == Takes::Keyed);
        keyed.map(|word| (word.name(), word.text.as_str()))
    }

    fn standard(primitive: Primitive) -> Option<Usage> {
        let signature = primitive.signature()?;
        let words = signature
            .parameters
            .iter()
            .enumerate()
            .map(|(position, parameter)| {
                if signature.rest && position + 1 == signature.parameters.len() {
                    Word {
                        text: format!("{} ...", parameter.name),
                        takes: Takes::Rest,
                    }
                } else if position >= signature.required {
                    Word {
                        text: format!("[{}]", parameter.name),
                        takes: Takes::One,
                    }
                } else {
                    Word {
                        text: parameter.name.to_owned(),
                        takes: Takes::One,
                    }
                }
            });
        Some(Usage {
            name: Some(primitive.name().to_owned()),
            words: words.collect(),
        })
    }
}

impl Analysis {
    /// Its name; or, if it has none, the keyword that makes it.
    pub(crate) fn lambda_name(&self, lambda: LambdaId) -> String {
        let lambda = &self.program()[lambda];
        if let Some(name) = lambda.name {
            return symbol_text(name);
        }
        let keyword = self
            .form(lambda.selection)
            .and_then(|keyword| keyword.symbol());
        keyword
            .filter(|keyword| lambda.role == Role::Derived || keyword.contains("lambda"))
            .unwrap_or("lambda".to_owned())
    }

    pub(crate) fn procedure_name(&self, procedure: Procedure) -> String {
        match procedure {
            Procedure::Lambda(lambda) => self.lambda_name(lambda),
            Procedure::Standard(primitive) => primitive.name().to_owned(),
            Procedure::Made { by, .. }
                if by.name().contains("continuation") || by.name().starts_with("call/") =>
            {
                "continuation".to_owned()
            }
            Procedure::Made { .. } if self.methods(procedure).next().is_some() => {
                "generic procedure".to_owned()
            }
            Procedure::Made { by, .. } if by.name().contains("parameter") => {
                "parameter object".to_owned()
            }
            Procedure::Made { by, .. } => format!("procedure from {}", by.name()),
        }
    }

    /// A name that tells anonymous procedures apart by their lines: `inc`, `lambda:12`.
    pub(crate) fn procedure_label(&self, procedure: Procedure) -> String {
        match procedure {
            Procedure::Lambda(lambda) if self.program()[lambda].name.is_none() => {
                format!(
                    "{}:{}",
                    self.lambda_name(lambda),
                    self.line_of(self.program()[lambda].selection)
                )
            }
            _ => self.procedure_name(procedure),
        }
    }

    pub(crate) fn lambda_target(&self, lambda: LambdaId) -> Target {
        let lambda = &self.program()[lambda];
        Target {
            form: lambda.form,
            selection: lambda.selection,
        }
    }

    /// Where the procedure is made, if that is in a user's file.
    pub(crate) fn procedure_target(&self, procedure: Procedure) -> Option<Target> {
        let target = match procedure {
            Procedure::Lambda(lambda) => self.lambda_target(lambda),
            Procedure::Standard(_) => return None,
            Procedure::Made { site, .. } => Target {
                form: self.span_of(site),
                selection: self.call_site(site),
            },
        };
        // The prelude is no file that an editor could open.
        self.file(target.form.file).map(|_| target)
    }

    /// The operator of a call, or the form that the call was made for.
    pub(crate) fn call_site(&self, expr: ExprId) -> Span {
        let whole = self.span_of(expr);
        let operator = self.call(expr).map(|call| self.span_of(call.operator));
        let head = || Some(self.form(whole)?.items().next()?.span());
        operator
            .filter(|&operator| operator != whole && whole.contains(operator))
            .or_else(head)
            .unwrap_or(whole)
    }

    /// One for each clause. Empty if its parameters are not known.
    pub(crate) fn usages(&self, procedure: Procedure) -> Vec<Usage> {
        match procedure {
            Procedure::Lambda(lambda) => {
                let clauses = self.program()[lambda].clauses.iter();
                let mut usages: Vec<Usage> = clauses
                    .map(|clause| self.clause_usage(lambda, clause))
                    .collect();
                usages.dedup();
                usages
            }
            Procedure::Standard(primitive) => Usage::standard(primitive).into_iter().collect(),
            Procedure::Made { .. } => Vec::new(),
        }
    }

    pub(super) fn clause_usage(&self, lambda: LambdaId, clause: &Clause) -> Usage {
        let name = self.program()[lambda].name.map(symbol_text);
        let mut words = self.parameters(clause);
        // `(lambda args …)` has no list of parameters to put a dot in.
        if name.is_none() && words.first().is_some_and(|word| word.text == ".") {
            words.remove(0);
        }
        Usage { name, words }
    }

    /// All its usages on one line, or else its name.
    pub(crate) fn usage_text(&self, procedure: Procedure) -> String {
        let usages: Vec<String> = self.usages(procedure).iter().map(Usage::text).collect();
        if usages.is_empty() {
            self.procedure_name(procedure)
        } else {
            usages.join(" ")
        }
    }

    fn parameters(&self, clause: &Clause) -> Vec<Word> {
        if let Some(words) = clause
            .formals
            .and_then(|formals| self.written_parameters(formals))
        {
            return words;
        }
        let program = self.program();
        let named = |&variable: &VarId| Word {
            text: symbol_text(program[variable].name),
            takes: Takes::One,
        };
        let mut words: Vec<Word> = program[clause.parameters].iter().map(named).collect();
        if let Some(rest) = words.pop_if(|_| clause.rest) {
            words.extend([
                Word {
                    text: ".".to_owned(),
                    takes: Takes::Nothing,
                },
                Word {
                    takes: Takes::Rest,
                    ..rest
                },
            ]);
        }
        words
    }

    fn written_parameters(&self, formals: Span) -> Option<Vec<Word>> {
        let list = self.form(formals).filter(|list| list.is_list())?;
        let follows_define = list.parent().is_some_and(|around| around.is_definition());
        // In `(define (f x) ...)` the list starts with the name, which is no parameter.
        let has_name = list.span() == formals && follows_define;
        let mut takes = Takes::One;
        let items = list
            .items()
            .skip(usize::from(has_name))
            .filter(|item| formals.contains(item.span()));
        let words = items.map(|item| {
            let text = self.excerpt(item.span());
            if !matches!(
                item.kind(),
                SyntaxKind::Dot | SyntaxKind::Keyword | SyntaxKind::Marker
            ) {
                return Word { text, takes };
            }
            // A marker such as `#:optional` or a dot sets the kind of all that follows it.
            takes = match text.trim_start_matches(['#', ':', '!']) {
                "optional" => Takes::One,
                "key" => Takes::Keyed,
                _ => Takes::Rest,
            };
            Word {
                text,
                takes: Takes::Nothing,
            }
        });
        Some(words.collect())
    }
}
