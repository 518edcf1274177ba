; runs in: guile
(define table (make-hash-table))
(define (size-of-text text) (count-characters text))
(define (count-characters text) (string-length text))
(hash-set! table 'text size-of-text)
(hash-set! table 'number (lambda (n) (* n n)))
(define (size kind x) ((hash-ref table kind) x))
(display (size 'number 3))
