//! The kinds of report. A new one is a row of the table here.

use super::Severity;

/// What a report rests on, and what it says of its text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Nature {
    /// It holds whoever calls the code.
    Textual,
    /// The text fails for all the values that flow to it.
    Failing,
    /// No value flows to the text or from it, so an editor greys it.
    Unreached,
}

struct Row {
    name: &'static str,
    severity: Severity,
    nature: Nature,
    description: &'static str,
}

macro_rules! codes {
    ($($code:ident $name:literal $severity:ident $nature:ident $description:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $(#[doc = $description] $code,)*
        }

        impl Code {
            pub const ALL: [Code; ROWS.len()] = [$(Code::$code,)*];
        }

        const ROWS: &[Row] = &[$(Row {
            name: $name,
            severity: Severity::$severity,
            nature: Nature::$nature,
            description: $description,
        },)*];
    };
}

codes! {
    SyntaxError "syntax-error" Error Textual
        "Text that cannot be read or expanded."
    DeadBranch "dead-branch" Hint Unreached
        "An arm whose test is reached and never takes it."
    UnresolvedImport "unresolved-import" Warning Textual
        "A library or a file that was not found."
    UnboundVariable "unbound-variable" Warning Textual
        "A name that nothing defines or imports."
    WrongArity "wrong-arity" Warning Failing
        "A call with a number of arguments that no callee accepts."
    NotAProcedure "not-a-procedure" Warning Failing
        "A call whose operator is never a procedure."
    WrongType "wrong-type" Warning Failing
        "An argument that is never of a type that the callee accepts."
    OutOfRange "out-of-range" Warning Failing
        "An index that is certainly outside its vector, string or list."
    Unused "unused" Hint Unreached
        "A local variable, an import or a library's private definition that nothing uses."
    AnalysisLimit "analysis-limit" Information Textual
        "Something that the analysis gave up on."
}

impl Code {
    fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.into_iter().find(|code| code.name() == name)
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn description(self) -> &'static str {
        self.row().description
    }

    pub fn default_severity(self) -> Severity {
        self.row().severity
    }

    /// Whether a caller that the analysis did not see could make such a report false.
    pub(crate) fn is_from_flow(self) -> bool {
        self.row().nature != Nature::Textual
    }

    pub fn marks_unnecessary_text(self) -> bool {
        self.row().nature == Nature::Unreached
    }
}
