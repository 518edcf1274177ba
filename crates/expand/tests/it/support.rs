use ir::{Expr, FileId, Span, VarId};
use machine::concrete::{Access, Concrete, Outcome};
use schemeflow_expand::{
    Dialect, Expansion, Inclusion, LibraryName, Options, ProblemKind, Resolver, Session, Source,
    expand,
};

/// Named texts, the first of which is the root.
pub struct Files {
    texts: Vec<(String, String)>,
    pub sources: Vec<Source>,
}

impl Resolver for Files {
    fn library(&self, name: &LibraryName, _: FileId, _: Dialect) -> Result<Source, String> {
        let found = self
            .sources
            .iter()
            .find(|source| source.outline.links.libraries.contains(name));
        found.cloned().ok_or(format!("{name} was not found"))
    }

    fn path(&self, path: &str, _: Inclusion, _: FileId) -> Result<Source, String> {
        let found = self.texts.iter().position(|(name, _)| name == path);
        found
            .map(|position| self.sources[position].clone())
            .ok_or(format!("{path} was not found"))
    }
}

impl Files {
    pub fn new(files: &[(&str, &str)]) -> Files {
        let source = |(&(_, text), id): (&(&str, &str), u32)| Source::new(FileId(id), text);
        Files {
            texts: files
                .iter()
                .map(|&(name, text)| (name.into(), text.into()))
                .collect(),
            sources: files.iter().zip(0..).map(source).collect(),
        }
    }

    pub fn one(text: &str) -> Files {
        Files::new(&[("main", text)])
    }

    pub fn edit(&mut self, position: usize, text: &str) {
        self.texts[position].1 = text.into();
        self.sources[position] = Source::new(FileId(position as u32), text);
    }

    pub fn expand(&self) -> Expansion {
        self.expand_with(Options::default())
    }

    pub fn expand_with(&self, options: Options) -> Expansion {
        expand(&self.sources[0], &[], self, options).unwrap()
    }

    pub fn text(&self, span: Span) -> &str {
        &self.texts[span.file.0 as usize].1[span.start as usize..span.end as usize]
    }

    pub fn problems(&self) -> Vec<String> {
        let problems = self.expand().problems.into_iter();
        problems
            .filter(|problem| {
                !matches!(
                    problem.kind,
                    ProblemKind::Unprovided(_) | ProblemKind::Borrowed
                )
            })
            .map(|problem| {
                format!(
                    "{:?} at {}: {}",
                    problem.kind,
                    self.text(problem.span),
                    problem.message
                )
            })
            .collect()
    }

    /// The value of the last form, as `write` gives it.
    pub fn value(&self) -> String {
        let session = Session::new(&self.sources[0], self, Options::default());
        assert_eq!(session.problems(), []);
        let mut machine = Concrete::new(Access::Sealed);
        machine.set_fuel(1_000_000);
        match machine.run_program(session.program(), &mut ()) {
            Outcome::Done(value) => machine.abbreviate(session.program(), value, 200),
            Outcome::Raised { payload, .. } => {
                format!("error: {}", machine.describe(session.program(), payload))
            }
            other => format!("{other:?}"),
        }
    }
}

#[track_caller]
pub fn gives(text: &str, expected: &str) {
    assert_eq!(Files::one(text).value(), expected, "{text}");
}

#[track_caller]
pub fn reports(text: &str, expected: &[&str]) {
    assert_eq!(Files::one(text).problems(), expected, "{text}");
}

/// Sorted, with spaces between.
pub fn names(expansion: &Expansion, variables: impl IntoIterator<Item = VarId>) -> String {
    let mut names: Vec<_> = variables
        .into_iter()
        .map(|variable| expansion.program[variable].name.as_str())
        .collect();
    names.sort_unstable();
    names.dedup();
    names.join(" ")
}

/// The variables that unknown forms mention.
pub fn mentioned(expansion: &Expansion) -> String {
    let unknowns = expansion
        .program
        .exprs
        .iter()
        .filter_map(|(_, expr)| match *expr {
            Expr::Unknown(unknown) => Some(&expansion.program[unknown].mentions),
            _ => None,
        });
    names(expansion, unknowns.flatten().copied())
}
