;; A table that has its own equivalence may find any two keys the same.
(import (scheme base) (srfi 69))
(define table (make-hash-table (lambda (a b) #t) (lambda (key . bound) 0)))
#|:one|#(define (one) 1)
#|:two|#(define (two) 2)
(hash-table-set! table 'one one)
(hash-table-set! table 'two two)
(#|?one two|#(hash-table-ref table 'one))

(define plain (make-hash-table eq?))
(hash-table-set! plain 'one one)
(hash-table-set! plain 'two two)
(#|?one|#(hash-table-ref plain 'one))
(#|?one two|#(hash-table-ref (hash-table-copy plain) 'one))
