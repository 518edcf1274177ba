;; From right to left, the list is long enough by the time it is read.
(define items (list 1))
(define (grow!) (set-cdr! items (list 2)) 0)
(define (second-item) (cadr items))
(display (+ (second-item) (grow!)))
