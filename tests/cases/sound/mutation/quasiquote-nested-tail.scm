; runs in: chez
(define (make-row name) `((,name #f) 1))
(set-car! (cdar (make-row 'a)) #t)
(if (cadar (make-row 'b)) (display "@1y ") #|!dead-branch?|#(display "@1n "))
