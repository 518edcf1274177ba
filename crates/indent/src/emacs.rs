//! The rules that a project states for Emacs. They are read as data, and nothing is evaluated.

use syntax::{GreenElement, NodeOrToken, SyntaxKind, decode, kind_of};

use crate::datum::{head, items, nodes, spelling, symbol};
use crate::rules::Rule;
use crate::{Blanks, Style};

/// Whose settings hold in a Scheme file, from the most general, which the others override.
const MODES: [&str; 3] = ["nil", "prog-mode", "scheme-mode"];

/// How far from the end of a file Emacs looks for its local variables.
const TAIL_BYTES: usize = 3000;

impl Style {
    /// Takes in a `.dir-locals.el`, for the file at `path` below its folder, with `/` in it.
    pub fn read_dir_locals(&mut self, text: &str, path: &str) {
        let parse = syntax::parse(text);
        // A form with syntax that only Emacs has is wrapped, and the rest of it is still read.
        let mut forms = nodes(NodeOrToken::Node(parse.green()));
        if let Some(sections) = forms.find(|&form| kind_of(form) == SyntaxKind::List) {
            self.read_sections(&items(sections), path);
        }
    }

    fn read_sections(&mut self, sections: &[GreenElement<'_>], path: &str) {
        for mode in MODES {
            let own = sections
                .iter()
                .filter(|&&section| head(section) == Some(mode));
            for setting in own.flat_map(|&section| tail(section)) {
                if let Some(name) = head(setting) {
                    self.set(name, setting);
                }
            }
        }
        // `("folder" . sections)`
        for &section in sections {
            let Some(&key) = items(section).first() else {
                continue;
            };
            if kind_of(key) == SyntaxKind::String
                && path.starts_with(&*decode::string(spelling(key)))
            {
                self.read_sections(&tail(section), path);
            }
        }
    }

    /// Takes in the `Local Variables:` comment at the end of a file.
    pub fn read_local_variables(&mut self, text: &str) {
        let end = &text.as_bytes()[text.len().saturating_sub(TAIL_BYTES)..];
        let end = String::from_utf8_lossy(end);
        let lines = end
            .lines()
            .map(|line| line.trim_start_matches([';', ' ', '\t']));
        let block = lines
            .skip_while(|line| !line.trim_end().eq_ignore_ascii_case("Local Variables:"))
            .take_while(|line| !line.trim_end().eq_ignore_ascii_case("End:"));
        for (name, value) in block.filter_map(|line| line.split_once(':')) {
            let parse = syntax::parse(&format!("({name} . {value})"));
            if let Some((_, setting)) = parse.forms().next() {
                self.set(name, setting);
            }
        }
    }

    /// `setting` is the pair of the name and a value.
    fn set(&mut self, name: &str, setting: GreenElement<'_>) {
        let value = items(setting).last().map_or("", |&value| spelling(value));
        match (name, value.parse()) {
            ("indent-tabs-mode", _) if value == "t" => self.blanks = Blanks::Tabs,
            ("indent-tabs-mode", _) => self.blanks = Blanks::Spaces,
            ("tab-width", Ok(width)) => self.set_tab_width(width),
            ("lisp-body-indent", Ok(width)) => self.set_body_width(width),
            ("lisp-local-indent", _) => {
                for pair in tail(setting).chunks_exact(2) {
                    self.state(pair[0], pair[1]);
                }
            }
            // `(eval put ...)` is the same pair as `(eval . (put ...))`.
            ("eval", _) => nodes(setting).for_each(|form| self.read_put(&items(form))),
            _ => {}
        }
    }

    /// `(put 'name 'scheme-indent-function rule)`
    fn read_put(&mut self, form: &[GreenElement<'_>]) {
        if let [.., put, name, property, rule] = *form
            && ["put", "function-put"].contains(&spelling(put))
            && kind_of(name) == SyntaxKind::Abbreviation
            && spelling(unquoted(property)) == "scheme-indent-function"
        {
            self.state(unquoted(name), unquoted(rule));
        }
    }

    fn state(&mut self, name: GreenElement<'_>, rule: GreenElement<'_>) {
        let rule = match (spelling(rule), spelling(rule).parse::<u8>()) {
            (_, Ok(count)) => Rule::Body(count.into()),
            ("defun", _) => Rule::Definition,
            ("scheme-let-indent", _) => Rule::Let,
            ("nil", _) => Rule::Call,
            // Any other rule is a function, which would have to be run.
            _ => return,
        };
        if let Some(name) = symbol(name) {
            // Emacs has a backslash before a `?` or a `.` in a name.
            self.rules.0.insert(name.replace('\\', ""), rule);
        }
    }
}

/// The items of a list but the first, whether it is written `(a b c)` or `(a . (b c))`.
fn tail(list: GreenElement<'_>) -> Vec<GreenElement<'_>> {
    match items(list)[..] {
        [_, dot, rest] if kind_of(dot) == SyntaxKind::Dot => items(rest),
        [_, ref rest @ ..] => rest.to_vec(),
        [] => Vec::new(),
    }
}

fn unquoted(datum: GreenElement<'_>) -> GreenElement<'_> {
    match items(datum)[..] {
        [quoted] if kind_of(datum) == SyntaxKind::Abbreviation => quoted,
        _ => datum,
    }
}
