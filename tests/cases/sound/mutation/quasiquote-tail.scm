; runs in: chez
(define (make-account name) `(,name #f))
(define a (make-account 'a))
(set-car! (cdr a) #t)
(if (cadr (make-account 'b)) (display "@1y ") #|!dead-branch?|#(display "@1n "))
