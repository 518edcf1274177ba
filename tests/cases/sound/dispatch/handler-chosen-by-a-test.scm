; runs in: guile
(define (square-of n) (* n n))
(define (run operation x)
  (cond ((string=? operation "length") (string-length x))
        ((string=? operation "square") (square-of x))
        (else (car x))))
(display (run "length" "abc"))
