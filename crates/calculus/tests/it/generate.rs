//! Random closed programs.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestError, TestRunner};
use schemeflow_calculus::term::Term;
use schemeflow_calculus::{Language, read};

/// Tries `property` on seeded programs, and gives the smallest that it finds to fail.
pub fn check(
    language: Language,
    property: impl Fn(&Term) -> Result<(), TestCaseError>,
) -> Result<(), TestError<String>> {
    let config = ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let programs = prop::collection::vec(any::<u8>(), 0..60).prop_map(move |choices| {
        let mut writer = Writer {
            language,
            choices: choices.into_iter(),
        };
        // Binding two functions first makes it likely that something is called twice.
        let (first, second) = (writer.lambda(&[], 2), writer.lambda(&["f"], 2));
        format!(
            "((λ (f) ((λ (g) {}) {second})) {first})",
            writer.application(&["f", "g"], 4)
        )
    });
    TestRunner::new(config).run(&programs, |text| {
        property(&read(&text, language).expect("a closed term"))
    })
}

struct Writer {
    language: Language,
    choices: std::vec::IntoIter<u8>,
}

impl Writer {
    fn choose(&mut self, count: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) % count
    }

    fn term(&mut self, scope: &[&str], depth: usize) -> String {
        let variable = scope[self.choose(scope.len())];
        let Some(depth) = depth.checked_sub(1) else {
            return variable.to_owned();
        };
        match self.choose(if self.language == Language::Pure {
            7
        } else {
            12
        }) {
            0 => variable.to_owned(),
            1 | 2 => self.lambda(scope, depth),
            3..=6 => self.application(scope, depth),
            7 => format!(
                "(if {} {} {})",
                self.term(scope, depth),
                self.term(scope, depth),
                self.term(scope, depth)
            ),
            8 => format!("(set! {variable} {})", self.term(scope, depth)),
            9 => format!("(callcc {})", self.lambda(scope, depth)),
            10 => "callcc".to_owned(),
            _ => "#f".to_owned(),
        }
    }

    fn application(&mut self, scope: &[&str], depth: usize) -> String {
        format!("({} {})", self.term(scope, depth), self.term(scope, depth))
    }

    fn lambda(&mut self, scope: &[&str], depth: usize) -> String {
        let parameter = ["x", "y", "z"][self.choose(3)];
        format!(
            "(λ ({parameter}) {})",
            self.term(&[scope, &[parameter]].concat(), depth)
        )
    }
}
