(use-modules (srfi srfi-1))
(define-syntax define-caller
  (syntax-rules ()
    ((_ name procedure)
     (define-syntax name
       (lambda (form)
         (with-ellipsis :::
           (syntax-case form ()
             ((_ operand :::) #'(procedure operand :::)))))))))
(define one #|:one|#(lambda (. operands) 1))
(define-caller call-with (lambda (job) (#|?one|#job)))
(call-with one)
