;; The few test forms that chibi-scheme's r7rs-tests.scm and the programs in tests/programs use.
;; An error counts as one failure. Inexact numbers need only agree to five digits, since the suite
;; writes some of them no longer than that. The outermost test-end prints the totals and exits.
(define-library (chibi test)
  (export test-begin test-end test test-assert test-error test-values)
  (import (scheme base) (scheme complex) (scheme process-context) (scheme write))
  (begin
    (define passed 0)
    (define failed 0)
    (define depth 0)

    (define (test-begin . name)
      (set! depth (+ depth 1)))

    (define (test-end . name)
      (set! depth (- depth 1))
      (when (zero? depth)
        (for-each display (list passed " passed, " failed " failed\n"))
        (exit (zero? failed))))

    (define (close? expected actual)
      (or (equal? expected actual)
          (and (number? expected)
               (number? actual)
               (inexact? expected)
               (inexact? actual)
               (< (magnitude (- expected actual))
                  (* 1e-5 (if (zero? expected) 1 (magnitude expected)))))))

    (define (judge form expect compute)
      (let ((complaint
             (guard (condition (#t (list 'raised condition)))
               (let* ((expected (expect)) (actual (compute)))
                 (and (not (close? expected actual)) (list 'expected expected 'got actual))))))
        (cond (complaint
               (set! failed (+ failed 1))
               (write (cons form complaint))
               (newline))
              (else (set! passed (+ passed 1))))))

    (define-syntax test
      (syntax-rules ()
        ((_ name expected expression) (test expected expression))
        ((_ expected expression) (judge 'expression (lambda () expected) (lambda () expression)))))

    (define-syntax test-assert
      (syntax-rules ()
        ((_ name ... expression) (test #t (and expression #t)))))

    (define-syntax test-error
      (syntax-rules ()
        ((_ name ... expression) (test 'error (guard (condition (#t 'error)) expression 'returned)))))

    (define-syntax test-values
      (syntax-rules ()
        ((_ expected expression)
         (test (call-with-values (lambda () expected) list) (call-with-values (lambda () expression) list)))))))
