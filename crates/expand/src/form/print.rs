//! Forms as indented Scheme text.

use ir::{Datum, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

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
    /// A name that a template brought in, with a number that tells it from others of its spelling.
    Introduced(Symbol, u32),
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
        self.transcript(form).text(&|_| false)
    }

    pub fn transcript(&self, form: Form) -> Transcript {
        let mut tokens = Vec::new();
        self.copy(form, &mut tokens);
        number_aliases(&mut tokens);
        Transcript(tokens)
    }

    fn copy(&self, form: Form, tokens: &mut Vec<Token>) {
        if tokens.len() >= MAX_FORMS {
            return tokens.push(Token::Word(&"…"));
        }
        let (opener, run, tail) = match self[form].shape {
            Shape::Identifier(name) if self.alias(name).is_some() => {
                return tokens.push(Token::Introduced(self.symbol(name), name.0));
            }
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

/// From 1 for each spelling, so that a transcript does not depend on what was expanded before.
fn number_aliases(tokens: &mut [Token]) {
    let mut aliases = FxHashMap::<Symbol, SmallVec<[u32; 2]>>::default();
    for token in tokens {
        if let Token::Introduced(spelling, number) = token {
            let seen = aliases.entry(*spelling).or_default();
            if !seen.contains(number) {
                seen.push(*number);
            }
            *number = 1 + seen.iter().take_while(|&other| other != number).count() as u32;
        }
    }
}

impl Transcript {
    /// The spellings that stand for more than one name.
    pub fn shared_spellings(&self) -> FxHashSet<Symbol> {
        let plain = self.plain_names();
        let shared = self.0.iter().filter_map(|token| match *token {
            Token::Introduced(name, number) if number > 1 || plain.contains(&name) => Some(name),
            _ => None,
        });
        shared.collect()
    }

    fn plain_names(&self) -> FxHashSet<Symbol> {
        let names = self.0.iter().filter_map(|token| match *token {
            Token::Name(name) => Some(name),
            _ => None,
        });
        names.collect()
    }

    /// An introduced name for which `is_marked` holds gets its number, as in `tmp.1`.
    pub fn text(&self, is_marked: &dyn Fn(Symbol) -> bool) -> String {
        let plain = self.plain_names();
        let marked = |token: &Token| match *token {
            Token::Introduced(name, number) if is_marked(name) => {
                let mut marked = Symbol::new(&format!("{name}.{number}"));
                // The user may have such a name too.
                while plain.contains(&marked) {
                    marked = Symbol::new(&format!("{marked}.{number}"));
                }
                Token::Name(marked)
            }
            _ => token.clone(),
        };
        let tokens: Vec<_> = self.0.iter().map(marked).collect();
        let mut text = String::new();
        if let Some(layout) = Layout::next_in(&mut tokens.iter()) {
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
            Token::Name(name) | Token::Introduced(name, _) => Layout::Word(name.to_string()),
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
