; runs in: racket
(module main racket/base
  (define (sign n)
    (if (< n 0) (display "@1y ") (display "@1n ")))
  (define steps (list sign (lambda (n) (sign (- n)))))
  ((car steps) 1)
  ((cadr steps) 1))
