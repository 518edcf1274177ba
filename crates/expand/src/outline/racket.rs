//! What a Racket module says of its language, its imports and its exports, by spelling alone.

use ir::Symbol;
use rustc_hash::FxHashSet;
use syntax::Parse;

use super::survey::{LikelyExports, Links};
use crate::form::{Form, Forms, deeper};
use crate::naming::LibraryName;

/// The languages that are followed, as [`collection`] spells them.
const LANGUAGES: [&[&str]; 4] = [&["racket"], &["racket", "base"], &["eopl"], &["mzscheme"]];

/// What a `require` or a module's language names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ModulePath {
    /// A path from the file that has it.
    File(String),
    Collection(LibraryName),
    /// Another module in the same file.
    Submodule(Symbol),
    /// The module around a submodule.
    Enclosing,
    Unknown,
}

/// The library for a path such as `racket/list` or `eopl/eopl.ss`.
fn collection(path: &str) -> LibraryName {
    let path = path.trim_end_matches(".rkt").trim_end_matches(".ss");
    let mut parts: Vec<_> = path.split('/').collect();
    if matches!(parts[..], [_, "main"] | ["eopl", "eopl"]) {
        parts.pop();
    }
    // This is what Racket was called before.
    if parts[0] == "scheme" {
        parts[0] = "racket";
    }
    LibraryName(parts.into_iter().map(Symbol::new).collect())
}

impl ModulePath {
    pub fn of(forms: &Forms, form: Form) -> ModulePath {
        if let Some(path) = forms.string(form) {
            return ModulePath::File(path.to_owned());
        }
        if let Some(name) = forms.identifier(form) {
            return ModulePath::Collection(collection(name.as_str()));
        }
        let operands: Vec<_> = forms.children(form).skip(1).collect();
        let strings: Vec<_> = operands
            .iter()
            .map_while(|&part| forms.string(part))
            .collect();
        let last = operands.last().and_then(|&name| forms.identifier(name));
        match (forms.head_spelling(form), &strings[..], last) {
            ("file", [path], None) => ModulePath::File((*path).to_owned()),
            // A lone file with an ending is one of `mzlib`.
            ("lib", [file], None) if !file.contains('/') && file.contains('.') => {
                ModulePath::Collection(collection(&format!("mzlib/{file}")))
            }
            ("lib", [file, folders @ ..], None) => {
                ModulePath::Collection(collection(&[folders, &[file]].concat().join("/")))
            }
            ("quote", [], Some(name)) => ModulePath::Submodule(name),
            ("submod", ["." | ".."], Some(name)) if operands.len() == 2 => {
                ModulePath::Submodule(name)
            }
            ("submod", [".."] | [".", ".."], None) => ModulePath::Enclosing,
            _ => ModulePath::Unknown,
        }
    }

    /// The library that is its environment, if it is a language that is followed.
    pub fn language(self) -> Option<LibraryName> {
        let ModulePath::Collection(name) = self else {
            return None;
        };
        let is_it = |parts: &&[&str]| {
            name.0
                .iter()
                .map(|part| part.as_str())
                .eq(parts.iter().copied())
        };
        LANGUAGES.iter().any(is_it).then_some(name)
    }
}

/// The name on a `#lang` line, unless more than a comment follows it there.
pub(super) fn language_name(tree: &Parse) -> Option<&str> {
    let (line, _) = tree.language()?;
    Some(line.split(';').next()?.trim_end())
}

pub(super) fn language_of_line(name: &str) -> Option<LibraryName> {
    ModulePath::Collection(collection(name)).language()
}

/// The language in `(module name language form ...)`.
pub(crate) fn language_of_form(forms: &Forms, form: Form) -> Option<LibraryName> {
    forms.name(forms.item(form, 1)?)?;
    ModulePath::of(forms, forms.item(form, 2)?).language()
}

/// The specs that one spec of a `require` is made from. `None` if it is a module's path.
pub(crate) fn inner_specs(forms: &Forms, spec: Form) -> Option<Vec<Form>> {
    let mut operands = forms.children(spec).skip(1);
    match forms.head_spelling(spec) {
        "only-in" | "except-in" | "rename-in" | "only" | "all-except" | "rename" => {
            Some(Vec::from_iter(operands.next()))
        }
        "prefix-in" | "prefix" => Some(Vec::from_iter(operands.nth(1))),
        "combine-in" => Some(operands.collect()),
        // These give no name to the code that runs.
        "for-syntax" | "for-template" | "for-label" => Some(Vec::new()),
        _ => None,
    }
}

pub(super) struct Survey<'a> {
    pub forms: &'a Forms,
    pub links: &'a mut Links,
    /// `None` once the text cannot tell.
    pub exports: Option<FxHashSet<Symbol>>,
}

impl Survey<'_> {
    pub fn visit(&mut self, form: Form) {
        let forms = self.forms;
        let operands = forms.children(form).skip(1);
        match forms.head_spelling(form) {
            "require" => operands.for_each(|spec| self.require(spec)),
            "provide" | "provide/contract" => self.provide(form),
            "module" | "module*" | "module+" | "begin" => {
                operands.for_each(|inner| deeper(|| self.visit(inner)))
            }
            _ => {}
        }
    }

    fn require(&mut self, spec: Form) {
        match (
            inner_specs(self.forms, spec),
            ModulePath::of(self.forms, spec),
        ) {
            (Some(specs), _) => specs
                .into_iter()
                .for_each(|inner| deeper(|| self.require(inner))),
            (None, ModulePath::File(path)) => self.links.required_files.push(path),
            (None, ModulePath::Collection(name)) => self.links.imports.push(name),
            _ => {}
        }
    }

    fn provide(&mut self, form: Form) {
        let parts = self.forms.descendants(form).into_iter();
        for name in parts.filter_map(|part| self.forms.identifier(part)) {
            let makes_names = name.as_str().starts_with("all-")
                || matches!(name.as_str(), "struct" | "struct-out" | "prefix-out");
            match &mut self.exports {
                Some(names) if !makes_names => drop(names.insert(name)),
                _ => self.exports = None,
            }
        }
    }

    pub fn likely_exports(self) -> Option<LikelyExports> {
        let names = self.exports?;
        Some(LikelyExports {
            listed: Vec::new(),
            names,
            // A macro may stand for a `provide`.
            may_have_more: true,
        })
    }
}
