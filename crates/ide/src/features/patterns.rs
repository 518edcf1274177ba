//! The ways to use a macro, as the patterns of its definition show them.

use expand::{Binding, BindingKind};
use syntax::SyntaxKind;

use crate::Analysis;
use crate::form::Form;
use crate::wording::{Takes, Usage, Word, symbol_text};

const MAX_PATTERNS: usize = 8;

impl Analysis {
    /// Empty for anything but a macro whose text has patterns.
    pub(crate) fn patterns(&self, binding: &Binding) -> Vec<Usage> {
        let binder = binding.binder.and_then(|binder| self.form(binder));
        let (Some(binder), BindingKind::Macro) = (binder, binding.kind) else {
            return Vec::new();
        };
        let usage = |pattern: Form| Usage {
            name: Some(symbol_text(binding.name)),
            words: self.pattern_words(&pattern),
        };
        let patterns = patterns_of(&binder).into_iter().filter(Form::is_list);
        let mut usages: Vec<_> = patterns.take(MAX_PATTERNS).map(usage).collect();
        usages.dedup();
        usages
    }

    fn pattern_words(&self, pattern: &Form) -> Vec<Word> {
        let (mut words, mut takes) = (Vec::<Word>::new(), Takes::One);
        for item in pattern.items().skip(1) {
            let text = self.excerpt(item.span());
            match words.last_mut() {
                Some(repeated) if text == "..." => {
                    repeated.text += " ...";
                    repeated.takes = Takes::Rest;
                }
                _ if item.kind() == SyntaxKind::Dot => {
                    takes = Takes::Rest;
                    let takes = Takes::Nothing;
                    words.push(Word { text, takes });
                }
                _ => words.push(Word { text, takes }),
            }
        }
        // Which operands come after a repetition is not known until the use is finished.
        let after_repetition = words.iter_mut().skip_while(|it| it.takes != Takes::Rest);
        for word in after_repetition.skip(1) {
            word.takes = Takes::Nothing;
        }
        words
    }
}

fn patterns_of(binder: &Form) -> Vec<Form> {
    let Some(around) = binder.parent() else {
        return Vec::new();
    };
    let transformer = match around.parent() {
        Some(definition) if definition.is_definition() && binder.headed_list().is_some() => {
            // In `(define-syntax (name form) …)` the list is no pattern, as it is in the others.
            if definition.head().is_some_and(|it| it != "define-syntax") {
                return vec![around];
            }
            definition
        }
        _ if around.is_macro_definition() || binder.headed_list().is_some() => around,
        _ => return Vec::new(),
    };
    // The first is the outermost. Any inside it belongs to a template or takes an operand apart.
    let mut forms = transformer.descendants();
    let clauses = forms.find_map(|form| {
        let skipped = match form.head()?.as_str() {
            "syntax-rules" => 2 + usize::from(!form.items().nth(1)?.is_list()),
            "syntax-case" if takes_whole_use(&form, &transformer) => 3,
            _ => return None,
        };
        Some(form.items().skip(skipped))
    });
    let clauses = clauses.into_iter().flatten();
    clauses.filter_map(|clause| clause.items().next()).collect()
}

/// Whether a `syntax-case` is a body of the transformer itself, and not of one of its helpers.
fn takes_whole_use(syntax_case: &Form, transformer: &Form) -> bool {
    let around = syntax_case.ancestors().take_while(|it| it != transformer);
    let is_procedure = |it: &Form| it.is_definition() || it.head().is_some_and(|it| it == "lambda");
    let procedures: Vec<_> = around.filter(is_procedure).collect();
    match &procedures[..] {
        [] => true,
        [only] => {
            !only.is_definition()
                && only
                    .parent()
                    .is_some_and(|it| it.items().last().as_ref() == Some(only))
        }
        _ => false,
    }
}
