;;; Racket's forms of definition, binding and matching.

;; Without a definition, each of these would be taken for another system's keyword of the same name.
(define-syntax racket:import (syntax-rules () ((_ . parts) (%unmodelled . parts))))
(define-syntax racket:export (syntax-rules () ((_ . parts) (%unmodelled . parts))))
(define-syntax racket:case (syntax-rules () ((_ . parts) (%unmodelled . parts))))
(define-syntax racket:match-lambda (syntax-rules () ((_ . parts) (%unmodelled . parts))))
(define-syntax racket:match-lambda* (syntax-rules () ((_ . parts) (%unmodelled . parts))))
(define-syntax racket:match-let (syntax-rules () ((_ . parts) (%unmodelled . parts))))
(define-syntax racket:match-let* (syntax-rules () ((_ . parts) (%unmodelled . parts))))
(define-syntax racket:match-letrec (syntax-rules () ((_ . parts) (%unmodelled . parts))))
