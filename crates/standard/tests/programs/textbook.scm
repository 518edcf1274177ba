#lang sicp

(define (integers-from n) (cons-stream n (integers-from (inc n))))

(check (stream->list (stream-head (stream-filter odd? (integers-from 0)) 3)) (1 3 5))
(check (stream-ref (stream-map * (integers-from 0) (integers-from 1)) 3) 12)
(check (list true false nil (stream-null? the-empty-stream)) (#t #f () #t))
(check (list (sort '(2 1) <) (sort < '(2 1))) ((1 2) (1 2)))
