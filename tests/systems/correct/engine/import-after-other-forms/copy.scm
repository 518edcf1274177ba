(define-module (copy) #:use-module (switch) #:export (copied))
(define copied (cons (car cell) 0))
(set-car! cell #f)
