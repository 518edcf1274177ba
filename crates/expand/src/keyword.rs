//! The standard keywords that the expander itself implements.

use standard::Primitive;

macro_rules! keywords {
    ($($variant:ident = $($key:literal)|+,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Keyword {
            $($variant,)*
        }

        impl Keyword {
            pub fn spelled(key: &str) -> Option<Keyword> {
                match key {
                    $($($key)|+ => Some(Keyword::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

keywords! {
    Quote = "quote",
    Quasiquote = "quasiquote",
    Unquote = "unquote",
    UnquoteSplicing = "unquote-splicing",
    Lambda = "lambda" | "lambda*",
    NamedLambda = "named-lambda",
    CaseLambda = "case-lambda" | "case-lambda*",
    Set = "set!",
    FluidLet = "fluid-let",
    If = "if",
    Cond = "cond",
    Case = "case",
    And = "and",
    Or = "or",
    When = "when",
    Unless = "unless",
    AndLet = "and-let*",
    Assert = "assert",
    Guard = "guard",
    Let = "let",
    LetStar = "let*",
    Letrec = "letrec" | "letrec*",
    LetValues = "let-values",
    LetStarValues = "let*-values",
    Receive = "receive",
    Do = "do",
    Parameterize = "parameterize",
    Delay = "delay",
    DelayForce = "delay-force",
    ConsStream = "cons-stream",
    Match = "match",
    MatchLambda = "match-lambda",
    MatchLambdaStar = "match-lambda*",
    MatchLet = "match-let",
    MatchLetStar = "match-let*",
    MatchLetrec = "match-letrec",
    RacketMatch = "racket:match",
    StructCopy = "racket:struct-copy",
    RecordTypeDescriptor = "record-type-descriptor",
    RecordConstructorDescriptor = "record-constructor-descriptor",
    SystemPrimitive = "$primitive",
    PublicReference = "@",
    PrivateReference = "@@",
    WithModule = "gauche:with-module",
    Else = "else",
    Arrow = "=>",
    Underscore = "_",
    Ellipsis = "...",

    SyntaxRules = "syntax-rules",
    SyntaxError = "syntax-error",
    SyntaxCase = "syntax-case",
    SyntaxQuote = "syntax-quote",
    Syntax = "syntax",
    Quasisyntax = "quasisyntax",
    Unsyntax = "unsyntax",
    UnsyntaxSplicing = "unsyntax-splicing",
    WithSyntax = "with-syntax",
    WithEllipsis = "with-ellipsis",
    IdentifierSyntax = "identifier-syntax",
    SyntaxParameterize = "syntax-parameterize" | "fluid-let-syntax",

    Begin = "begin" | "chicken:begin-for-syntax",
    EvalWhen = "eval-when",
    CondExpand = "cond-expand",
    MetaCond = "meta-cond",
    Include = "include" | "chicken:include-relative",
    IncludeFolded = "include-ci",
    IncludeFromPath = "include-from-path",
    LetSyntax = "let-syntax",
    LetrecSyntax = "letrec-syntax",
    SplicingLetSyntax = "r6rs:let-syntax",
    SplicingLetrecSyntax = "r6rs:letrec-syntax",

    Define = "define" | "define*" | "define-inlinable" | "define-integrable" | "chicken:define-for-syntax",
    DefineOnce = "define-once",
    DefinePublic = "define-public" | "define*-public",
    DefineValues = "define-values",
    DefineRecordType = "define-record-type",
    DefineStructure = "define-structure",
    Struct = "racket:struct",
    DefineStruct = "racket:define-struct",
    DefineDatatypes = "sllgen:make-define-datatypes",
    DefineSyntax = "define-syntax" | "define-syntax-parameter",
    DefineSyntaxRule = "define-syntax-rule",
    DefineMacro = "define-macro" | "defmacro",
    DefineMacroPublic = "defmacro-public",
    DefineClass = "define-class",
    DefineGeneric = "define-generic" | "define-accessor",
    DefineMethod = "define-method",
    DefineProperty = "define-property",
    Alias = "alias",
    Meta = "meta",
    Module = "module",
    Declare = "declare" | "indirect-export" | "implicit-exports" | "chicken:require-library"
        | "gauche:add-load-path" | "gauche:select-module",
    Use = "use" | "require-extension",
    Import = "import" | "chicken:import-syntax" | "chicken:import-for-syntax"
        | "chicken:import-syntax-for-syntax",
    Require = "racket:require",
    Provide = "racket:provide",
    ProvideContract = "racket:provide/contract",
    Submodule = "racket:module" | "racket:module*",
    SubmodulePart = "racket:module+",
    Reexport = "chicken:reexport",
    Extend = "gauche:extend",
    Autoload = "gauche:autoload",
    ExportAll = "gauche:export-all",
    Namespace = "gambit:namespace" | "gambit:##namespace",
    Library = "library" | "define-library",
    DefineModule = "define-module",
    UseModules = "use-modules",
    Export = "export" | "export!" | "re-export" | "export-syntax" | "export-if-defined",
}

impl Keyword {
    /// A row such as `guile:case` is the keyword of its name, unless its whole key is listed.
    pub fn of(row: Primitive) -> Option<Keyword> {
        [row.key(), row.original().key(), row.name()]
            .into_iter()
            .find_map(Keyword::spelled)
    }

    /// Whether its forms belong only among definitions.
    pub fn is_definition(self) -> bool {
        // The list above is in order for this: expressions, then forms that may hold definitions
        // from `Begin` on, then definitions and declarations.
        self as u8 >= Keyword::Define as u8
    }

    /// Whether its forms say what a module imports or exports, or which modules there are.
    pub fn is_linking(self) -> bool {
        self as u8 >= Keyword::Use as u8
    }

    /// Whether its forms may be or hold definitions.
    pub fn may_define(self) -> bool {
        self as u8 >= Keyword::Begin as u8
    }
}
