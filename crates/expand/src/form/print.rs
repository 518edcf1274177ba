//! Forms as indented Scheme text.

use ir::{Datum, Symbol};

use super::{Form, Forms, Shape, deeper};

const WIDTH: usize = 80;

/// What a macro makes can be exponentially large, so the text is cut after this many forms.
const MAX_FORMS: usize = 20_000;

/// A copy of a form that needs no table, and is quick to make.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Transcript(Vec<Token>);

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Open(&'static &'static str),
    Close,
    Name(Symbol),
    Word(&'static &'static str),
    Atom(Box<Datum>),
}

enum Layout {
    Word(String),
    Group {
        opener: &'static str,
        parts: Vec<Layout>,
        width: usize,
    },
}

impl Forms {
    pub fn print(&self, form: Form) -> String {
        self.transcript(form).text()
    }

    pub fn transcript(&self, form: Form) -> Transcript {
        let mut tokens = Vec::new();
        self.copy(form, &mut tokens);
        Transcript(tokens)
    }

    fn copy(&self, form: Form, tokens: &mut Vec<Token>) {
        if tokens.len() >= MAX_FORMS {
            return tokens.push(Token::Word(&"…"));
        }
        let (opener, run, tail) = match self[form].shape {
            Shape::Identifier(name) | Shape::Opaque(name) => {
                return tokens.push(Token::Name(self.symbol(name)));
            }
            Shape::Atom(atom) => return tokens.push(Token::Atom(self.atoms[atom].clone().into())),
            // A cycle is unrolled until the limit on tokens cuts it.
            Shape::Label(target) => return deeper(|| self.copy(target, tokens)),
            Shape::List(run, tail) => (&"(", run, tail),
            Shape::Vector(run) => (&"#(", run, None),
        };
        let prefix = match self.head_spelling(form) {
            _ if run.len() != 2 || tail.is_some() => None,
            "quote" => Some(&"'"),
            "quasiquote" => Some(&"`"),
            "unquote" => Some(&","),
            "unquote-splicing" => Some(&",@"),
            _ => None,
        };
        tokens.push(Token::Open(prefix.unwrap_or(opener)));
        deeper(|| {
            for &item in &self[run][usize::from(prefix.is_some())..] {
                // Asked before the copy, so that a list that is cut gets its `…` before the loop
                // ends.
                let is_cut = tokens.len() >= MAX_FORMS;
                self.copy(item, tokens);
                if is_cut {
                    break;
                }
            }
            if let Some(tail) = tail {
                tokens.push(Token::Word(&"."));
                self.copy(tail, tokens);
            }
        });
        tokens.push(Token::Close);
    }
}

impl Transcript {
    pub fn text(&self) -> String {
        let mut text = String::new();
        if let Some(layout) = Layout::next_in(&mut self.0.iter()) {
            layout.write(0, &mut text);
        }
        text
    }
}

impl Layout {
    /// `None` at the end of a list.
    fn next_in(tokens: &mut std::slice::Iter<Token>) -> Option<Layout> {
        Some(match tokens.next()? {
            Token::Close => return None,
            Token::Name(name) => Layout::Word(name.to_string()),
            Token::Word(word) => Layout::Word(word.to_string()),
            Token::Atom(atom) => Layout::Word(atom_text(atom)),
            Token::Open(opener) => {
                let parts: Vec<_> =
                    deeper(|| std::iter::from_fn(|| Layout::next_in(tokens)).collect());
                let width = opener.len() + parts.iter().map(|part| part.width() + 1).sum::<usize>();
                Layout::Group {
                    opener,
                    parts,
                    width,
                }
            }
        })
    }

    fn width(&self) -> usize {
        match self {
            Layout::Word(word) => word.chars().count(),
            Layout::Group { width, .. } => *width,
        }
    }

    fn write(self, column: usize, text: &mut String) {
        let (opener, parts, width) = match self {
            Layout::Word(word) => return text.push_str(&word),
            Layout::Group {
                opener,
                parts,
                width,
            } => (opener, parts, width),
        };
        text.push_str(opener);
        // Past the right margin, breaking lines would only add indentation.
        let fits = column + width <= WIDTH || column >= WIDTH;
        let starts_with_word = matches!(parts.first(), Some(Layout::Word(_)));
        let mut next = column + opener.len();
        let indent = next + usize::from(starts_with_word);
        for (position, part) in parts.into_iter().enumerate() {
            // The first operand stays on the line of its operator, as in `(define (f x)`.
            if position > 0 && (fits || (position == 1 && starts_with_word)) {
                text.push(' ');
            } else if position > 0 {
                text.push('\n');
                text.extend(std::iter::repeat_n(' ', indent));
                next = indent;
            }
            let width = part.width();
            deeper(|| part.write(next, text));
            next += width + 1;
        }
        // An abbreviation such as `'x` has no bracket to close.
        if opener.ends_with('(') {
            text.push(')');
        }
    }
}

fn atom_text(atom: &Datum) -> String {
    match atom {
        Datum::Boolean(true) => "#t".into(),
        Datum::Boolean(false) => "#f".into(),
        Datum::Number(number) => number.to_string(),
        Datum::Char(' ') => "#\\space".into(),
        Datum::Char('\n') => "#\\newline".into(),
        Datum::Char(letter) if letter.is_control() => format!("#\\x{:x}", u32::from(*letter)),
        Datum::Char(letter) => format!("#\\{letter}"),
        Datum::Keyword(name) => format!("#:{name}"),
        Datum::String(text) => {
            format!(
                "\"{}\"",
                text.replace('\\', "\\\\")
                    .replace('"', "\\\"")
                    .replace('\n', "\\n")
            )
        }
        Datum::Bytevector(bytes) => {
            format!(
                "#u8({})",
                bytes
                    .iter()
                    .map(u8::to_string)
                    .collect::<Vec<_>>()
                    .join(" ")
            )
        }
        Datum::Eof => "#!eof".into(),
        _ => "#!unspecified".into(),
    }
}
