//! Reading data in the tree by their spelling.

use syntax::{GreenElement, NodeOrToken, SyntaxKind, kind_of};

/// The data inside it, and the dot of a dotted list. None for an atom.
pub fn items(datum: GreenElement<'_>) -> Vec<GreenElement<'_>> {
    let children = datum
        .into_node()
        .into_iter()
        .flat_map(|node| node.children());
    children.filter(|&child| kind_of(child).is_item()).collect()
}

/// Empty for a node.
pub fn spelling(datum: GreenElement<'_>) -> &str {
    match datum {
        NodeOrToken::Token(token) => token.text(),
        NodeOrToken::Node(_) => "",
    }
}

pub fn symbol(datum: GreenElement<'_>) -> Option<&str> {
    kind_of(datum).is_symbol().then(|| spelling(datum))
}

/// The name with which a list starts.
pub fn head(datum: GreenElement<'_>) -> Option<&str> {
    if kind_of(datum) != SyntaxKind::List {
        return None;
    }
    let mut children = datum.into_node()?.children();
    symbol(children.find(|&child| kind_of(child).is_item())?)
}

/// Itself and every node inside it, in order of place.
pub fn nodes(datum: GreenElement<'_>) -> impl Iterator<Item = GreenElement<'_>> {
    let mut pending = vec![datum];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        let inner = items(next).into_iter().rev();
        pending.extend(inner.filter(|item| item.as_node().is_some()));
        Some(next)
    })
}
