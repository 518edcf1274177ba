//! The edit that imports a name.

use expand::{Dialect, LibraryName};
use ir::{Span, Symbol};

use crate::form::Form;
use crate::wording::symbol_text;
use crate::{Edit, SourceFile};

pub(crate) struct Wanted<'a> {
    pub library: &'a LibraryName,
    pub name: Symbol,
    pub extent: Extent,
}

/// How much of the library is to be imported.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Whole,
    /// Its other names could clash with those in scope.
    OnlyTheName,
}

/// The declarations that import names for some place in a file.
pub(crate) struct Imports<'a> {
    file: &'a SourceFile,
    declarations: Vec<Form>,
    /// Where the first `use-modules` would go, if the file may have one.
    start: Option<u32>,
}

impl SourceFile {
    /// `None` if an import cannot be added without changing what kind of file this is.
    pub(crate) fn imports_for(&self, offset: u32, dialect: Dialect) -> Option<Imports<'_>> {
        let is_declaration = |form: &Form| {
            let declares = matches!(
                form.head().as_deref(),
                Some("import" | "use-modules" | "define-module")
            );
            // Gauche's `define-module` has a symbol for its name, and no options.
            let has_list = form.items().nth(1).is_none_or(|first| first.is_list());
            declares && has_list && form.span().end <= offset
        };
        let mut around = self.gap_at(offset).around.ancestors();
        let declarations = around.find_map(|form| {
            let found: Vec<_> = form.items().filter(is_declaration).collect();
            (!found.is_empty()).then_some(found)
        });
        let first = self.root().items().next();
        let start = first.map(|first| first.span().start);
        match declarations {
            Some(declarations) => Some(Imports {
                file: self,
                declarations,
                start,
            }),
            // The edit must not touch the name that is being typed.
            None if dialect.profile().uses_modules() && start? < offset => Some(Imports {
                file: self,
                declarations: Vec::new(),
                start,
            }),
            None => None,
        }
    }
}

impl Imports<'_> {
    pub fn edit(&self, wanted: &Wanted) -> Option<Edit> {
        let (library, name) = (library_text(wanted.library), symbol_text(wanted.name));
        if let Some(selection) = self.selection_from(wanted.library) {
            return self.after(&selection.items().last()?, &name);
        }
        let (set, interface) = match wanted.extent {
            Extent::Whole => (library.clone(), library),
            Extent::OnlyTheName => (
                format!("(only {library} {name})"),
                format!("({library} #:select ({name}))"),
            ),
        };
        let Some(declaration) = self.declarations.last() else {
            let text = format!("(use-modules {interface}){}", self.file.line_end());
            return Some(self.insertion(self.start?, text));
        };
        match declaration.head()?.as_str() {
            "import" => self.after(&declaration.items().last()?, &set),
            "use-modules" => self.after(&declaration.items().last()?, &interface),
            _ => self.in_module_header(declaration, &interface),
        }
    }

    /// The list of names that an import already takes from the library, as they are.
    fn selection_from(&self, library: &LibraryName) -> Option<Form> {
        let is_library = |form: Option<Form>| {
            form.and_then(|form| form.library_name()).as_ref() == Some(library)
        };
        let mut sets = self.declarations.iter().flat_map(Form::items);
        sets.find_map(|set| match &set.items().collect::<Vec<_>>()[..] {
            [_, inner, ..] if set.head().is_some_and(|head| head == "only") => {
                is_library(Some(inner.clone())).then_some(set)
            }
            [module, option, names] if option.token_text() == "#:select" => {
                is_library(Some(module.clone())).then(|| names.clone())
            }
            _ => None,
        })
    }

    fn in_module_header(&self, header: &Form, interface: &str) -> Option<Edit> {
        let items: Vec<_> = header.items().collect();
        let is_import = |pair: &&[Form]| pair[0].token_text().ends_with(":use-module");
        let last = items.windows(2).rfind(is_import).map(|pair| &pair[1]);
        let last = last.or(items.get(1))?;
        let option = header.items().skip(2).find(Form::starts_line);
        let indentation = option.map_or("  ", |option| self.indentation(&option));
        let text = format!(
            "{}{indentation}#:use-module {interface}",
            self.file.line_end()
        );
        Some(self.insertion(last.span().end, text))
    }

    /// On a line of its own if the item before it is, and otherwise beside that.
    fn after(&self, item: &Form, text: &str) -> Option<Edit> {
        let gap = if item.starts_line() && item.earlier_siblings().count() > 1 {
            format!("{}{}", self.file.line_end(), self.indentation(item))
        } else {
            " ".to_owned()
        };
        Some(self.insertion(item.span().end, format!("{gap}{text}")))
    }

    fn indentation(&self, item: &Form) -> &str {
        let before = &self.file.text[..item.span().start as usize];
        &before[before.trim_end_matches([' ', '\t']).len()..]
    }

    fn insertion(&self, offset: u32, replacement: String) -> Edit {
        Edit {
            span: Span {
                file: self.file.id,
                start: offset,
                end: offset,
            },
            replacement,
        }
    }
}

/// As it must be written to be read back.
fn library_text(library: &LibraryName) -> String {
    let parts: Vec<_> = library
        .0
        .iter()
        .map(|&part| super::part_text(part))
        .collect();
    format!("({})", parts.join(" "))
}
