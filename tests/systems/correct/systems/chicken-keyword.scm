; runs in: chicken
(import (chicken base) (chicken keyword))
(define (f #!key loud) (if loud (display "@1y ") (display "@1n ")))
(f loud: #t)
(if (keyword? 'a:) (display "@2y ") (display "@2n "))
