; runs in: guile --r7rs
(import (scheme base) (scheme write) (lib))
(define (go) (if (fast?) (display "@1y ") (display "@1n ")))
(go)
