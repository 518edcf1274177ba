//! Forms as indented Scheme text.

use ir::Datum;

use super::{Form, Forms, Shape, deeper};

const WIDTH: usize = 80;

/// What a macro makes can be exponentially large, so the text is cut after this many forms.
const MAX_FORMS: usize = 20_000;

enum Layout {
    Word(String),
    Group {
        opener: &'static str,
        parts: Vec<Layout>,
        width: usize,
    },
}

impl Forms {
    /// Each form that `replace` knows is printed as what it gives.
    pub fn print(&self, form: Form, replace: &dyn Fn(Form) -> Option<Form>) -> String {
        let mut text = String::new();
        self.layout(form, replace, &mut { MAX_FORMS })
            .write(0, &mut text);
        text
    }

    fn layout(
        &self,
        mut form: Form,
        replace: &dyn Fn(Form) -> Option<Form>,
        budget: &mut usize,
    ) -> Layout {
        while let Some(replacement) = replace(form).filter(|_| *budget > 0) {
            *budget -= 1;
            form = replacement;
        }
        if *budget == 0 {
            return Layout::Word("…".into());
        }
        *budget -= 1;
        let (opener, run, tail) = match self[form].shape {
            Shape::Identifier(name) | Shape::Opaque(name) => {
                return Layout::Word(self.symbol(name).to_string());
            }
            Shape::Atom(atom) => return Layout::Word(atom_text(&self.atoms[atom])),
            Shape::Label(target) => return deeper(|| self.layout(target, replace, budget)),
            Shape::List(run, tail) => ("(", run, tail),
            Shape::Vector(run) => ("#(", run, None),
        };
        let prefix = match self.head_spelling(form) {
            _ if run.len() != 2 || tail.is_some() => None,
            "quote" => Some("'"),
            "quasiquote" => Some("`"),
            "unquote" => Some(","),
            "unquote-splicing" => Some(",@"),
            _ => None,
        };
        let mut parts = Vec::new();
        for &item in &self[run][usize::from(prefix.is_some())..] {
            parts.push(deeper(|| self.layout(item, replace, budget)));
            if *budget == 0 {
                break;
            }
        }
        if let Some(tail) = tail {
            parts.extend([
                Layout::Word(".".into()),
                deeper(|| self.layout(tail, replace, budget)),
            ]);
        }
        let width = parts.iter().map(|part| part.width() + 1).sum::<usize>() + opener.len();
        Layout::Group {
            opener: prefix.unwrap_or(opener),
            parts,
            width,
        }
    }
}

impl Layout {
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
        let fits = column + width <= WIDTH || column >= WIDTH;
        let starts_with_word = matches!(parts.first(), Some(Layout::Word(_)));
        let mut next = column + opener.len();
        let indent = next + usize::from(starts_with_word);
        for (position, part) in parts.into_iter().enumerate() {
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
