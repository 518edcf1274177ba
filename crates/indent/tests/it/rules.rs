//! Rules from macros and from a project's settings.

use schemeflow_indent::Style;

use crate::{assert_restored, flattened, format, format_with};

#[test]
fn a_macros_pattern_shows_where_its_body_starts() {
    let definitions = [
        "(define-syntax m (syntax-rules () ((_ a body ...) (f a))))",
        "(define-syntax m (syntax-rules () ((_ a e1 e2 ...) (let ((x a)) e1 e2 ...))))",
        "(define-syntax m (syntax-rules () ((_ a (key value) ...) 1)))",
        "(define-syntax m (syntax-rules () ((m a . rest) (lambda () . rest))))",
        "(define-syntax (m form) (syntax-case form () ((_ a b b* ...) #'(when a b b* ...))))",
        "(define-syntax-rule (m a exp ...) (begin a exp ...))",
        "(define-macro (m a . forms) `(when ,a ,@forms))",
        "(defmacro m (a . body) 1)",
    ];
    for definition in definitions {
        assert_restored(&format!("(m 1\n  2\n  3)\n{definition}"));
    }
}

#[test]
fn a_macro_with_no_body_is_indented_as_a_call() {
    assert_restored("(define-syntax-rule (m a b) (if a b))\n(m 1\n   2)");
    assert_restored("(define-syntax-rule (m f x ...) (f x ...))\n(m 1\n   2)");
}

fn assert_restored_under(dir_locals: &str, text: &str) {
    let mut style = Style::default();
    style.read_dir_locals(dir_locals, "src/a.scm");
    assert_eq!(format_with(style, &flattened(text)), text);
}

#[test]
fn dir_locals_state_rules() {
    let dir_locals = r#"
        ((emacs-lisp-mode (eval put 'f 'scheme-indent-function 1))
         ("doc" (scheme-mode (eval put 'f 'scheme-indent-function 1)))
         ("src/" . ((nil . ((eval . (put 'a 'scheme-indent-function 'defun))))))
         (scheme-mode
          (lisp-local-indent b 2 c 0)
          (eval . (progn (put 'when 'scheme-indent-function nil)
                         (put 'ok\? 'scheme-indent-function 1)
                         (put 'f 'scheme-indent-function (shell-command "false"))))))"#;
    let text =
        "(a 1 2\n  3)\n(b 1\n    2\n  3)\n(c\n  1)\n(when 1\n      2)\n(ok? 1\n  2)\n(f 1\n   2)";
    assert_restored_under(dir_locals, text);
}

#[test]
fn dir_locals_state_widths_and_tabs() {
    let dir_locals = "((nil (indent-tabs-mode . t) (tab-width . 4) (lisp-body-indent . 5)))";
    assert_restored_under(dir_locals, "(begin\n\t 1)");
    assert_restored_under(
        "((nil (tab-width . 0) (lisp-body-indent . 99999)))",
        "(begin\n  1)",
    );
}

#[test]
fn tabs_that_are_right_stay_unless_spaces_are_asked_for() {
    let text = "(vector 1\n\t2)";
    assert_eq!(format(text), text);
    let mut style = Style::default();
    style.read_dir_locals("((nil (indent-tabs-mode)))", "a.scm");
    assert_eq!(format_with(style, text), "(vector 1\n        2)");
}

#[test]
fn a_files_own_local_variables_state_rules() {
    assert_restored(
        "(f 1\n  2)\n;;; Local Variables:\n;;; eval: (put 'f 'scheme-indent-function 1)\n;;; End:\n",
    );
}
