//! The parts of a file that an editor can fold away.

use ir::Span;
use syntax::SyntaxKind;

use crate::SourceFile;
use crate::form::Form;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    /// It covers more than one line.
    pub span: Span,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Form,
    Comment,
    Imports,
}

impl SourceFile {
    /// In order of place. Of those that start on one line, only the outermost, since editors fold
    /// by line.
    pub fn folds(&self) -> Vec<Fold> {
        let mut folds = Vec::new();
        let mut pending = vec![self.root()];
        while let Some(form) = pending.pop() {
            let mut comments: Option<Span> = None;
            for child in form.children() {
                let span = child.span();
                match child.kind() {
                    // A run of comments goes on over a line break, and ends at a blank line.
                    SyntaxKind::Whitespace if child.line_breaks() < 2 => continue,
                    SyntaxKind::LineComment if child.starts_line() => {
                        comments.get_or_insert(span).end = span.end;
                        continue;
                    }
                    kind if (kind >= SyntaxKind::List || kind.is_trivia())
                        && self.is_tall(span) =>
                    {
                        folds.extend(fold_kind(&child).map(|kind| Fold {
                            span: self.trimmed(span),
                            kind,
                        }));
                        pending.push(child);
                    }
                    _ => {}
                }
                folds.extend(comments.take().map(|span| Fold {
                    span,
                    kind: FoldKind::Comment,
                }));
            }
            folds.extend(comments.map(|span| Fold {
                span,
                kind: FoldKind::Comment,
            }));
        }
        // A lone comment, or a form that has been trimmed, may be on one line after all.
        folds.retain(|fold| self.is_tall(fold.span));
        // Of those on one line the outermost starts first, and so is the one that stays.
        folds.sort_by_key(|fold| fold.span.start);
        folds.dedup_by_key(|fold| self.line(fold.span.start));
        folds
    }

    fn is_tall(&self, span: Span) -> bool {
        self.text[span.start as usize..span.end as usize].contains(['\n', '\r'])
    }

    /// An unclosed form takes in the blank lines after it.
    fn trimmed(&self, span: Span) -> Span {
        Span {
            end: span.start
                + self.text[span.start as usize..span.end as usize]
                    .trim_end()
                    .len() as u32,
            ..span
        }
    }
}

fn fold_kind(form: &Form) -> Option<FoldKind> {
    match form.kind() {
        SyntaxKind::BlockComment | SyntaxKind::DatumComment => Some(FoldKind::Comment),
        SyntaxKind::List if matches!(form.head().as_deref(), Some("import" | "use-modules")) => {
            Some(FoldKind::Imports)
        }
        SyntaxKind::List | SyntaxKind::Vector | SyntaxKind::Bytevector | SyntaxKind::OpaqueForm => {
            Some(FoldKind::Form)
        }
        _ => None,
    }
}
