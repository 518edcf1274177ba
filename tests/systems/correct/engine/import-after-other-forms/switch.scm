(define-module (switch) #:export (cell))
(define cell (cons #f 0))
