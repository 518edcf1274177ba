; runs in: guile --r7rs
(import (scheme base) (scheme write))
(cond-expand (guile (import (fast))) (else (import (slow))))
(define (go) (if (fast?) (display "@1y ") (display "@1n ")))
(go)
