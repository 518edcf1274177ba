//! The parameters of whatever flows to the operator of the call being written.

use std::ops::Range;

use syntax::{SyntaxKind, decode};

use crate::form::Form;
use crate::wording::Usage;
use crate::{Analysis, Position};

/// The signatures that are offered at once.
const MAX_SIGNATURES: usize = 30;

/// How many of the lists around the cursor are tried, from the innermost outwards.
const MAX_LISTS: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    pub signatures: Vec<Signature>,
    pub active: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub label: String,
    /// Byte ranges of the label.
    pub parameters: Vec<Range<usize>>,
    /// `None` if no parameter takes the argument at the cursor.
    pub active_parameter: Option<usize>,
    /// Plain text.
    pub documentation: Option<String>,
}

/// Where the cursor is among the operands of a call.
struct Argument {
    position: usize,
    /// The keyword that it is or that it follows.
    keyword: Option<String>,
    /// How many operands the call has, this one included.
    count: usize,
}

impl Analysis {
    pub fn signature_help(&self, position: Position) -> Option<SignatureHelp> {
        let token = self.file(position.file)?.token_before(position.offset)?;
        if is_in_text(&token, position.offset) {
            return None;
        }
        // The cursor is outside a list once it is past the closing bracket, if there is one yet.
        let is_around = |list: &Form| {
            list.is_list() && (position.offset < list.span().end || !list.is_closed())
        };
        // A list of data or of bindings has no signature, so the call around it answers.
        let mut lists = token
            .ancestors()
            .filter(is_around)
            .take(MAX_LISTS)
            .enumerate();
        lists.find_map(|(depth, list)| self.help_for(&list, position.offset, depth))
    }

    /// `depth` counts the lists between this one and the cursor.
    fn help_for(&self, list: &Form, offset: u32, depth: usize) -> Option<SignatureHelp> {
        let head = self.cursor_on(
            list.items()
                .next()
                .filter(|head| head.span().end <= offset)?,
        );
        if head.occurrences.iter().any(|occurrence| occurrence.writes) {
            return None;
        }
        if let Some(keyword) = head
            .standard()
            .filter(|keyword| keyword.signature().is_none())
        {
            let (label, documentation) = (
                keyword.usage().to_owned(),
                Some(keyword.documentation().to_owned()),
            );
            let signature = Signature {
                label,
                parameters: Vec::new(),
                active_parameter: None,
                documentation,
            };
            // The shape of a `let` is no help deep inside its body.
            return (depth == 0).then(|| SignatureHelp {
                signatures: vec![signature],
                active: 0,
            });
        }
        let argument = argument_at(list, offset);
        let mut signatures: Vec<Signature> = Vec::new();
        let mut active = None;
        let mut callees = Vec::new();
        for &procedure in head.value().procedures.iter().take(MAX_SIGNATURES) {
            callees.push((
                self.usages(procedure),
                self.procedure_documentation(procedure),
            ));
        }
        // The shape of a macro's use is no help deep inside it either.
        if let (Some(binding), 0) = (head.bindings().next(), depth) {
            callees.push((self.patterns(binding), self.binding_documentation(binding)));
        }
        for (usages, documentation) in callees {
            for usage in usages {
                let signature = signature(&usage, &argument, documentation.clone());
                // The copies that a macro makes of a procedure read the same.
                if signatures.contains(&signature) {
                    continue;
                }
                // The count includes the argument at the cursor, so it is at least 1.
                let fits = usage.word_for(argument.count - 1, None).is_some();
                active = active.or(fits.then_some(signatures.len()));
                signatures.push(signature);
            }
        }
        (!signatures.is_empty()).then(|| SignatureHelp {
            signatures,
            active: active.unwrap_or(0),
        })
    }
}

/// Whether the offset, which is in or just after this token, is inside a comment or a string.
fn is_in_text(token: &Form, offset: u32) -> bool {
    let is_inside = offset < token.span().end;
    let is_in_token = match token.kind() {
        SyntaxKind::LineComment | SyntaxKind::Error => true,
        SyntaxKind::BlockComment | SyntaxKind::Interpolation => is_inside,
        SyntaxKind::String => {
            let rest = token.token_text().get(1..).unwrap_or_default();
            is_inside || !rest.ends_with('"')
        }
        _ => false,
    };
    let is_in_datum =
        |form: Form| form.kind() == SyntaxKind::DatumComment && offset < form.span().end;
    is_in_token || token.ancestors().any(is_in_datum)
}

fn signature(usage: &Usage, argument: &Argument, documentation: Option<String>) -> Signature {
    let mut start = usage.brackets().0.len();
    let ranges = usage.words.iter().map(|word| {
        let range = start..start + word.text.len();
        start = range.end + 1;
        range
    });
    let parameters: Vec<_> = ranges
        .enumerate()
        .filter(|&(index, _)| usage.words[index].is_parameter())
        .collect();
    let active = usage.word_for(argument.position, argument.keyword.as_deref());
    Signature {
        label: usage.text(),
        active_parameter: parameters
            .iter()
            .position(|&(index, _)| Some(index) == active),
        parameters: parameters.into_iter().map(|(_, range)| range).collect(),
        documentation,
    }
}

fn argument_at(call: &Form, offset: u32) -> Argument {
    let operands: Vec<Form> = call.items().skip(1).collect();
    // An operand that ends at the cursor is still being typed.
    let is_finished = |operand: &&Form| operand.span().end < offset;
    let position = operands.iter().take_while(is_finished).count();
    let near = operands
        .iter()
        .take(position + 1)
        .skip(position.saturating_sub(1));
    let keyword = near
        .rev()
        .find(|operand| operand.kind() == SyntaxKind::Keyword);
    Argument {
        position,
        keyword: keyword.map(|keyword| decode::keyword(keyword.token_text()).into_owned()),
        count: operands.len().max(position + 1),
    }
}
