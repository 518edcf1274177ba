; runs in: guile --r7rs
(import (scheme base) (scheme write))
(define (f)
  (define k #f)
  (define peek #f)
  (define x (call/cc (lambda (c) (set! k c) '(#t))))
  (define y (car x))
  (if y (begin (set! peek (lambda () (if y #|!dead-branch?|#(display "@1y ") (display "@1n ")))) (k '(#f))) (peek)))
(f)
