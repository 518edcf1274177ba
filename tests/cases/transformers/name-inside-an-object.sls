;; An importer's `(use choice #f)` calls `choose`, which only the record in `choice` names.
(library (name-inside-an-object) (export choice use yes) (import (chezscheme))
  (meta define-record-type holder (fields name))
  (define-syntax define-holder
    (lambda (x)
      (syntax-case x ()
        ((_ keyword name) #`(define-syntax keyword (make-compile-time-value '#,(make-holder #'name)))))))
  (define-syntax use
    (lambda (x)
      (lambda (lookup)
        (syntax-case x () ((_ keyword e) #`(#,(holder-name (lookup #'keyword)) e))))))
  (define (choose flag) (if flag 'yes 'no))
  (define-holder choice choose)
  (define (yes) (use choice #t)))
