(define-module shapes.circle (export area))
(select-module shapes.circle)
#|:hidden|#(define (hidden r) r)
#|:area|#(define (area r) (* r r))
