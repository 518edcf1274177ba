//! The models in the standard table cover what the concrete machine does with the prelude's own
//! tests.

use schemeflow_flow::Precision;

use crate::analyse;
use crate::oracle::Run;

macro_rules! programs {
    ($($name:literal)*) => { [$(include_str!(concat!("../../../standard/tests/programs/", $name, ".scm"))),*] };
}

#[test]
fn the_standard_procedures_are_modelled_soundly() {
    let [check, programs @ ..] =
        programs!("check" "control" "lists" "sequences" "tables" "r6rs" "guile" "textbook");
    for program in programs {
        let text = program.replacen("\n\n", &format!("\n{check}\n"), 1);
        let expansion = expand::expand_text(&text);
        let run = Run::of(&expansion.program, 1_000_000);
        assert!(run.started.len() > 100, "{text}");
        assert_eq!(
            run.surprise(
                &text,
                &expansion.program,
                &analyse(&expansion, Precision::Quick)
            ),
            None
        );
    }
}
