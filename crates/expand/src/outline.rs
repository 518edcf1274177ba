//! What a file declares and asks for, and what dialect it is in, found without expanding it.

use ir::{Datum, FileId, Symbol};
use syntax::{GreenElement, Parse, TextRange, TextSize};

use crate::form::{Form, Forms, deeper};
use crate::{Dialect, Inclusion, LibraryName};

/// Every clause of a `cond-expand` counts, and what only a macro would produce does not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    pub libraries: Vec<LibraryName>,
    pub imports: Vec<LibraryName>,
    /// The files that it includes or loads.
    pub paths: Vec<(Inclusion, String)>,
}

pub fn outline(parse: &Parse) -> Outline {
    Header::of(parse).outline
}

#[derive(Clone, PartialEq)]
pub(crate) struct Header {
    pub outline: Outline,
    /// The imports that hold on every system.
    pub sure_imports: Vec<LibraryName>,
    pub dialect: Dialect,
    pub folds_case: bool,
    /// A `#lang` line that names a language which is not Scheme.
    pub foreign_language: Option<(String, TextRange)>,
}

impl Header {
    pub fn of(parse: &Parse) -> Header {
        let (mut forms, folds_case) = (Forms::default(), folds_case(parse));
        let top_level = forms.read_declarations(FileId(0), parse, folds_case);
        let mut survey = Survey {
            forms: &forms,
            outline: Outline::default(),
            sure_imports: Vec::new(),
            signs: Vec::new(),
        };
        top_level.iter().for_each(|&form| survey.visit(form, true));
        let Survey {
            outline,
            sure_imports,
            mut signs,
            ..
        } = survey;

        let preamble = syntax::children(parse.green(), TextSize::new(0)).map(|(_, child)| child);
        for token in preamble
            .take_while(|&child| syntax::kind_of(child).is_trivia())
            .filter_map(GreenElement::into_token)
        {
            match token.text() {
                "#!r6rs" => signs.push(Dialect::R6rs),
                "#!chezscheme" => signs.push(Dialect::Chez),
                text if text.starts_with("#!") && text.contains("guile") => {
                    signs.push(Dialect::Guile)
                }
                _ => {}
            }
        }
        let mut foreign_language = None;
        match parse.language() {
            Some(("sicp" | "planet neil/sicp", _)) => signs = vec![Dialect::Textbook],
            Some((language, range)) => {
                (signs, foreign_language) =
                    (vec![Dialect::Other], Some((language.to_string(), range)))
            }
            None => {}
        }
        let by_strength = [
            Dialect::Guile,
            Dialect::Chez,
            Dialect::Other,
            Dialect::R6rs,
            Dialect::R7rs,
            Dialect::Textbook,
        ];
        let dialect = by_strength
            .into_iter()
            .find(|dialect| signs.contains(dialect))
            .unwrap_or_else(|| {
                let is_guiles = |head| {
                    matches!(
                        head,
                        "define*" | "define-public" | "define-inlinable" | "eval-when"
                    )
                };
                if heads(parse).any(is_guiles) {
                    Dialect::Guile
                } else {
                    Dialect::Script
                }
            });
        Header {
            outline,
            sure_imports,
            dialect,
            folds_case,
            foreign_language,
        }
    }
}

/// The first tokens of the top-level lists.
fn heads(parse: &Parse) -> impl Iterator<Item = &str> {
    parse
        .forms()
        .filter_map(|(_, form)| crate::form::head_text(form.into_node()?))
}

/// Whether the file is from the time when Scheme ignored case, and relies on it.
pub(crate) fn folds_case(parse: &Parse) -> bool {
    heads(parse).any(|head| head != "define" && head.eq_ignore_ascii_case("define"))
}

struct Survey<'a> {
    forms: &'a Forms,
    outline: Outline,
    sure_imports: Vec<LibraryName>,
    signs: Vec<Dialect>,
}

impl Survey<'_> {
    fn visit(&mut self, form: Form, is_sure: bool) {
        let (forms, (items, _)) = (self.forms, self.forms.dotted(form));
        let (head, operands) = (
            forms.head_spelling(form),
            items.get(1..).unwrap_or_default(),
        );
        let declared = operands.first().and_then(|&name| library_name(forms, name));
        let sign = match (head, &declared) {
            ("define-library", Some(_)) => Some(Dialect::R7rs),
            ("library", Some(_)) => Some(Dialect::R6rs),
            ("define-module", Some(_)) | ("use-modules", _) => Some(Dialect::Guile),
            (
                "define-module" | "select-module" | "use" | "require-extension" | "c-declare"
                | "##namespace" | "##include",
                _,
            ) => Some(Dialect::Other),
            ("module", None)
                if operands
                    .iter()
                    .any(|&inner| matches!(forms.head_spelling(inner), "import" | "use")) =>
            {
                Some(Dialect::Other)
            }
            _ => None,
        };
        self.signs.extend(sign.filter(|_| is_sure));
        match head {
            "define-library" | "library" | "define-module" => {
                self.outline.libraries.extend(declared)
            }
            "import" => operands.iter().for_each(|&set| self.import(set, is_sure)),
            "use-modules" => operands
                .iter()
                .for_each(|&interface| self.use_module(interface, is_sure)),

            _ => loading(head)
                .into_iter()
                .for_each(|how| self.paths(how, operands)),
        }
        deeper(|| match head {
            "define-library" | "library" | "begin" => operands
                .iter()
                .for_each(|&inner| self.visit(inner, is_sure)),
            "eval-when" | "module" => operands.iter().for_each(|&inner| self.visit(inner, false)),
            "cond-expand" => {
                operands
                    .iter()
                    .flat_map(|&clause| forms.children(clause).skip(1))
                    .for_each(|inner| self.visit(inner, false));
            }
            "define-module" => {
                for pair in operands.windows(2) {
                    if matches!(option_name(forms, pair[0]), Some("use-module" | "autoload")) {
                        self.use_module(pair[1], is_sure);
                    }
                }
            }
            _ => self.inclusions_within(form),
        });
    }

    /// An inclusion may stand inside a `let-syntax`, or inside a macro's use.
    fn inclusions_within(&mut self, outer: Form) {
        for form in self.forms.descendants(outer) {
            let operands = || self.forms.children(form).skip(1).collect::<Vec<_>>();
            match self.forms.head_spelling(form) {
                "include" | "include-ci" | "include-library-declarations" => {
                    self.paths(Inclusion::Include, &operands())
                }
                "include-from-path" => self.paths(Inclusion::FromPath, &operands()),
                RESOLVING_INCLUDE => self.paths(Inclusion::FromPath, &[form]),
                _ => {}
            }
        }
    }

    fn paths(&mut self, how: Inclusion, operands: &[Form]) {
        let paths = operands
            .iter()
            .filter_map(|&path| path_text(self.forms, path));
        self.outline.paths.extend(paths.map(|path| (how, path)));
    }

    fn import(&mut self, mut set: Form, is_sure: bool) {
        while is_import_modifier(self.forms, set) {
            set = self.forms.item(set, 1).expect("a modifier has an operand");
        }
        let name = library_name(self.forms, set);
        let parts: Vec<_> = name
            .iter()
            .flat_map(|name| &name.0)
            .map(|part| part.as_str())
            .collect();
        let is_in_library = !self.outline.libraries.is_empty();
        let sign = match parts[..] {
            ["chezscheme"] | ["scheme"] => Dialect::Chez,
            ["chicken" | "gauche" | "gambit", ..] => Dialect::Other,
            [] if self.forms.spelling(set).starts_with("chicken")
                || self.forms.spelling(set) == "scheme" =>
            {
                Dialect::Other
            }
            _ if is_in_library => Dialect::R7rs,
            ["guile"] | ["ice-9", ..] => Dialect::Guile,
            ["rnrs", ..] => Dialect::R6rs,
            _ => Dialect::R7rs,
        };
        self.signs
            .extend((is_sure && (name.is_some() || sign == Dialect::Other)).then_some(sign));
        self.add_import(name, is_sure);
    }

    fn use_module(&mut self, interface: Form, is_sure: bool) {
        let inner = self
            .forms
            .item(interface, 0)
            .and_then(|first| library_name(self.forms, first));
        self.add_import(
            inner.or_else(|| library_name(self.forms, interface)),
            is_sure,
        );
    }

    fn add_import(&mut self, name: Option<LibraryName>, is_sure: bool) {
        self.sure_imports.extend(name.clone().filter(|_| is_sure));
        self.outline.imports.extend(name);
    }
}

/// R6RS has no `include`, and its portable libraries share this macro: `(include/resolve ("dir" ...) "file")`.
/// Its transformer reads the file, which ours cannot do.
pub(crate) const RESOLVING_INCLUDE: &str = "include/resolve";

/// The path in a string, or in a use of [`RESOLVING_INCLUDE`].
pub(crate) fn path_text(forms: &Forms, form: Form) -> Option<String> {
    if forms.head_spelling(form) != RESOLVING_INCLUDE {
        return forms.string(form).map(str::to_string);
    }
    let parts = forms
        .children(forms.item(form, 1)?)
        .chain(forms.item(form, 2));
    parts
        .map(|part| forms.string(part))
        .collect::<Option<Vec<_>>>()
        .map(|parts| parts.join("/"))
}

pub(crate) fn library_name(forms: &Forms, form: Form) -> Option<LibraryName> {
    let mut items = forms.items(form)?;
    if items.len() > 1
        && items
            .last()
            .is_some_and(|&version| forms.items(version).is_some())
    {
        items.pop();
    }
    let part = |&item: &Form| match forms.atom(item) {
        Some(Datum::Number(number)) => Some(Symbol::new(&number.to_string())),
        _ => forms.identifier(item),
    };
    items
        .iter()
        .map(part)
        .collect::<Option<Vec<_>>>()
        .filter(|parts| !parts.is_empty())
        .map(LibraryName)
}

/// Whether an import set is made from another, which is then its first operand.
pub(crate) fn is_import_modifier(forms: &Forms, set: Form) -> bool {
    let head = forms.head_spelling(set);
    forms.item(set, 1).is_some_and(|inner| match head {
        "for" | "library" => forms.items(inner).is_some(),
        "only" | "except" | "prefix" | "add-prefix" | "rename" => {
            forms.items(inner).is_some() || forms.item(set, 2).is_some()
        }
        _ => false,
    })
}

/// The name in `#:name`, or in the older `:name`.
pub(crate) fn option_name(forms: &Forms, form: Form) -> Option<&'static str> {
    forms
        .keyword(form)
        .or_else(|| forms.spelling(form).strip_prefix(':'))
}

/// How the procedure with this name finds the file that it loads.
pub(crate) fn loading(name: &str) -> Option<Inclusion> {
    match name {
        "load" | "primitive-load" | "load-relative" => Some(Inclusion::Load),
        "load-from-path" | "primitive-load-path" => Some(Inclusion::LoadFromPath),
        _ => None,
    }
}
