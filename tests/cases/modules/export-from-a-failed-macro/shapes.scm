(define-module (shapes) #:use-module (srfi srfi-1) #:export (partition))
(define-syntax define-maker
  (lambda (form)
    (syntax-case form ()
      ((_ tag name) #`(define (name . fields) (cons #,(getpid) fields))))))
(#|!analysis-limit|#define-maker <shape> partition)
