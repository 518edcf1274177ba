//! What is known of a file without expanding it: its dialect, its ties to other files, and where
//! its top-level forms are. An outline is small enough to keep for every file of a workspace.

pub(crate) mod clauses;
mod definitions;
mod foreign;
mod loads;
mod quiet;
pub(crate) mod racket;
mod reach;
mod signs;
mod survey;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use ir::{FileId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{GreenElement, Parse, TextSize};

use crate::form::{Case, Form, Forms, Keywords, Notation, Shapes, head_text};
use crate::naming::LibraryName;
use crate::profile::{Dialect, Ways};
use definitions::Opening;
pub(crate) use definitions::PlainDefinition;
use foreign::Foreign;
pub use reach::Reach;
pub(crate) use survey::LikelyExports;
pub use survey::Links;
use survey::{Survey, Systems, may_be_macro};

#[derive(Debug)]
pub struct Outline {
    pub links: Links,
    pub(crate) text: Arc<str>,

    /// What the text itself asks of the reader.
    pub(crate) notation: Notation,
    /// Whether it says `#!no-fold-case`, and so overrides a system that folds.
    pub(crate) keeps_case: bool,
    /// Why the text is not Scheme, if it is not.
    pub(crate) foreign: Option<Foreign>,
    /// Whether its top-level forms belong to several modules, which one scope has to stand for.
    pub(crate) mixes_modules: bool,
    /// In order of place.
    pub(crate) pieces: Vec<Piece>,
    /// `None` if the file is not one Guile module, or its text cannot tell.
    pub(crate) exports: Option<LikelyExports>,
    /// The exports of a Guile module that win over those of other imports, whatever their order.
    pub(crate) replacing: Vec<Symbol>,
    /// The names that follow `set!`, and that may be top-level ones.
    pub(crate) assigned: FxHashSet<Symbol>,
    /// Kept only for a text whose forms may read differently one by one.
    pub(crate) tree: Option<Parse>,
    only_defines: OnceLock<bool>,
}

/// A stretch of text that is read by itself: a top-level form, or else the whole file.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub range: Range<u32>,
    pub definition: Option<PlainDefinition>,
}

impl Outline {
    /// `tree` is the tree of the text, if the caller has it anyway.
    pub fn new(text: Arc<str>, tree: Option<&Parse>) -> Outline {
        let mut outline = Outline {
            links: Links::default(),

            notation: Notation::PLAIN,
            keeps_case: text.contains("#!no-fold-case"),
            foreign: None,
            mixes_modules: false,
            pieces: Vec::new(),
            exports: None,
            replacing: Vec::new(),
            assigned: FxHashSet::default(),
            tree: None,
            only_defines: OnceLock::new(),
            text,
        };
        let ranges = syntax::skim(&outline.text).unwrap_or_else(|| {
            let tree = tree
                .cloned()
                .unwrap_or_else(|| syntax::parse(&outline.text));
            let range = |(start, form): (TextSize, GreenElement)| {
                start.into()..(start + form.text_len()).into()
            };
            let ranges = tree.forms().map(range).collect();
            outline.tree = Some(tree);
            ranges
        });
        match outline.language(&ranges, tree) {
            Some(language) => outline.survey_racket(language, &ranges, tree),
            None => outline.survey(&ranges, tree),
        }
        outline.divide(&ranges);
        outline
    }

    /// Whether the file is one module of Guile or Gauche, which may be part of a cycle of imports.
    pub(crate) fn is_lazy_module(&self) -> bool {
        self.links
            .dialect
            .is_some_and(|dialect| dialect.has(Ways::LAZY_MODULES))
            && self.links.libraries.len() == 1
            && self.text.contains("define-module")
    }

    /// Whether the text is a Racket module that is written out as a `module` form.
    pub(crate) fn is_module_form(&self) -> bool {
        let has_line = self.tree.as_ref().and_then(Parse::language).is_some();
        self.links.language.is_some() && !has_line
    }

    /// The names that it plainly exports, each with whether it is plainly a procedure.
    pub(crate) fn public_names(&self) -> Vec<(Symbol, bool)> {
        let listed = self.exports.iter().flat_map(|exports| &exports.listed);
        let mut names: FxHashMap<_, _> = listed.map(|&name| (name, false)).collect();
        for plain in self
            .pieces
            .iter()
            .filter_map(|piece| piece.definition.as_ref())
        {
            if plain.head.ends_with("-public") || names.contains_key(&plain.name) {
                names.insert(plain.name, plain.is_procedure);
            }
        }
        names.into_iter().collect()
    }

    /// The number of the piece that has this offset, or ends at it.
    pub(crate) fn piece_at(&self, offset: u32) -> Option<usize> {
        let number = self
            .pieces
            .partition_point(|piece| piece.range.start <= offset)
            .checked_sub(1)?;
        (offset <= self.pieces[number].range.end).then_some(number)
    }

    /// The numbers of the pieces whose text has this name, and not just a longer one. In order.
    pub(crate) fn pieces_with(&self, name: &str) -> Vec<usize> {
        let bytes = self.text.as_bytes();
        let joins = |at: Option<usize>| {
            let byte = at.and_then(|at| bytes.get(at));
            byte.is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'-')
        };
        let stands_alone = |&at: &usize| !joins(at.checked_sub(1)) && !joins(Some(at + name.len()));
        let found = memchr::memmem::find_iter(bytes, name).filter(stands_alone);
        let mut numbers: Vec<_> = found.filter_map(|at| self.piece_at(at as u32)).collect();
        numbers.dedup();
        numbers
    }

    pub(crate) fn slice(&self, range: &Range<u32>) -> &str {
        &self.text[range.start as usize..range.end as usize]
    }

    /// The forms in a range that is one top-level form or the whole text. Their spans have `file`
    /// for their file, and count from the start of the range.
    pub(crate) fn read(
        &self,
        range: &Range<u32>,
        tree: Option<&Parse>,
        file: FileId,
        notation: Notation,
        forms: &mut Forms,
    ) -> Vec<Form> {
        match self.tree.as_ref().or(tree) {
            Some(tree) if range.len() == self.text.len() => forms.read(file, tree, notation),
            Some(tree) => Vec::from_iter(forms.read_at(file, tree, range.start, notation)),
            None => forms.read(file, &syntax::parse(self.slice(range)), notation),
        }
    }

    fn heads<'a>(&'a self, ranges: &'a [Range<u32>]) -> impl Iterator<Item = &'a str> {
        ranges
            .iter()
            .filter_map(|range| Some(Opening::of(self.slice(range))?.head))
    }

    /// The language of a `#lang` line, or of a `module` form that is the whole text.
    fn language(&self, ranges: &[Range<u32>], tree: Option<&Parse>) -> Option<LibraryName> {
        if racket::redefines_the_language(&self.text) {
            return None;
        }
        if let Some(name) = self.tree.as_ref().and_then(racket::language_name) {
            return racket::language_of_line(name);
        }
        // With a bracket too many, some of its forms seem to follow it.
        let first = ranges.first()?;
        let is_whole = ranges.len() == 1 || self.tree.is_some();
        if !is_whole || Opening::of(self.slice(first))?.head != "module" {
            return None;
        }
        let mut forms = Forms::default();
        let read = self.read(first, tree, FileId(0), self.notation, &mut forms);
        racket::language_of_form(&forms, *read.first()?)
    }

    fn survey_racket(
        &mut self,
        language: LibraryName,
        ranges: &[Range<u32>],
        tree: Option<&Parse>,
    ) {
        self.notation.shapes = Shapes::Racket;
        let mut links = Links {
            dialect: Some(Dialect::Racket),
            language: Some(language),
            ..Links::default()
        };
        let (mut forms, mut declarations) = (Forms::default(), Vec::new());
        for range in ranges {
            if Opening::of(self.slice(range)).is_none_or(|opening| !is_definition(opening.head)) {
                declarations.extend(self.read(range, tree, FileId(0), self.notation, &mut forms));
            }
        }
        let mut survey = racket::Survey {
            forms: &forms,
            links: &mut links,
            exports: Some(FxHashSet::default()),
        };
        declarations.into_iter().for_each(|form| survey.visit(form));
        self.exports = survey.likely_exports();
        self.links = links;
        self.find_assigned(&FxHashSet::default());
    }

    fn survey(&mut self, ranges: &[Range<u32>], tree: Option<&Parse>) {
        // Such a file is from the time when Scheme ignored case, and relies on it.
        let is_old = |head: &str| head != "define" && head.eq_ignore_ascii_case("define");
        let language = self.tree.as_ref().and_then(racket::language_name);
        if language == Some("r5rs") || self.heads(ranges).any(is_old) {
            self.notation.case = Case::Folded;
        }

        // Definitions are most of a file, and say nothing of other files unless they name one.
        let mut forms = Forms::default();
        let mut exports = LikelyExports::default();
        let mut defined = FxHashSet::default();
        let (mut declarations, mut naming_files) = (Vec::new(), Vec::new());
        let mut path_words = path_words(&self.text).into_iter().peekable();
        for range in ranges {
            let mut may_name_file = false;
            while let Some(at) = path_words.next_if(|&at| at < range.end) {
                may_name_file |= at >= range.start;
            }
            let definition =
                Opening::of(self.slice(range)).filter(|opening| is_definition(opening.head));
            if let Some(Opening {
                head, name, word, ..
            }) = definition
            {
                defined.insert(Symbol::new(word));
                exports.may_have_more |= name.is_empty() || may_be_macro(head);
            }
            if definition.is_none() || may_name_file {
                let read = self.read(range, tree, FileId(0), self.notation, &mut forms);
                if may_name_file {
                    naming_files.extend(&read);
                }
                if definition.is_none() {
                    declarations.extend(read);
                }
            }
        }

        let mut survey = Survey {
            forms: &forms,
            links: Links::default(),
            exports,
            signs: Vec::new(),
            replacing: Vec::new(),
            defined,
            selected: Vec::new(),
            keywords: Keywords::HashOnly,
        };
        declarations
            .into_iter()
            .for_each(|form| survey.visit(form, Systems::All));
        naming_files
            .into_iter()
            .for_each(|form| survey.paths_within(form));
        let Survey {
            mut links,
            mut exports,
            signs,
            replacing,
            mut defined,
            selected,
            keywords,
            ..
        } = survey;
        self.replacing = replacing;
        self.notation.keywords = keywords;
        exports.names.extend(&defined);
        let mut seen = FxHashSet::default();
        links.paths.retain(|path| seen.insert(path.clone()));
        self.links = links;
        self.choose_dialect(signs, ranges, &defined);
        self.find_assigned(&exports.names);
        self.find_mixed_modules(ranges, &selected);
        self.links.reaches = reach::reaches(&self.text);
        self.links.computed_loads = loads::computed(self, ranges, tree);
        let loads = self.links.paths.iter().any(|(how, _)| how.is_load());
        if self.links.libraries.is_empty() || loads || self.links.computed_loads.is_some() {
            defined.extend(loads::assigned_by_name(self, tree));
            self.links.defines = defined.into_iter().collect();
            self.links.lists_files = loads::lists_files(&self.text);
            self.links
                .defines
                .sort_unstable_by_key(|name| name.as_str());
        }
        // What another file brings in is not in this text.
        if self.is_lazy_module() && self.links.paths.is_empty() && !self.links.passes_on_more {
            self.exports = Some(exports);
        }
    }

    /// `selected` are the modules that Gauche's `select-module` names.
    fn find_mixed_modules(&mut self, ranges: &[Range<u32>], selected: &[LibraryName]) {
        let declared = self.heads(ranges).filter(|&head| head == "define-module");
        let is_symbolic = self
            .links
            .dialect
            .is_some_and(|dialect| dialect.has(Ways::SYMBOLIC_MODULES));
        self.mixes_modules = match (declared.count(), selected) {
            // A script starts in `user`, and any other module has text elsewhere.
            (0, _) => selected.iter().any(|name| name.to_string() != "(user)"),
            // The forms that follow Gauche's `define-module` are not in that module by themselves.
            (1, []) => is_symbolic && ranges.len() > 1,
            (1, _) => selected
                .iter()
                .any(|name| !self.links.libraries.contains(name)),
            _ => true,
        };
    }

    fn find_assigned(&mut self, defined: &FxHashSet<Symbol>) {
        let folded;
        let text = match self.notation.case {
            Case::Kept => &*self.text,
            Case::Folded => {
                folded = self.text.to_ascii_lowercase();
                &folded
            }
        };
        // Of any other file, the forms that define names are not all among the top-level ones.
        let knows_definitions = self.is_lazy_module() && self.notation.case == Case::Kept;
        let assignments = memchr::memmem::find_iter(text.as_bytes(), "set!");
        // Any blank may follow the keyword, and a longer word that ends in it only adds names.
        let names = assignments
            .map(|at| &text[at + "set!".len()..])
            .filter(|rest| rest.starts_with(char::is_whitespace))
            .map(|rest| definitions::word(rest.trim_start()).0);
        // A system may fold the case of a text that shows no need for it.
        self.assigned = names
            .flat_map(|name| [Symbol::new(name), Symbol::new(&name.to_ascii_lowercase())])
            .filter(|name| !knows_definitions || defined.contains(name))
            .collect();
    }

    fn choose_dialect(
        &mut self,
        mut signs: Vec<Dialect>,
        ranges: &[Range<u32>],
        defined: &FxHashSet<Symbol>,
    ) {
        let first = ranges
            .first()
            .map_or(self.text.len(), |first| first.start as usize);
        let preamble = &self.text[..first];
        if preamble.contains("#!") {
            let tree = self.tree.clone().unwrap_or_else(|| syntax::parse(preamble));
            signs.extend(signs::of_header(&tree));
        }
        let language = self.tree.as_ref().and_then(racket::language_name);
        if let Some("sicp" | "planet neil/sicp" | "r5rs") = language {
            signs = vec![Dialect::Textbook];
        } else if language == Some("r7rs") {
            signs = vec![Dialect::R7rs];
        } else if let Some(foreign) = Foreign::of(&self.text, ranges, self.tree.as_ref()) {
            signs = vec![Dialect::Other];
            self.foreign = Some(foreign);
        }
        let is_defined = |word: &str| defined.contains(&Symbol::new(word));
        self.links.dialect =
            signs::strongest(&signs).or_else(|| signs::of_hints(&self.text, is_defined));
    }

    /// Makes each top-level form a piece, where that lets definitions wait until they are needed.
    fn divide(&mut self, ranges: &[Range<u32>]) {
        let piece = |range: &Range<u32>| Piece {
            range: range.clone(),
            definition: Opening::of(self.slice(range))
                .and_then(|opening| opening.plain_definition()),
        };
        let pieces: Vec<_> = ranges.iter().map(piece).collect();
        let is_divisible = pieces.iter().any(|piece| piece.definition.is_some())
            && self.notation.case == Case::Kept
            && self.foreign.is_none()
            && !self.tree.as_ref().is_some_and(forms_depend_on_each_other);
        self.pieces = if is_divisible {
            pieces
        } else {
            vec![Piece {
                range: 0..self.text.len() as u32,
                definition: None,
            }]
        };
    }
}

fn is_definition(head: &str) -> bool {
    head.starts_with("define") && !matches!(head, "define-library" | "define-module")
}

/// A directive changes how the later forms read, and a library that lacks a bracket takes them in.
fn forms_depend_on_each_other(tree: &Parse) -> bool {
    syntax::children(tree.green(), TextSize::new(0)).any(|(start, child)| match child.into_node() {
        Some(node) if syntax::kind_of(child) == syntax::SyntaxKind::Broken => {
            let inner = syntax::items(node, start)
                .next()
                .and_then(|(_, inner)| inner.into_node());
            matches!(
                inner.and_then(head_text),
                Some("library" | "define-library")
            )
        }
        Some(_) => false,
        None => child
            .into_token()
            .is_some_and(|token| token.text().ends_with("fold-case")),
    })
}

/// The offsets at which the head of a list may be a form that includes or loads a file. In order.
fn path_words(text: &str) -> Vec<u32> {
    let bytes = text.as_bytes();
    let is_in_word = |byte: &&u8| !definitions::is_delimiter(**byte);
    let is_head_before_path = |&at: &usize| {
        let start = at
            - bytes[..at]
                .iter()
                .rev()
                .take(40)
                .take_while(is_in_word)
                .count();
        let end = at + bytes[at..].iter().take(40).take_while(is_in_word).count();
        matches!(bytes[..start].trim_ascii_end().last(), Some(b'(' | b'['))
            && matches!(
                bytes[end..].trim_ascii_start().first(),
                Some(b'"' | b'(' | b'[' | b';' | b'#')
            )
    };
    let words = ["include", "load", "INCLUDE", "LOAD"].into_iter();
    let found = words.flat_map(|word| memchr::memmem::find_iter(bytes, word));
    let mut offsets: Vec<_> = found
        .filter(is_head_before_path)
        .map(|at| at as u32)
        .collect();
    offsets.sort_unstable();
    offsets
}
