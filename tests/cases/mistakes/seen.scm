(define (second-of items) #|!wrong-type|#(cadr items))
(display (map second-of '((1 2) (3))))
