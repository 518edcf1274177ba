//! What can flow here.

use expand::BindingKind;
use flow::{Fact, Procedure};
use ir::{Cause, Expr, ExprId, Span};
use standard::{Kinds, Primitive};

use crate::cursor::{Cursor, sorted, standard_namesake};
use crate::wording::{alternatives, is_vague};
use crate::{Analysis, Markup, Position};

/// The values that the first line names.
const SUMMARY_VALUES: usize = 6;

/// The procedures that get a line each. Go-to-definition has them all.
const LISTED_PROCEDURES: usize = 30;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    /// The first line is a summary.
    pub text: String,
}

impl Analysis {
    pub fn hover(&self, position: Position, markup: Markup) -> Option<Hover> {
        let cursor = self.cursor(position)?;
        let value = cursor.likely_value();
        let writer = Writer {
            analysis: self,
            markup,
            subject: markup.code(&self.excerpt(cursor.span())),
        };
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
            None => writer.values(&value, writer.initial_value(&cursor, &value)),
        };
        let documentation = writer.documentation(&cursor, &value);
        let text = paragraphs
            .into_iter()
            .chain(documentation)
            .collect::<Vec<_>>()
            .join(markup.gap());
        Some(Hover {
            span: cursor.span(),
            text,
        })
    }

    /// The procedures here, where this whole program is only the likely reading of the user's.
    pub(crate) fn likely_hover(&self, position: Position, markup: Markup) -> Option<String> {
        let cursor = self.cursor(position)?;
        let writer = Writer {
            analysis: self,
            markup,
            subject: markup.code(&self.excerpt(cursor.span())),
        };
        let value = Fact {
            kinds: Kinds::ANY,
            unknown: Kinds::ANY,
            procedures: cursor.likely_value().procedures,
            ..Fact::default()
        };
        Some(writer.values(&value, Vec::new()).join(markup.gap()))
    }
}

struct Writer<'a> {
    analysis: &'a Analysis,
    markup: Markup,
    /// The text under the cursor, marked up.
    subject: String,
}

impl Writer<'_> {
    fn standard(&self, primitive: Primitive) -> Vec<String> {
        let what = if primitive.signature().is_some() {
            "procedure"
        } else {
            "syntax"
        };
        let library = primitive
            .libraries()
            .next()
            .map(|library| format!(" from {}", self.markup.code(library.name())));
        vec![format!(
            "{}: standard {what}{}",
            self.markup.code(primitive.usage()),
            library.unwrap_or_default()
        )]
    }

    fn valueless(&self, cursor: &Cursor) -> Option<String> {
        let binding = cursor.bindings().next();
        let reached = cursor
            .exprs
            .iter()
            .any(|&expr| self.analysis.facts.is_reached(expr));
        let what = match binding.map(|binding| (binding.kind, binding.binder)) {
            Some((BindingKind::Macro, Some(binder))) => {
                format!("macro, defined at {}", self.place(binder))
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
            None if reached => "never returns".to_owned(),
            _ => "no value gets here".to_owned(),
        };
        Some(format!("{}: {what}", self.subject))
    }

    /// What a variable starts as, where unknown code may assign it and so hides that among its
    /// values.
    fn initial_value(&self, cursor: &Cursor, value: &Fact) -> Vec<String> {
        let analysis = self.analysis;
        let definitions = cursor
            .variables()
            .filter_map(|variable| analysis.program()[variable].definition);
        let initial =
            analysis.union(definitions.map(|definition| analysis.facts.value(definition)));
        if is_vague(value.unknown) && value.unknown.contains(initial.kinds) {
            analysis.data_words(&initial)
        } else {
            Vec::new()
        }
    }

    fn values(&self, value: &Fact, initial: Vec<String>) -> Vec<String> {
        let analysis = self.analysis;
        let procedures = analysis.labelled(&value.procedures);
        // A line that says `1 more` would take the room of the one that it hides.
        let listed = if procedures.len() > LISTED_PROCEDURES + 1 {
            LISTED_PROCEDURES
        } else {
            procedures.len()
        };
        let mut lines: Vec<String> = procedures[..listed]
            .iter()
            .map(|&(procedure, _)| self.procedure(procedure))
            .collect();
        lines.extend(
            (listed < procedures.len())
                .then(|| format!("and {} more procedures", procedures.len() - listed)),
        );
        let data = [initial, analysis.data_words(value)].concat();
        let is_unknown = is_vague(value.unknown) || value.unknown.contains(Kinds::PROCEDURE);
        let unknown = is_unknown.then(|| {
            if is_vague(value.unknown) {
                "unknown"
            } else {
                "unknown procedure"
            }
        });
        let source = value
            .source
            .and_then(|source| self.source(source))
            .unwrap_or_default();
        // With only one thing to say, a summary above it would say it twice.
        match (&lines[..], &data[..], unknown) {
            ([only], [], None) => return vec![format!("{}: {only}", self.subject)],
            ([], [], Some(unknown)) => return vec![format!("{}: {unknown}{source}", self.subject)],
            _ => {}
        }
        let names: Vec<String> = procedures
            .into_iter()
            .map(|(_, label)| label)
            .chain(data.clone())
            .collect();
        let summary = self.markup.code(&alternatives(&names, SUMMARY_VALUES));
        let summary = format!(
            "{}: {summary}{}",
            self.subject,
            if is_unknown { " or unknown" } else { "" }
        );
        // The data get a line unless the summary has shown them all and nothing else.
        if !data.is_empty() && (!lines.is_empty() || data.len() > SUMMARY_VALUES + 1) {
            lines.push(self.markup.code(&data.join(" | ")));
        }
        lines.extend(unknown.map(|unknown| format!("or {unknown}{source}")));
        let list: Vec<String> = lines.iter().map(|line| format!("- {line}")).collect();
        [summary, list.join("\n")]
            .into_iter()
            .filter(|paragraph| !paragraph.is_empty())
            .collect()
    }

    fn procedure(&self, procedure: Procedure) -> String {
        let usage = self.markup.code(&self.analysis.usage_text(procedure));
        match self.analysis.procedure_target(procedure) {
            Some(target) => format!("{usage} at {}", self.place(target.selection)),
            None => format!("{usage}, a standard procedure"),
        }
    }

    /// How an unknown value gets into the program, as the end of a sentence.
    fn source(&self, source: ExprId) -> Option<String> {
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
                    return Some(format!(
                        ", as other files can assign {}",
                        self.markup.code(program[variable].name.as_str())
                    ));
                }
                None => self.markup.code(&analysis.expr_text(source)),
            },
        };
        Some(format!(", from {cause} at {}", self.place(span)))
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
        self.markup.code(&self.analysis.place(span))
    }
}
