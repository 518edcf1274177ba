//! The profiles of files that several systems can run.

use super::{Dialect, Environment, LoadPath, Profile, Signs, Ways};

/// The other profiles say where they differ from this one.
pub(super) const SCRIPT: Profile = Profile {
    in_library: None,
    signs: Signs::NONE,
    environment: Environment::UntilImported("%default"),
    renamed_libraries: &[],
    own_libraries: &[],
    standard_libraries: &[],
    endings: &[
        ".sld",
        ".sls",
        ".scm",
        ".ss",
        ".chezscheme.sls",
        ".guile.sls",
    ],
    load_path: None,
    features: &[],
    likely_features: &[],
    // It must allow for all that any system does.
    ways: Ways::KEEPS_ENVIRONMENT
        .union(Ways::MAY_FOLD_CASE)
        .union(Ways::MAY_BIND_EARLY)
        .union(Ways::INTRODUCED_NAMES_MEET)
        .union(Ways::INTRODUCED_NAMES_ARE_PLAIN)
        .union(Ways::ARMS_DEFINE_AT_TOP)
        .union(Ways::BARE_EMPTY_LIST)
        .union(Ways::LET_WITHOUT_VALUE),
};

pub(super) const R7RS: Profile = Profile {
    in_library: Some(Dialect::R7rs),
    standard_libraries: &["(scheme ", "(srfi "],
    features: &["r7rs"],
    // The report leaves open whether a template's top-level names are renamed.
    ways: Ways::FIXED_IMPORTS
        .union(Ways::INTRODUCED_NAMES_MEET)
        .union(Ways::INTRODUCED_NAMES_ARE_PLAIN),
    ..SCRIPT
};

pub(super) const R6RS: Profile = Profile {
    in_library: Some(Dialect::R6rs),
    signs: Signs {
        header: &["r6rs"],
        ..Signs::NONE
    },
    // Such a program means Racket's, which the table does not have.
    renamed_libraries: &[(&["scheme", "base"], "%none")],
    standard_libraries: &["(rnrs"],
    endings: &[
        ".chezscheme.sls",
        ".sls",
        ".ss",
        ".scm",
        ".sch",
        ".sld",
        ".guile.sls",
    ],
    load_path: Some(LoadPath::Chez),
    features: &["r6rs"],
    // The report keeps introduced names apart, but Guile runs such files too.
    ways: Ways::FIXED_IMPORTS
        .union(Ways::INTRODUCED_NAMES_MEET)
        .union(Ways::SPLICES_LET_SYNTAX)
        .union(Ways::STRICT_BODIES),
    ..SCRIPT
};

pub(super) const TEXTBOOK: Profile = Profile {
    environment: Environment::Always("%textbook"),
    ways: Ways::BARE_EMPTY_LIST.union(Ways::LET_WITHOUT_VALUE),
    ..SCRIPT
};

/// The systems that are known only by name.
const OTHER_SYSTEMS: &[&str] = &[
    "bigloo",
    "capy",
    "cyclone",
    "foment",
    "gerbil",
    "ikarus",
    "ironscheme",
    "kawa",
    "larceny",
    "loko",
    "mosh",
    "mzscheme",
    "nmosh",
    "picrin",
    "racket",
    "sagittarius",
    "stklos",
    "vicare",
    "ypsilon",
];

pub(super) const OTHER: Profile = Profile {
    in_library: Some(Dialect::Other),
    signs: Signs {
        heads: &["use", "require-extension"],
        libraries: OTHER_SYSTEMS,
        infixes: OTHER_SYSTEMS,
        ..Signs::NONE
    },
    environment: Environment::Portable,
    ways: Ways::LENIENT
        .union(Ways::KEEPS_ENVIRONMENT)
        .union(Ways::COLON_SYMBOLS)
        .union(Ways::SYMBOLIC_MODULES)
        .union(Ways::MODULE_IS_LIBRARY)
        .union(Ways::ASSIGNABLE_IMPORTS)
        .union(Ways::INTRODUCED_NAMES_MEET)
        .union(Ways::INTRODUCED_NAMES_ARE_PLAIN),
    ..SCRIPT
};
