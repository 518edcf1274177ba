//! All that differs between Scheme systems, as data. Other code asks a profile, and never compares
//! a dialect.

mod standards;
mod systems;

use standard::Primitive;

/// The system or the standard that a file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// A file that imports nothing and shows no system, and so may be for any.
    Script,
    R7rs,
    R6rs,
    /// `#lang sicp`.
    Textbook,
    Guile,
    Chez,
    Mit,
    Chicken,
    Gambit,
    Gauche,
    Racket,
    /// A system that has no profile of its own.
    Other,
}

#[derive(Debug)]
pub struct Profile {
    /// The dialect of a library in such a file. With none, the library's keyword decides.
    pub(crate) in_library: Option<Dialect>,
    pub(crate) signs: Signs,
    pub(crate) environment: Environment,
    /// The built-in libraries that it knows under other names: its name, then the table's.
    pub(crate) renamed_libraries: &'static [(&'static [&'static str], &'static str)],
    /// The first words of the libraries that come with the system.
    pub own_libraries: &'static [&'static str],
    /// How the names of its standard libraries start, where a file has to import them.
    pub standard_libraries: &'static [&'static str],
    /// How the name of a library's file may end, the best first.
    pub endings: &'static [&'static str],
    pub load_path: Option<LoadPath>,
    /// The features of `cond-expand` that surely hold, and those that do in its usual versions.
    pub(crate) features: &'static [&'static str],
    pub(crate) likely_features: &'static [&'static str],
    ways: Ways,
}

/// What shows that a file is for a dialect.
#[derive(Debug)]
pub(crate) struct Signs {
    /// The heads of top-level forms.
    pub heads: &'static [&'static str],
    /// Words that no other system gives a meaning. They count only in a file with no other sign.
    pub hints: &'static [&'static str],
    /// The first words of imported libraries, and of the features that name the system.
    pub libraries: &'static [&'static str],
    /// Words in a `#!` line or directive before the first form.
    pub header: &'static [&'static str],
    /// The middle of a file's name, as in `compat.guile.sls`.
    pub infixes: &'static [&'static str],
}

/// What names mean that no import provides. Each holds the name of a library of the table.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Environment {
    /// It is there whatever is imported.
    Always(&'static str),
    /// It is there until an import provides the core forms.
    UntilImported(&'static str),
    /// Only what every system agrees on.
    Portable,
}

/// Whose installed libraries a file can import.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoadPath {
    Guile,
    Chez,
    Racket,
}

bitflags::bitflags! {
    /// The small ways in which systems differ.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Ways: u32 {
        /// It is one system, so the features and the library variants of the others are not its.
        const ONE_SYSTEM = 1;
        /// Its expander is not known well enough to call any form malformed or any import missing.
        const LENIENT = 1 << 1;
        /// Its imports only add to the default environment.
        const KEEPS_ENVIRONMENT = 1 << 2;

        /// `A` is read as `a`.
        const FOLDS_CASE = 1 << 3;
        /// Some system that can run the file reads `A` as `a`.
        const MAY_FOLD_CASE = 1 << 4;
        /// `name:` is a keyword.
        const SUFFIX_KEYWORDS = 1 << 5;
        /// `:name` is a symbol that evaluates to itself, and marks a section of parameters.
        const COLON_SYMBOLS = 1 << 6;

        /// A module is declared by a form that the rest of the file follows, and is opened only
        /// when one of its names is wanted. So modules may import each other.
        const LAZY_MODULES = 1 << 7;
        /// A module is named by a symbol, such as `util.match` or `srfi-1`.
        const SYMBOLIC_MODULES = 1 << 8;
        /// `module` declares a library, and not a scope among definitions.
        const MODULE_IS_LIBRARY = 1 << 9;
        /// An importer may assign what it imports.
        const ASSIGNABLE_IMPORTS = 1 << 10;
        /// Nothing may define a name that it imports.
        const FIXED_IMPORTS = 1 << 11;
        /// Code that comes before a top-level definition of a standard name may keep the standard
        /// meaning, even if it runs after the definition.
        const MAY_BIND_EARLY = 1 << 12;
        /// Two templates that define one name at the top level may define one variable.
        const INTRODUCED_NAMES_MEET = 1 << 13;
        /// So may a template and the user's own text.
        const INTRODUCED_NAMES_ARE_PLAIN = 1 << 14;

        /// The definitions in a `let-syntax` belong to the body around it.
        const SPLICES_LET_SYNTAX = 1 << 15;
        /// Outside a procedure, a definition in an arm may be a top-level one.
        const ARMS_DEFINE_AT_TOP = 1 << 16;
        /// `()` evaluates to itself.
        const BARE_EMPTY_LIST = 1 << 17;
        /// `(let ((x)) ...)` and `(set! x)` leave `x` with no value.
        const LET_WITHOUT_VALUE = 1 << 18;
        /// A clause of `case` may have a lone datum, and strings are compared by their contents.
        const LOOSE_CASE = 1 << 19;
        /// `(set! (accessor operand ...) value)` needs no import.
        const GENERAL_SET = 1 << 20;
        /// `define-structure` has its fields in one list with its name.
        const STRUCTURE_HEADER = 1 << 21;
        /// A body has its definitions first, and a library or program defines each name once.
        const STRICT_BODIES = 1 << 22;
        /// Its libraries export the very procedures of its core, which may take more than R7RS says.
        const ONE_CORE = 1 << 23;
        /// Each file is a module, which names its language and is imported by its path.
        const FILE_IS_MODULE = 1 << 24;
        /// A keyword among the operands or the parameters names the argument that follows it.
        const KEYWORD_ARGUMENTS = 1 << 25;
        /// The expressions of a clause are a body, in which any macro may make definitions.
        const ARMS_ARE_BODIES = 1 << 26;
        /// Ordinary programs use forms that are not followed, such as classes, so these draw no note.
        const EXPECTS_UNKNOWN_FORMS = 1 << 27;
        /// All imports run before the importer, in the order of the text.
        const EAGER_IMPORTS = 1 << 28;
    }
}

impl Dialect {
    /// Where a file has the signs of several, the earliest here wins.
    pub const ALL: [Dialect; 12] = [
        Dialect::Guile,
        Dialect::Chicken,
        Dialect::Gambit,
        Dialect::Gauche,
        Dialect::Chez,
        Dialect::Other,
        Dialect::R6rs,
        Dialect::R7rs,
        Dialect::Textbook,
        Dialect::Mit,
        Dialect::Racket,
        Dialect::Script,
    ];

    pub fn profile(self) -> &'static Profile {
        match self {
            Dialect::Script => &standards::SCRIPT,
            Dialect::R7rs => &standards::R7RS,
            Dialect::R6rs => &standards::R6RS,
            Dialect::Textbook => &standards::TEXTBOOK,
            Dialect::Other => &standards::OTHER,
            Dialect::Guile => &systems::GUILE,
            Dialect::Chez => &systems::CHEZ,
            Dialect::Mit => &systems::MIT,
            Dialect::Chicken => &systems::CHICKEN,
            Dialect::Gambit => &systems::GAMBIT,
            Dialect::Gauche => &systems::GAUCHE,
            Dialect::Racket => &systems::RACKET,
        }
    }

    pub fn has(self, ways: Ways) -> bool {
        self.profile().ways.contains(ways)
    }

    /// What the name means, with no import, in each of the dialects that bind it.
    pub fn meanings_of(name: &str) -> impl Iterator<Item = Primitive> {
        // A module must say what its language is, so a file with no sign is not one.
        let for_scripts = Dialect::ALL
            .into_iter()
            .filter(|dialect| !dialect.has(Ways::FILE_IS_MODULE));
        for_scripts.filter_map(move |dialect| {
            let (Environment::Always(library) | Environment::UntilImported(library)) =
                dialect.profile().environment
            else {
                return None;
            };
            standard::library(&[library])?.find(name)
        })
    }

    pub fn some_system_binds(name: &str) -> bool {
        Dialect::meanings_of(name).next().is_some()
    }

    /// The dialect that has this word among one kind of its signs.
    pub(crate) fn shown_by(
        word: &str,
        kind: fn(&Signs) -> &'static [&'static str],
    ) -> Option<Dialect> {
        let shows = |dialect: &Dialect| kind(&dialect.profile().signs).contains(&word);
        Dialect::ALL.into_iter().find(shows)
    }

    /// The dialect that a file's name shows, as `compat.guile.sls` does.
    pub fn of_file_name(name: &str) -> Option<Dialect> {
        let mut parts = name.rsplit('.').skip(1);
        let (infix, _stem) = (parts.next()?, parts.next()?);
        Dialect::shown_by(infix, |signs| signs.infixes)
    }

    /// The dialect whose modules have the ending of this file's name.
    pub fn of_ending(name: &str) -> Option<Dialect> {
        let has_ending = |dialect: &Dialect| name.ends_with(dialect.profile().endings[0]);
        let mut with_modules = Dialect::ALL
            .into_iter()
            .filter(|dialect| dialect.has(Ways::FILE_IS_MODULE));
        with_modules.find(has_ending)
    }

    /// Whether libraries whose names start with this word come with some system, to a file in this
    /// dialect.
    pub fn is_system_library(word: &str, importer: Dialect) -> bool {
        // Chibi Scheme runs plain R7RS, so it needs no profile.
        word == "chibi"
            || Dialect::of_library(word).is_some()
            || importer.profile().own_libraries.contains(&word)
    }

    /// The system that comes with the libraries whose names start with this word.
    pub fn of_library(word: &str) -> Option<Dialect> {
        Dialect::shown_by(word, |signs| signs.libraries)
    }
}

impl Profile {
    /// Whether its files import by `use-modules`.
    pub fn uses_modules(&self) -> bool {
        self.signs.heads.contains(&"use-modules")
    }
}

impl Signs {
    const NONE: Signs = Signs {
        heads: &[],
        hints: &[],
        libraries: &[],
        header: &[],
        infixes: &[],
    };
}
