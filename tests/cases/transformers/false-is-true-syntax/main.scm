(define-syntax pick (lambda (x) (syntax-case x () ((_ a) (if #'a #t #f)))))
(define-syntax m (lambda (x) #`(pick #,#f)))
(define (f) (if (m) (display "yes") #|!dead-branch|#(display "no"))) (f)
