//! What a Racket module says of its language, its imports and its exports, by spelling alone.

use ir::Symbol;
use rustc_hash::FxHashSet;
use syntax::Parse;

use super::survey::{LikelyExports, Links};
use crate::form::{Form, Forms, deeper};
use crate::naming::LibraryName;

/// The languages that are followed, as [`collection`] spells them.
const LANGUAGES: [&[&str]; 4] = [&["racket"], &["racket", "base"], &["eopl"], &["mzscheme"]];

/// The most modules that one `multi-in` is followed to.
const MAX_COMBINATIONS: usize = 256;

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

    /// The modules that a spec names which is made from no other.
    pub fn all_of(forms: &Forms, spec: Form) -> Vec<ModulePath> {
        match forms.head_spelling(spec) {
            "multi-in" => combinations(forms, spec).unwrap_or(vec![ModulePath::Unknown]),
            _ => vec![ModulePath::of(forms, spec)],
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

/// The modules of `(multi-in racket (list string))`. Each operand is one step of a path, or a list of
/// choices for that step.
fn combinations(forms: &Forms, spec: Form) -> Option<Vec<ModulePath>> {
    let (mut paths, mut are_files) = (vec![Vec::new()], false);
    for step in forms.children(spec).skip(1) {
        let choices = forms.items(step).map_or(vec![step], |items| items.to_vec());
        if paths.len() * choices.len() > MAX_COMBINATIONS {
            return None;
        }
        let mut longer = Vec::new();
        for choice in choices {
            are_files |= forms.string(choice).is_some();
            let name = forms.identifier(choice).map(Symbol::as_str);
            let word = forms.string(choice).or(name)?;
            longer.extend(paths.iter().map(|path| [&path[..], &[word]].concat()));
        }
        paths = longer;
    }
    let module = |path: Vec<&str>| match are_files {
        true => ModulePath::File(path.join("/")),
        false => ModulePath::Collection(collection(&path.join("/"))),
    };
    Some(paths.into_iter().map(module).collect())
}

/// The name on a `#lang` line, unless more than a comment follows it there.
pub(super) fn language_name(tree: &Parse) -> Option<&str> {
    let (line, _) = tree.language()?;
    Some(line.split(';').next()?.trim_end())
}

/// Whether a text names what gives calls, literals or variables their meaning, other than to call it.
pub(super) fn redefines_the_language(text: &str) -> bool {
    text.match_indices("#%").any(|(at, _)| {
        let is_hook = ["app", "datum"]
            .iter()
            .any(|hook| text[at + 2..].starts_with(hook));
        let before = text[..at].trim_end_matches(['(', '[']).trim_end();
        let is_head = text[..at].ends_with(['(', '[']);
        let previous = before
            .rsplit(['(', '[', ' ', '\n'])
            .next()
            .unwrap_or_default();
        is_hook && (!is_head || previous.starts_with("define"))
    })
}

pub(super) fn language_of_line(name: &str) -> Option<LibraryName> {
    let name = match name {
        // A package's description is a module of definitions, with a few of these names.
        "info" | "setup/infotab" => "racket/base",
        // That changes only the reader.
        _ => name.strip_prefix("at-exp ").unwrap_or(name).trim_start(),
    };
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
        "for-syntax" | "for-template" | "for-label" | "for-doc" => Some(Vec::new()),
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
        if let Some(specs) = inner_specs(self.forms, spec) {
            return specs
                .into_iter()
                .for_each(|inner| deeper(|| self.require(inner)));
        }
        for path in ModulePath::all_of(self.forms, spec) {
            match path {
                ModulePath::File(path) => self.links.required_files.push(path),
                ModulePath::Collection(name) => self.links.imports.push(name),
                _ => {}
            }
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
