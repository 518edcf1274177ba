//! The profiles of single systems.

use super::standards::SCRIPT;
use super::{Dialect, Environment, LoadPath, Profile, Signs, Ways};

/// Guile 3.0, and 2.2 as far as they agree.
pub(super) const GUILE: Profile = Profile {
    in_library: Some(Dialect::Guile),
    signs: Signs {
        heads: &["use-modules", "read-set!"],
        hints: &[
            "define*",
            "define-public",
            "define-inlinable",
            "define*-public",
        ],
        libraries: &["guile", "ice-9"],
        header: &["guile"],
        infixes: &["guile"],
    },
    environment: Environment::Always("guile"),
    own_libraries: &[
        "ice-9", "language", "oop", "scripts", "sxml", "system", "texinfo", "web",
    ],
    endings: &[".guile.scm", ".guile.sls", ".scm", ".sls", ".sld", ".ss"],
    load_path: Some(LoadPath::Guile),
    features: &["guile", "guile-2"],
    likely_features: &["guile-2.2", "guile-3", "guile-3.0"],
    // It names an introduced variable after a hash of its definition.
    ways: Ways::ONE_SYSTEM
        .union(Ways::LAZY_MODULES)
        .union(Ways::ASSIGNABLE_IMPORTS)
        .union(Ways::INTRODUCED_NAMES_MEET)
        .union(Ways::SPLICES_LET_SYNTAX)
        .union(Ways::GENERAL_SET),
    ..SCRIPT
};

/// Chez Scheme 9 and 10.
pub(super) const CHEZ: Profile = Profile {
    in_library: Some(Dialect::Chez),
    signs: Signs {
        hints: &[
            "optimize-level",
            "define-ftype",
            "foreign-procedure",
            "load-shared-object",
        ],
        libraries: &["chezscheme"],
        header: &["chezscheme", "chez", "petite"],
        infixes: &["chezscheme"],
        ..Signs::NONE
    },
    environment: Environment::Always("chezscheme"),
    renamed_libraries: &[(&["scheme"], "chezscheme")],
    endings: &[
        ".chezscheme.sls",
        ".chezscheme.ss",
        ".ss",
        ".sls",
        ".scm",
        ".sch",
        ".sld",
    ],
    load_path: Some(LoadPath::Chez),
    features: &["chezscheme", "chez", "r6rs"],
    ways: Ways::ONE_SYSTEM
        .union(Ways::MAY_BIND_EARLY)
        .union(Ways::SPLICES_LET_SYNTAX)
        .union(Ways::LOOSE_CASE)
        .union(Ways::STRUCTURE_HEADER),
    ..SCRIPT
};

/// MIT Scheme 11 and 12.
pub(super) const MIT: Profile = Profile {
    in_library: Some(Dialect::R7rs),
    signs: Signs {
        hints: &[
            "usual-integrations",
            "define-integrable",
            "named-lambda",
            "default-object?",
            "load-option",
            "nearest-repl/environment",
            "system-global-environment",
            "user-initial-environment",
            "define-print-method",
            "register-predicate!",
            "error:not-a",
            "error:bad-range-argument",
            "make-strong-eqv-hash-table",
            "make-key-weak-eqv-hash-table",
            "make-equal-hash-table",
        ],
        header: &["mit-scheme"],
        ..Signs::NONE
    },
    environment: Environment::Always("%mit"),
    own_libraries: &["mit"],
    features: &["mit", "mit/gnu", "r7rs"],
    ways: Ways::ONE_SYSTEM
        .union(Ways::FOLDS_CASE)
        .union(Ways::INTRODUCED_NAMES_MEET)
        .union(Ways::INTRODUCED_NAMES_ARE_PLAIN)
        .union(Ways::ARMS_DEFINE_AT_TOP)
        .union(Ways::BARE_EMPTY_LIST)
        .union(Ways::LET_WITHOUT_VALUE),
    ..SCRIPT
};

/// CHICKEN 5.
pub(super) const CHICKEN: Profile = Profile {
    in_library: Some(Dialect::Chicken),
    signs: Signs {
        heads: &["import-for-syntax", "require-library", "foreign-declare"],
        hints: &["foreign-lambda", "foreign-lambda*"],
        libraries: &["chicken"],
        header: &["csi", "chicken-csi"],
        infixes: &["chicken"],
    },
    environment: Environment::Always("%chicken"),
    renamed_libraries: &[
        (&["scheme"], "%chicken-scheme"),
        (&["r5rs"], "%chicken-scheme"),
        (&["test"], "%chicken-test"),
    ],
    own_libraries: &["chicken"],
    endings: &[".scm", ".sld"],
    features: &["chicken", "chicken-5"],
    ways: Ways::ONE_SYSTEM
        .union(Ways::LENIENT)
        .union(Ways::SUFFIX_KEYWORDS)
        .union(Ways::SYMBOLIC_MODULES)
        .union(Ways::MODULE_IS_LIBRARY)
        .union(Ways::ASSIGNABLE_IMPORTS)
        .union(Ways::INTRODUCED_NAMES_MEET)
        .union(Ways::INTRODUCED_NAMES_ARE_PLAIN)
        .union(Ways::ARMS_DEFINE_AT_TOP)
        .union(Ways::GENERAL_SET),
    ..SCRIPT
};

/// Gambit 4.9.
pub(super) const GAMBIT: Profile = Profile {
    in_library: Some(Dialect::Gambit),
    signs: Signs {
        heads: &[
            "##namespace",
            "##include",
            "##define-macro",
            "c-declare",
            "c-define-type",
        ],
        hints: &[
            "c-lambda",
            "standard-bindings",
            "extended-bindings",
            "define-type-of-thread",
        ],
        libraries: &["gambit"],
        header: &["gsi", "gsi-script", "gsc-script"],
        infixes: &["gambit"],
    },
    environment: Environment::Always("%gambit"),
    own_libraries: &["gambit"],
    endings: &[".sld", ".scm"],
    features: &["gambit", "Gambit", "GAMBIT"],
    ways: Ways::ONE_SYSTEM
        .union(Ways::LENIENT)
        .union(Ways::SUFFIX_KEYWORDS)
        .union(Ways::SYMBOLIC_MODULES)
        .union(Ways::ASSIGNABLE_IMPORTS)
        .union(Ways::INTRODUCED_NAMES_MEET)
        .union(Ways::INTRODUCED_NAMES_ARE_PLAIN),
    ..SCRIPT
};

/// Gauche 0.9.
pub(super) const GAUCHE: Profile = Profile {
    in_library: Some(Dialect::Gauche),
    signs: Signs {
        heads: &["select-module", "add-load-path", "define-in-module"],
        libraries: &["gauche"],
        header: &["gosh"],
        infixes: &["gauche"],
        ..Signs::NONE
    },
    environment: Environment::Always("%gauche"),
    own_libraries: &["gauche"],
    endings: &[".scm", ".sld", ".sci"],
    features: &["gauche", "r7rs"],
    ways: Ways::ONE_SYSTEM
        .union(Ways::LENIENT)
        .union(Ways::COLON_SYMBOLS)
        .union(Ways::ONE_CORE)
        .union(Ways::LAZY_MODULES)
        .union(Ways::SYMBOLIC_MODULES)
        .union(Ways::ASSIGNABLE_IMPORTS)
        .union(Ways::INTRODUCED_NAMES_MEET)
        .union(Ways::INTRODUCED_NAMES_ARE_PLAIN)
        .union(Ways::GENERAL_SET),
    ..SCRIPT
};

/// Racket 8. A module's own language takes the place of this environment.
pub(super) const RACKET: Profile = Profile {
    in_library: Some(Dialect::Racket),
    environment: Environment::Always("racket"),
    own_libraries: &["racket"],
    endings: &[".rkt", ".ss"],
    load_path: Some(LoadPath::Racket),
    ways: Ways::ONE_SYSTEM
        .union(Ways::LENIENT)
        .union(Ways::LOOSE_CASE)
        .union(Ways::FILE_IS_MODULE)
        .union(Ways::EAGER_IMPORTS)
        .union(Ways::ARMS_ARE_BODIES)
        .union(Ways::EXPECTS_UNKNOWN_FORMS)
        .union(Ways::KEYWORD_ARGUMENTS),
    ..SCRIPT
};
