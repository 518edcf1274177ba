//! No text makes expansion, either pass or an editor feature panic, hang or run out of memory.

#![no_main]

use std::sync::Arc;

use ide::{Analysis, DiagnosticSettings, Markup, Position, SourceFile};
use ir::FileId;

/// How many places in each text the features are asked about.
const PLACES: usize = 4;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let file = FileId(0);
    let expansion = expand::expand_text(text);
    let options = flow::Options {
        navigation: true,
        ..Default::default()
    };
    let facts = flow::analyse(&expansion.program, &options, &|| false).expect("nothing cancels it");
    let source = SourceFile::new(file, "fuzz.scm".into(), text.into(), syntax::parse(text));
    source.symbols();
    source.folds();

    let analysis = Analysis::new(file, vec![source], Arc::new(expansion), Arc::new(facts));
    analysis.diagnostics(file, &DiagnosticSettings::default());
    analysis.semantic_tokens(file);
    analysis.call_graph();
    for place in 1..=PLACES {
        let position = Position {
            file,
            offset: (text.len() * place / PLACES) as u32,
        };
        analysis.hover(position, Markup::Markdown);
        analysis.definition(position);
        analysis.why(position);
        analysis.references(position);
        analysis.signature_help(position);
        analysis.completions(position);
        analysis.expand_macro(position, true);
        let _ = analysis.rename(position, "x");
    }
});
