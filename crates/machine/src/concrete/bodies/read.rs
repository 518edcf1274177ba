//! From the reader's tree to a value, for `read`.

use ir::Symbol;
use rustc_hash::FxHashMap;
use syntax::{GreenElement, GreenNodeData, NodeOrToken, SyntaxKind, TextSize, decode, kind_of};

use crate::concrete::fault::{Class, Fault};
use crate::concrete::machine::Concrete;
use crate::concrete::value::Value;

/// Data that are still to be made, each with the cell that is to hold it.
type Pending<'tree> = Vec<(GreenElement<'tree>, usize)>;

impl Concrete {
    /// The value of a datum that has no errors. Each container is made before its parts, so a part
    /// can refer to it.
    pub(super) fn datum(&mut self, datum: GreenElement<'_>) -> Result<Value, Fault> {
        // Nothing is collected within a step, so these addresses stay good.
        let result = self.heap.store([Value::Null]);
        let mut pending = vec![(datum, result)];
        let mut labelled = FxHashMap::default();
        while let Some((element, cell)) = pending.pop() {
            let kind = kind_of(element);
            let value = match element {
                NodeOrToken::Token(token) if kind == SyntaxKind::LabelReference => labelled
                    .get(&decode::label(token.text()))
                    .map(|&cell| self.heap.cells[cell]),
                NodeOrToken::Token(token) => self.token(kind, token.text())?,
                NodeOrToken::Node(node) if kind == SyntaxKind::Labelled => {
                    // The label names the cell, which is filled before any part can refer to it.
                    labelled.insert(decode::label(decode::opener(node)), cell);
                    pending.extend(items(node).map(|item| (item, cell)));
                    continue;
                }
                NodeOrToken::Node(node) => self.container(kind, node, &mut pending),
            };
            let unreadable =
                || Fault::new(format!("cannot read {element}"), &[]).of_class(Class::Read);
            self.heap.cells[cell] = value.ok_or_else(unreadable)?;
        }
        Ok(self.heap.cells[result])
    }

    fn token(&mut self, kind: SyntaxKind, text: &str) -> Result<Option<Value>, Fault> {
        Ok(match kind {
            SyntaxKind::Symbol | SyntaxKind::FoldedSymbol => {
                Some(Value::Symbol(self.intern(&decode::symbol(kind, text))))
            }
            SyntaxKind::Keyword => Some(Value::Keyword(self.intern(&decode::keyword(text)))),
            SyntaxKind::Number => {
                let number = self.parse_number(text, 10)?;
                number.map(|number| self.heap.number_value(number))
            }
            SyntaxKind::String => Some(self.heap.string(&decode::string(text))),
            SyntaxKind::Char => decode::character(text).map(Value::from),
            SyntaxKind::Boolean => Some(decode::boolean(text).into()),
            SyntaxKind::Eof => Some(Value::Eof),
            _ => None,
        })
    }

    /// Makes a container, and queues its parts so that they come off `pending` in the order
    /// written.
    fn container<'tree>(
        &mut self,
        kind: SyntaxKind,
        node: &'tree GreenNodeData,
        pending: &mut Pending<'tree>,
    ) -> Option<Value> {
        let parts: Vec<_> = items(node).collect();
        match kind {
            SyntaxKind::Bytevector => Some(self.heap.bytevector(decode::bytevector(node)?)),
            SyntaxKind::Vector => {
                let address = self.heap.block(&vec![Value::Null; parts.len()]);
                pending.extend(
                    parts
                        .iter()
                        .enumerate()
                        .rev()
                        .map(|(index, &part)| (part, address + 1 + index)),
                );
                Some(Value::Vector(address))
            }
            SyntaxKind::Abbreviation => {
                let keyword =
                    Value::Symbol(Symbol::new(decode::abbreviation(decode::opener(node))?));
                let rest = self.hollow_list(&parts, pending);
                Some(self.heap.cons(keyword, rest))
            }
            // Only Guile reads `(. x)`.
            SyntaxKind::List
                if parts
                    .first()
                    .is_some_and(|&first| kind_of(first) == SyntaxKind::Dot) =>
            {
                None
            }
            SyntaxKind::List => Some(self.hollow_list(&parts, pending)),
            _ => None,
        }
    }

    fn hollow_list<'tree>(
        &mut self,
        parts: &[GreenElement<'tree>],
        pending: &mut Pending<'tree>,
    ) -> Value {
        let (parts, mut tail) = match parts {
            [front @ .., dot, last] if kind_of(*dot) == SyntaxKind::Dot => (front, Some(*last)),
            _ => (parts, None),
        };
        parts.iter().rfold(Value::Null, |rest, &part| {
            let pair = self.heap.store([Value::Null, rest]);
            // The last pair is made first, and only it gets the dotted tail.
            pending.extend(tail.take().map(|tail| (tail, pair + 1)));
            pending.push((part, pair));
            Value::Pair(pair)
        })
    }
}

fn items(node: &GreenNodeData) -> impl Iterator<Item = GreenElement<'_>> {
    syntax::items(node, TextSize::new(0)).map(|(_, item)| item)
}
