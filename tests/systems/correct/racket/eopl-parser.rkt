; runs in: racket
#lang eopl
(define lexical '((space (whitespace) skip) (number (digit (arbno digit)) number)))
(define grammar
  '((expression (number) const-exp)
    (expression ("-" "(" expression "," expression ")") diff-exp)
    (expression ("list" "(" (separated-list expression ",") ")") list-exp)))
(sllgen:make-define-datatypes lexical grammar)
(define parse (sllgen:make-string-parser lexical grammar))
(define (value-of e)
  (cases expression e
    (const-exp (n) (if (= n 1) (display "@1y ") (display "@1n ")) n)
    (diff-exp (a b) (display "@diff ") (- (value-of a) (value-of b)))
    (list-exp (items) (if (null? items) (display "@2y ") (display "@2n ")) (apply + (map value-of items)))))
(value-of (const-exp 1))
(value-of (parse "-(5, list(1, list()))"))
