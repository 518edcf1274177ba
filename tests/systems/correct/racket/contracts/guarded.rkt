#lang racket
(provide (contract-out [halve (-> small? number?)]
                       [struct item ([name symbol?])]))
(struct item (name))
(define (small? n) (if (number? n) (display "@8y ") (display "@8n ")) (number? n))
(void (small? 1))
(define (halve n) (/ n 2))
