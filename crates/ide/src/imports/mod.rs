//! Where a text names libraries and files, read from its tree alone so that it may be unfinished.

mod adding;
mod removing;

pub(crate) use adding::{Extent, Wanted};
use expand::{Dialect, Inclusion, LibraryName};
use ir::Symbol;
pub(crate) use removing::selected_names;
use syntax::SyntaxKind;

use crate::form::Form;
use crate::slot::Slot;

/// The import sets that are made from another, which is their first operand.
pub(crate) const MODIFIERS: [&str; 5] = ["only", "except", "prefix", "rename", "for"];

/// The family of forms that a library is named in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// `(import (only (a b) c))`
    Import,
    /// `(use-modules ((a b) #:select (c)))`
    UseModules,
    /// `(use a.b)`
    Use,
}

impl Notation {
    /// The dialect whose libraries it names, in a file that seems to be in `own`.
    pub fn dialect(self, own: Dialect) -> Dialect {
        match self {
            // The file may have shown no other sign yet.
            Notation::UseModules => Dialect::Guile,
            Notation::Import | Notation::Use => own,
        }
    }
}

impl Slot {
    /// `Some` if an import set, or the name of a library, belongs here.
    pub fn import_notation(&self) -> Option<Notation> {
        // Modifiers nest only a few deep, so each recursion is one step out of a short form.
        let outer = || self.outer()?.import_notation();
        match (self.head().as_str(), self.index) {
            ("import", _) => Some(Notation::Import),
            ("use-modules", _) | ("@" | "@@", 1) => Some(Notation::UseModules),
            ("use", 1) if self.outer()?.around.parent().is_none() => Some(Notation::Use),
            ("define-module", _) => {
                let names_module = matches!(self.option()?.as_str(), "use-module" | "autoload");
                names_module.then_some(Notation::UseModules)
            }
            (head, 1) if MODIFIERS.contains(&head) => outer().filter(|&it| it == Notation::Import),
            // The module in `((a b) #:select (c))`, whose own first slot is for a word.
            (_, 0) if self.around.items().next()?.is_list() => {
                outer().filter(|&it| it == Notation::UseModules)
            }
            _ => None,
        }
    }

    /// `Some` if a part of the name of a library belongs here.
    pub fn library_notation(&self) -> Option<Notation> {
        let is_wrapper = MODIFIERS.contains(&self.head().as_str())
            || self.around.items().next().is_some_and(|it| it.is_list());
        if is_wrapper || !self.around.is_list() {
            return None;
        }
        self.outer()?.import_notation()
    }

    /// The library, if one of the names that it exports belongs here.
    pub fn selected_from(&self) -> Option<(LibraryName, Notation)> {
        let selected = |slot: &Slot, position| {
            let set = slot.around.items().nth(position)?;
            let notation = Slot::of(&set)?.import_notation()?;
            Some((unchanged_library(set)?.library_name()?, notation))
        };
        let outer = self.outer()?;
        match self.head().as_str() {
            "only" | "except" if self.index > 1 => return selected(self, 1),
            "@" if self.index == 2 => return selected(self, 1),
            _ => {}
        }
        if outer.head() == "rename" && outer.index > 1 && self.index == 0 {
            return selected(&outer, 1);
        }
        if matches!(outer.option().as_deref(), Some("select" | "hide")) {
            return selected(&outer, 0);
        }
        // `#:autoload (a b) (c)`
        if outer.head() != "define-module" || outer.option().is_some() {
            return None;
        }
        selected(&outer, outer.index.checked_sub(1)?)
    }

    /// Whether the path of a module belongs here, in Racket's `require`.
    pub fn is_module_path(&self) -> bool {
        match (self.head().as_str(), self.index) {
            ("require", _) => true,
            ("only-in" | "except-in" | "rename-in" | "submod" | "file", 1)
            | ("prefix-in", 2)
            | ("combine-in" | "for-syntax" | "for-label" | "for-template", _) => {
                self.outer().is_some_and(|outer| outer.is_module_path())
            }
            _ => false,
        }
    }

    /// How the file is found, if its path belongs here.
    pub fn inclusion(&self) -> Option<Inclusion> {
        match (self.head().as_str(), self.index) {
            ("include" | "include-ci" | "include-library-declarations", _)
            | ("##include" | "include-relative", 1) => Some(Inclusion::Include),
            _ if self.is_module_path() => Some(Inclusion::Include),
            ("include-from-path", 1) => Some(Inclusion::FromPath),
            ("load" | "primitive-load" | "load-relative", 1) => Some(Inclusion::Load),
            ("load-from-path" | "primitive-load-path", 1) => Some(Inclusion::LoadFromPath),
            _ => None,
        }
    }
}

/// The library in an import set, if the set gives its names as they are.
fn unchanged_library(mut set: Form) -> Option<Form> {
    loop {
        match set.head().as_deref() {
            Some("only" | "except" | "for") => set = set.items().nth(1)?,
            Some("prefix" | "rename") => return None,
            _ => return Some(set),
        }
    }
}

impl Form {
    /// What it spells as `(a b)` or as `a.b`. An R6RS version is left out.
    pub fn library_name(&self) -> Option<LibraryName> {
        if let Some(symbol) = self.symbol() {
            return Some(LibraryName::of_symbol(&symbol));
        }
        let words = self.items().take_while(|item| !item.is_list());
        let parts: Vec<_> = words.map(|it| it.name_part()).collect::<Option<_>>()?;
        (self.is_list() && !parts.is_empty()).then_some(LibraryName(parts))
    }

    /// The library that it names, if it is a path such as `racket/list` in a `require`.
    pub fn collection(&self) -> Option<LibraryName> {
        let path = self.symbol()?;
        let is_path = Slot::of(self)?.is_module_path();
        is_path.then(|| LibraryName(path.split('/').map(Symbol::new).collect()))
    }

    pub fn name_part(&self) -> Option<Symbol> {
        match self.kind() {
            SyntaxKind::Number => Some(Symbol::new(self.token_text())),
            _ => Some(Symbol::new(&self.symbol()?)),
        }
    }

    /// The form that names a library, if this is that form or a part of it.
    pub fn named_library(&self) -> Option<(Form, Notation)> {
        let slot = Slot::of(self)?;
        if slot.is_quoted() {
            return None;
        }
        let is_modified = |form: &Form| {
            let is_modifier = |head: String| MODIFIERS.contains(&head.as_str());
            form.head().is_some_and(is_modifier)
        };
        let (name, notation) = match slot.import_notation() {
            Some(notation) => (self.clone(), notation),
            None => (slot.around.clone(), slot.library_notation()?),
        };
        (!is_modified(&name)).then_some((name, notation))
    }
}

/// A part of the name of a library, as it must be written to be read back.
pub(crate) fn part_text(part: Symbol) -> String {
    if part.as_str().parse::<u32>().is_ok() {
        part.to_string()
    } else {
        crate::wording::symbol_text(part)
    }
}
