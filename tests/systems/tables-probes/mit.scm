;; MIT Scheme's standard libraries export its global bindings, so only those are probed.

(define (attempt thunk failure)
  (call/cc (lambda (return) (with-exception-handler (lambda (condition) (return failure)) thunk))))

(define (make-bytes) (make-bytevector 4 1))
(define (own-kind obj) (and (bytevector? obj) 'bytevector))
(define (look-up library name) (environment-lookup system-global-environment name))

(define (description name)
  (case (environment-reference-type system-global-environment name)
    ((macro) '(syntax))
    ((normal)
     (let ((value (look-up #f name)))
       (if (procedure? value)
           (let ((arity (procedure-arity value)))
             `(procedure (,(procedure-arity-min arity) ,(procedure-arity-max arity))))
           '(variable))))
    (else '(variable))))

(define (bindings library)
  (and (equal? library '(%mit))
       (map (lambda (name) (cons name (description name)))
            (environment-bound-names system-global-environment))))
