#lang racket
;; An element reaches the body from each kind of sequence, and no other loop's does.
#|:one|#(define (one) 1)
#|:two|#(define (two) 2)
(for ([f (list one)] [g (vector two)]) (#|?one|#f) (#|?two|#g))
(for ([(key f) (in-hash (hash 'a two))]) (display key) (#|?two|#f))
(for* ([row (in-list (list (list one)))] [f row]) (#|?one|#f))
(define last-seen (for/fold ([seen one]) ([f (in-value two)]) f))
(#|?one two|#last-seen)
(for ([x '(1 2)]) #|!wrong-type|#(car x))
