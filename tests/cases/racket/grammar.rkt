#lang eopl
#|:one|#(define (one) 1)
(define grammar
  '((expression (number) literal)
    (expression ("(" expression (arbno identifier "=" expression) ")") call)))
(sllgen:make-define-datatypes '() grammar)
(define (operator tree)
  (cases expression tree
    (literal (value) value)
    (call (head names values) (#|?one|#head))))
(operator (call one '() '()))
#|!wrong-arity|#(call 1 2)
