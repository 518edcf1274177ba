#lang at-exp racket/base
(require racket/require (multi-in racket (list match)) (for-syntax syntax/parse))
#|:one|#(define (one) 1)
#|:two|#(define (two) 2)
;; A class is defined for syntax.
(begin-for-syntax
  (define-syntax-class job
    (pattern [label:str run:expr])
    (pattern run:id #:with label #'"none")))
(define-syntax (last-job stx)
  (syntax-parse stx
    [(_ ignored:job ... chosen:job) #'chosen.run]))
(define picked (last-job one ["second" two]))
(#|?two|#picked)
(match (first {list one})
  [run (#|?one|#run)])
;; The code in a text is used, and the text is not read as code.
(define (greet loud?) (if loud? "HI" "hi"))
(greet #f)
(display @string-append{Say @greet[#t], (car 1) ;})
;; A structure with any option still has its procedures.
(struct #|:point|#point (x) #:property prop:procedure (lambda (self) 1))
(#|?point|#point 1)
;; A module is one scope.
(define (show) (log "text"))
(define-syntax-rule (log text) (display text))
(show)
