; runs in: guile --r7rs
(import (scheme base) (scheme write))
(define (f)
  (define k #f) (define peek #f)
  (define x (call/cc (lambda (c) (set! k c) 'first)))
  (if (symbol? x) (begin (set! peek (lambda () (if (symbol? x) #|!dead-branch?|#(display "@1y ") (display "@1n ")))) (k 2)) (peek)))
(f)
