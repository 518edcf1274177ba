//! Finding the way in Racket's modules.

use crate::project::Project;

const MAIN: &str = "#lang racket/base
(require (only-in \"lib/util.rkt\" twice) racket/list)
(twice first)";

fn project() -> Project {
    let util = "#lang racket/base\n(provide twice)\n(define (twice f) (f (f '((1)))))";
    Project::new(&[("main.rkt", MAIN), ("lib/util.rkt", util)])
}

#[test]
fn a_required_path_leads_to_its_module() {
    let output = project().run("query definition main.rkt:2:21").stdout;
    assert!(output.contains("util.rkt:1:1"), "{output}");
    let output = project().run("query hover main.rkt:2:43").stdout;
    assert!(output.contains("built-in library"), "{output}");
}

#[test]
fn a_standard_name_is_from_a_library_of_racket() {
    let output = project().run("query hover main.rkt:3:8").stdout;
    assert!(output.contains("racket/list"), "{output}");
}
