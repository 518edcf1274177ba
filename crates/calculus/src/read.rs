//! A closed term from Scheme text.

use std::fmt;

use syntax::{GreenElement, SyntaxKind, TextRange, TextSize, decode, kind_of};

use crate::term::{MAX_SIZE, Shape, Term, Variable};

/// Reading recurses, with larger frames than the machines have.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// Variables, `(lambda (x) e)` and `(e e)`.
    Pure,
    /// Also `(if e e e)`, `(set! x e)`, `#f` and `callcc`.
    Extended,
}

/// Why a text is not a program of the language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub range: TextRange,
    pub message: String,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

type Datum<'tree> = (TextSize, GreenElement<'tree>);

/// Subterms are labelled from 0 in the order in which they are written.
pub fn read(text: &str, language: Language) -> Result<Term, Error> {
    let parse = syntax::parse(text);
    if let Some(error) = parse.errors().first() {
        return Err(Error {
            range: error.range,
            message: error.to_string(),
        });
    }
    match parse.forms().take(2).collect::<Vec<_>>()[..] {
        [] => Err(Error {
            range: TextRange::default(),
            message: "there is no term to run".to_owned(),
        }),
        [only] => Reader {
            language,
            scope: Vec::new(),
            size: 0,
        }
        .term(only, 0),
        [_, second, ..] => Err(outside(second, "a program is a single term")),
    }
}

fn error_at((start, element): Datum<'_>, message: String) -> Error {
    Error {
        range: TextRange::at(start, element.text_len()),
        message,
    }
}

fn outside(datum: Datum<'_>, reason: &str) -> Error {
    error_at(
        datum,
        format!("outside the paper's small language: {reason}"),
    )
}

fn symbol((_, element): Datum<'_>) -> Option<Variable> {
    let kind = kind_of(element);
    if !kind.is_symbol() {
        return None;
    }
    Some(decode::symbol(kind, element.into_token()?.text()).into())
}

fn list((start, element): Datum<'_>) -> Option<Vec<Datum<'_>>> {
    if kind_of(element) != SyntaxKind::List {
        return None;
    }
    Some(syntax::items(element.into_node()?, start).collect())
}

fn is_false((_, element): Datum<'_>) -> bool {
    kind_of(element) == SyntaxKind::Boolean
        && element
            .into_token()
            .is_some_and(|token| !decode::boolean(token.text()))
}

struct Reader {
    language: Language,
    scope: Vec<Variable>,
    size: usize,
}

impl Reader {
    fn term(&mut self, datum: Datum<'_>, depth: usize) -> Result<Term, Error> {
        let label = self.size;
        self.size += 1;
        if self.size > MAX_SIZE || depth > MAX_DEPTH {
            let limits = format!("at most {MAX_SIZE} subterms, nested at most {MAX_DEPTH} deep");
            return Err(error_at(
                datum,
                format!("this term is too large: the small machines take {limits}"),
            ));
        }
        let shape = match list(datum) {
            Some(items) => self.compound(datum, &items, depth + 1)?,
            None if is_false(datum) => Shape::False,
            None if matches!(self.keyword(datum).as_deref(), Some("callcc" | "call/cc")) => {
                Shape::Callcc
            }
            None => Shape::Variable(self.variable(datum)?),
        };
        let is_pure = matches!(
            shape,
            Shape::Variable(_) | Shape::Application(..) | Shape::Lambda(..)
        );
        if self.language == Language::Pure && !is_pure {
            let message =
                "`if`, `set!`, `#f` and `callcc` need a time-stamped machine; this one has only λ";
            return Err(error_at(datum, message.to_owned()));
        }
        Ok(Term::new(label, shape))
    }

    fn compound(
        &mut self,
        form: Datum<'_>,
        items: &[Datum<'_>],
        depth: usize,
    ) -> Result<Shape, Error> {
        let keyword = items.first().and_then(|&head| self.keyword(head));
        Ok(match (keyword.as_deref(), items) {
            (Some("lambda" | "λ"), &[_, formals, body]) => {
                let only = list(formals)
                    .filter(|formals| formals.len() == 1)
                    .and_then(|only| symbol(only[0]));
                let parameter =
                    only.ok_or_else(|| outside(formals, "a function has exactly one parameter"))?;
                self.scope.push(parameter.clone());
                let body = self.term(body, depth)?;
                self.scope.pop();
                Shape::Lambda(parameter, body)
            }
            (Some("if"), &[_, test, consequent, alternative]) => Shape::If(
                self.term(test, depth)?,
                self.term(consequent, depth)?,
                self.term(alternative, depth)?,
            ),
            (Some("set!"), &[_, variable, value]) => {
                Shape::Set(self.variable(variable)?, self.term(value, depth)?)
            }
            (None | Some("callcc" | "call/cc"), &[operator, operand]) => {
                Shape::Application(self.term(operator, depth)?, self.term(operand, depth)?)
            }
            _ => {
                return Err(outside(
                    form,
                    "its forms are (lambda (x) e), (e e), (if e e e) and (set! x e)",
                ));
            }
        })
    }

    /// The name of a symbol that no λ binds.
    fn keyword(&self, datum: Datum<'_>) -> Option<Variable> {
        symbol(datum).filter(|name| !self.scope.contains(name))
    }

    fn variable(&self, datum: Datum<'_>) -> Result<Variable, Error> {
        match symbol(datum) {
            Some(name) if self.scope.contains(&name) => Ok(name),
            Some(name) => Err(outside(
                datum,
                &format!("`{name}` is not bound by a lambda"),
            )),
            None => Err(outside(datum, "its only literal is #f")),
        }
    }
}
