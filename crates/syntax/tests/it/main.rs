mod properties;
mod recovery;
mod tokens;

use schemeflow_syntax::{GreenElement, NodeOrToken, Parse, kind_of, parse};

/// The top-level forms, one a line, then the errors, each with the text it points at.
fn outline(text: &str) -> String {
    let parse = parse(text);
    let forms = parse
        .forms()
        .map(|(_, form)| format!("{:?} {:?}\n", kind_of(form), text_of(form)));
    let errors = parse
        .errors()
        .iter()
        .map(|error| format!("{:?}: {error}\n", &text[error.range]));
    forms.chain(errors).collect()
}

fn text_of(element: GreenElement<'_>) -> String {
    match element {
        NodeOrToken::Node(node) => node.to_string(),
        NodeOrToken::Token(token) => token.text().to_owned(),
    }
}

fn assert_same(incremental: &Parse, fresh: &Parse) {
    assert_eq!(incremental.green(), fresh.green());
    assert_eq!(incremental.errors(), fresh.errors());
}
