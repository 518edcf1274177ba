;; The producer gives one value, where two are received.
(define (halves n) (values (quotient n 2)))
(define (total n) (let-values (((a b) (halves (+ n 1)))) (+ a b)))
