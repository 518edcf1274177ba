//! What can flow here.

use expand::BindingKind;
use flow::{Fact, Procedure};
use ir::{Cause, Expr, ExprId, FileId, LambdaId, Span};
use rustc_hash::FxHashMap;
use standard::{Kinds, Primitive};
use syntax::SyntaxKind;

use crate::cursor::{Cursor, sorted, standard_namesake};
use crate::wording::{Usage, alternatives, is_vague};
use crate::{Analysis, Markup, Position, Style};

/// The values that the first line names.
const SUMMARY_VALUES: usize = 6;

/// The procedures that get a line each. Go-to-definition has them all.
const LISTED_PROCEDURES: usize = 30;

/// With more procedures than this, none is shown with what it takes and returns.
const INFERRED_PROCEDURES: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    /// The first line is a summary.
    pub text: String,
}

impl Analysis {
    pub fn hover(&self, position: Position, style: Style) -> Option<Hover> {
        self.field_hover(position, style)
            .or_else(|| self.value_hover(position, style))
    }

    fn value_hover(&self, position: Position, style: Style) -> Option<Hover> {
        let cursor = self.cursor(position)?;
        let value = cursor.likely_value();
        let writer = Writer::new(self, &cursor, style);
        if let Some(literal) = self.literal_at(&cursor) {
            // An atom says all that there is to say of itself.
            return Some(Hover {
                span: cursor.span(),
                text: style.markup.code(&self.contents_when_made(literal)?),
            });
        }
        let is_unbound = !cursor.occurrences.is_empty()
            && cursor
                .bindings()
                .all(|binding| binding.kind == BindingKind::Unknown);
        // A program may assign to a standard name, and then its values matter more than the manual.
        let is_standard = |primitive: &Primitive| {
            primitive.signature().is_none() && value.kinds.is_empty()
                || value.procedures == [Procedure::Standard(*primitive)]
        };
        let paragraphs = match cursor.standard().filter(is_standard) {
            Some(primitive) => writer.standard(primitive),
            None if value.kinds.is_empty() || is_unbound => vec![writer.valueless(&cursor)?],
            None => {
                let data = writer.data(&cursor, &value);
                match cursor.is_in_unknown_form() {
                    true => writer.values(
                        &Fact {
                            unknown: Kinds::ANY,
                            ..value.clone()
                        },
                        data,
                    ),
                    false => writer.values(&value, data),
                }
            }
        };
        let documentation = writer.documentation(&cursor, &value);
        let text = paragraphs
            .into_iter()
            .chain(documentation)
            .collect::<Vec<_>>()
            .join(style.markup.gap());
        Some(Hover {
            span: cursor.span(),
            text,
        })
    }

    fn literal_at(&self, cursor: &Cursor) -> Option<ExprId> {
        // A name or a macro's use may become a constant too, which its text does not show.
        let is_spelled_out = match cursor.form.kind() {
            SyntaxKind::List => cursor.form.head().is_some_and(|head| head == "quote"),
            kind => !kind.is_symbol(),
        };
        let &expr = cursor.exprs.first()?;
        (is_spelled_out && matches!(self.program()[expr], Expr::Constant(_))).then_some(expr)
    }

    /// The procedures here, where this whole program is only the likely reading of the user's.
    pub(crate) fn likely_hover(&self, position: Position, style: Style) -> Option<String> {
        let cursor = self.cursor(position)?;
        let writer = Writer::new(self, &cursor, style);
        let value = Fact {
            kinds: Kinds::ANY,
            unknown: Kinds::ANY,
            procedures: cursor.likely_value().procedures,
            ..Fact::default()
        };
        Some(writer.values(&value, Vec::new()).join(style.markup.gap()))
    }
}

/// How an unknown value gets into the program. The text is marked up.
enum Source {
    From(String),
    /// Other files can assign the variable with this name.
    Assigned(String),
}

impl Source {
    /// As the end of a sentence that has just said "unknown".
    fn clause(self) -> String {
        match self {
            Source::From(cause) => format!(", from {cause}"),
            Source::Assigned(name) => format!(", as other files can assign {name}"),
        }
    }

    /// As the last line of a list of values.
    fn line(self) -> String {
        match self {
            Source::From(cause) => format!("others come from {cause}"),
            Source::Assigned(name) => format!("other files can assign {name}"),
        }
    }
}

struct Writer<'a> {
    analysis: &'a Analysis,
    markup: Markup,
    style: Style<'a>,
    /// The text under the cursor, marked up.
    subject: String,
    file: FileId,
}

impl<'a> Writer<'a> {
    fn new(analysis: &'a Analysis, cursor: &Cursor, style: Style<'a>) -> Writer<'a> {
        Writer {
            analysis,
            markup: style.markup,
            style,
            subject: style.markup.code(&analysis.excerpt(cursor.span())),
            file: cursor.span().file,
        }
    }

    fn standard(&self, primitive: Primitive) -> Vec<String> {
        let what = if primitive.signature().is_some() {
            "procedure"
        } else {
            "syntax"
        };
        let library = self
            .library_of(primitive)
            .map(|name| format!(" from {}", self.markup.code(&name)));
        vec![format!(
            "{}: standard {what}{}",
            self.markup.code(primitive.usage()),
            library.unwrap_or_default()
        )]
    }

    fn library_of(&self, primitive: Primitive) -> Option<String> {
        if !self
            .analysis
            .expansion
            .dialect
            .has(expand::Ways::FILE_IS_MODULE)
        {
            return Some(primitive.libraries().next()?.name().to_owned());
        }
        // Racket has its own libraries for the rows that it shares with other systems.
        let has_it =
            |library: &standard::Library| library.find(primitive.name()) == Some(primitive);
        let library = standard::Library::beside("racket").find(has_it)?;
        Some(library.name().trim_matches(['(', ')']).replace(' ', "/"))
    }

    fn valueless(&self, cursor: &Cursor) -> Option<String> {
        let binding = cursor.bindings().next();
        let reached = cursor
            .exprs
            .iter()
            .any(|&expr| self.analysis.facts.is_reached(expr));
        let what = match binding.map(|binding| (binding.kind, binding.binder)) {
            Some((BindingKind::Macro, Some(binder))) => {
                let patterns = self.analysis.patterns(binding?);
                let line = |usage: &Usage| format!("- {}", self.markup.code(&usage.text()));
                let lines: Vec<_> = patterns.iter().map(line).collect();
                let summary = format!("macro, defined at {}", self.place(binder));
                match lines[..] {
                    [] => summary,
                    _ => [summary, lines.join("\n")].join(self.markup.gap()),
                }
            }
            Some((BindingKind::Macro, None)) => "macro".to_owned(),
            Some((BindingKind::PatternVariable, _)) => "pattern variable".to_owned(),
            Some((BindingKind::Unknown, _)) => {
                match cursor.undefined_name().and_then(standard_namesake) {
                    Some(primitive) => format!(
                        "probably the standard {}, or unknown; no import of it was found",
                        self.markup.code(primitive.usage())
                    ),
                    None => "unknown; no definition or import of it was found".to_owned(),
                }
            }
            None if cursor.exprs.is_empty() => return None,
            // Only a finished analysis can show that there is no value.
            _ if self.analysis.facts.gave_up => "unknown; the analysis did not finish".to_owned(),
            _ if cursor.is_in_unknown_form() => "unknown".to_owned(),
            None if reached => "never returns".to_owned(),
            _ => "no value gets here".to_owned(),
        };
        Some(format!("{}: {what}", self.subject))
    }

    /// The values that are no procedures. What a variable starts as is among them, though unknown
    /// code may have assigned it or changed its contents.
    fn data(&self, cursor: &Cursor, value: &Fact) -> Vec<String> {
        let analysis = self.analysis;
        let definitions: Vec<_> = cursor
            .variables()
            .filter_map(|variable| analysis.program()[variable].definition)
            .collect();
        let initial = analysis.union(definitions.iter().map(|&it| analysis.facts.value(it)));
        let mut words = Vec::new();
        if is_vague(value.unknown) && value.unknown.contains(initial.kinds) {
            words = analysis.data_in_full(&initial);
        }
        words.extend(analysis.data_in_full(value));
        // The bare name of a container is all that is left once anything may be stored in it.
        if let ([only], [definition]) = (&mut words[..], &definitions[..])
            && matches!(only.as_str(), "pair" | "vector")
            && value.kinds.contains(initial.kinds)
            && let Some(contents) = analysis.contents_when_made(*definition)
        {
            // "Or unknown" will allow for what it may hold later, where there is that.
            let when = if is_vague(value.unknown) {
                ""
            } else {
                " at first"
            };
            *only = format!("{contents}{when}");
        }
        words
    }

    fn values(&self, value: &Fact, data: Vec<String>) -> Vec<String> {
        let procedures = self.analysis.labelled(&value.procedures, self.file);
        let mut lines = self.procedure_lines(&procedures);
        let unknown = if is_vague(value.unknown) {
            Some("unknown")
        } else if value.unknown.contains(Kinds::PROCEDURE) {
            Some("unknown procedure")
        } else {
            None
        };
        let source = unknown.and(value.source).and_then(|it| self.source(it));
        let code = |words: &str| self.markup.verbatim(words);
        let (subject, is_cut) = (&self.subject, data.len() > SUMMARY_VALUES + 1);
        // With only one line to show, a summary above it would say it twice.
        let only = match (&lines[..], &data[..]) {
            ([], []) => Some(None),
            ([only], []) if unknown.is_none() => Some(Some(only.clone())),
            ([], _) if !is_cut => Some(Some(code(&data.join(" | ")))),
            _ => None,
        };
        if let Some(known) = only {
            let source = source.map(Source::clause).unwrap_or_default();
            let unknown = unknown.map(|unknown| format!("{unknown}{source}"));
            let parts: Vec<_> = known.into_iter().chain(unknown).collect();
            return vec![format!("{subject}: {}", parts.join(" or "))];
        }
        let labels = procedures.into_iter().map(|(_, label)| label);
        let names: Vec<String> = labels.chain(data.clone()).collect();
        let names = code(&alternatives(&names, SUMMARY_VALUES));
        let doubt = unknown.map_or("", |_| " or unknown");
        if !data.is_empty() {
            lines.push(code(&data.join(" | ")));
        }
        lines.extend(source.map(Source::line));
        let list: Vec<String> = lines.iter().map(|line| format!("- {line}")).collect();
        vec![format!("{subject}: {names}{doubt}"), list.join("\n")]
    }

    fn procedure_lines(&self, procedures: &[(Procedure, String)]) -> Vec<String> {
        let analysis = self.analysis;
        // A line that says `1 more` would take the room of the one that it hides.
        let listed = if procedures.len() > LISTED_PROCEDURES + 1 {
            LISTED_PROCEDURES
        } else {
            procedures.len()
        };
        let mut namesakes = FxHashMap::<String, usize>::default();
        for &(procedure, _) in procedures {
            *namesakes
                .entry(analysis.procedure_name(procedure))
                .or_default() += 1;
        }
        let line = |&(procedure, _): &(Procedure, String)| match procedure {
            Procedure::Lambda(lambda) if namesakes[&analysis.procedure_name(procedure)] > 1 => {
                self.lookalike(lambda)
            }
            _ if listed > INFERRED_PROCEDURES => {
                self.procedure(procedure, &analysis.usage_text(procedure))
            }
            _ => self.procedure(procedure, &analysis.inferred_text(procedure)),
        };
        let mut lines: Vec<String> = procedures[..listed].iter().map(line).collect();
        if listed < procedures.len() {
            lines.push(format!("and {} more procedures", procedures.len() - listed));
        }
        lines
    }

    fn procedure(&self, procedure: Procedure, usage: &str) -> String {
        let usage = self.markup.code(usage);
        match self.analysis.procedure_target(procedure) {
            Some(target) => format!("{usage} at {}", self.place(target.selection)),
            None => format!("{usage}, a standard procedure"),
        }
    }

    /// One whose name does not tell it from the others: `(lambda (y) (* y y)) in squares at …`.
    fn lookalike(&self, lambda: LambdaId) -> String {
        let analysis = self.analysis;
        let usage = analysis.usage_text(Procedure::Lambda(lambda));
        let text = match (analysis.body_text(lambda), usage.strip_suffix("…)")) {
            (Some(body), Some(start)) => format!("{start}{body})"),
            (Some(body), None) => format!("{usage} {body}"),
            (None, _) => usage,
        };
        let enclosure = analysis.enclosure(lambda);
        let enclosure = enclosure.map(|text| format!(" in {}", self.markup.code(&text)));
        format!(
            "{}{} at {}",
            self.markup.code(&text),
            enclosure.unwrap_or_default(),
            self.place(analysis.lambda_target(lambda).selection)
        )
    }

    fn source(&self, source: ExprId) -> Option<Source> {
        let (analysis, program) = (self.analysis, self.analysis.program());
        let span = analysis.span_of(source);
        // A place in the prelude would mean nothing to the user.
        analysis.file(span.file)?;
        let exposed = program
            .exposed
            .iter()
            .find(|&&variable| program[variable].definition == Some(source));
        let cause = match program[source] {
            Expr::Lambda(lambda) => {
                format!(
                    "the unknown callers of {}",
                    self.markup.code(&analysis.lambda_name(lambda))
                )
            }
            Expr::Unknown(unknown) => match program[unknown].cause {
                Cause::Variable(name) | Cause::Form(name) => self.markup.code(name.as_str()),
                Cause::Broken => "the broken form".to_owned(),
            },
            _ => match exposed {
                Some(&variable) => {
                    let name = self.markup.code(program[variable].name.as_str());
                    return Some(Source::Assigned(name));
                }
                None => self.markup.code(&analysis.expr_text(source)),
            },
        };
        Some(Source::From(format!("{cause} at {}", self.place(span))))
    }

    /// That of the binding; or else that of the one procedure that it holds.
    fn documentation(&self, cursor: &Cursor, value: &Fact) -> Option<String> {
        if let Some(primitive) = cursor.standard() {
            return Some(self.markup.prose(primitive.documentation()));
        }
        let analysis = self.analysis;
        if let Some(text) = cursor
            .bindings()
            .next()
            .and_then(|binding| analysis.binding_documentation(binding))
        {
            return Some(self.markup.block(&text));
        }
        if value.kinds != Kinds::PROCEDURE {
            return None;
        }
        // Copies that a macro made share one place, and so count as one procedure.
        let places = sorted(
            value
                .procedures
                .iter()
                .map(|&procedure| analysis.procedure_target(procedure)),
        );
        match value.procedures[..] {
            [Procedure::Standard(primitive)] => Some(self.markup.prose(primitive.documentation())),
            [first, ..] if matches!(places[..], [Some(_)]) => {
                Some(self.markup.block(&analysis.procedure_documentation(first)?))
            }
            _ => None,
        }
    }

    fn place(&self, span: Span) -> String {
        let file = self.analysis.file(span.file);
        file.map(|file| self.style.place(&file.document, span.start))
            .unwrap_or_default()
    }
}
