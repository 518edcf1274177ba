; runs in: chez
(define (make-row items) `(,@items end #f))
(set-car! (cdr (make-row '())) #t)
(if (cadr (make-row '())) (display "@1y ") #|!dead-branch?|#(display "@1n "))
