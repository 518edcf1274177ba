(use-modules (srfi srfi-1))
(define (chosen) #|:result|#(lambda () 1))
(define-syntax call-default
  (lambda (form)
    (syntax-source form)
    (with-syntax ((given #f))
      #`(#,(or #'given #'chosen)))))
(define made (call-default))
(#|?result|#made)
