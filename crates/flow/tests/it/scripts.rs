//! Random scripts: many top-level forms that change a little state through a few procedures.
//!
//! The same states come up again and again, which the larger programs seldom make happen.

use proptest::prelude::RngExt;

use crate::generator::Generator;

const PREAMBLE: &str = "(define a #f) (define b #t) (define cell (cons #f #t))
(define (get) a)
(define (put! new) (set! a new))
(define (make-switch on) (lambda () (set! on (not on)) on))
(define switch (make-switch #f))\n";

const VALUES: &[&str] = &["#t", "#f", "a", "b", "(get)", "(car cell)", "(switch)"];

/// `V` stands for a value, and `P` for one of the procedures so far.
const STATEMENTS: &[&str] = &[
    "(put! #f)",
    "(put! #t)",
    "(put! V)",
    "(set! b V)",
    "(set-car! cell V)",
    "(set! cell (cons V V))",
    "(set! switch (make-switch V))",
    "(P)",
    "(P)",
    "(P)",
    "(begin (P) (P))",
    "(if V (P) (P))",
    "(let ((seen V)) (if seen 1 0))",
    "(let ((seen V)) (if seen 1 0))",
    "(for-each (lambda (_) (P)) '(1))",
    "(call/cc (lambda (k) (if V (k 0)) (P)))",
];

pub fn script(seed: u64) -> String {
    let mut generator = Generator::new(seed);
    let (mut text, mut procedures) = (PREAMBLE.to_owned(), vec!["get".to_owned()]);
    for number in 0..3 {
        let body = statements(&mut generator, &procedures, 2);
        text += &format!("(define (p{number}) {body})\n");
        procedures.push(format!("p{number}"));
    }
    text + &statements(&mut generator, &procedures, 12)
}

fn statements(generator: &mut Generator, procedures: &[String], count: usize) -> String {
    let mut text = String::new();
    for _ in 0..count {
        for letter in generator.pick(STATEMENTS).chars() {
            match letter {
                'V' => text += generator.pick(VALUES),
                'P' => text += &procedures[generator.random.random_range(0..procedures.len())],
                _ => text.push(letter),
            }
        }
        text.push('\n');
    }
    text
}
