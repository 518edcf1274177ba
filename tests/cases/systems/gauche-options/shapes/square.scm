(define-module shapes.square (export-all))
(select-module shapes.square)
#|:side|#(define (side s) s)
