(define (attempt thunk failure) (guard (condition (#t failure)) (thunk)))
(define (make-bytes) (make-bytevector 4 1))
(define (own-kind obj) (and (bytevector? obj) 'bytevector))

(define environments (make-hashtable equal-hash equal?))

(define (look-up library name)
  (hashtable-update! environments library (lambda (known) (or known (environment library))) #f)
  (interpret name (hashtable-ref environments library #f)))

;; Bit k of the mask is set if k arguments will do, so a negative mask has no most.
(define (arities procedure)
  (let loop ((mask (procedure-arity-mask procedure)) (count 0))
    (cond ((= mask 0) '())
          ((= mask -1) (list (list count #f)))
          ((odd? mask) (cons (list count count) (loop (ash mask -1) (+ count 1))))
          (else (loop (ash mask -1) (+ count 1))))))

(define (description library name)
  (let ((value (attempt (lambda () (list (look-up library name))) #f)))
    (cond ((not value) '(syntax))
          ((procedure? (car value)) (cons 'procedure (arities (car value))))
          (else '(variable)))))

(define (bindings library)
  (let ((names (attempt (lambda () (environment library) (library-exports library)) #f)))
    (and names (map (lambda (name) (cons name (description library name))) names))))
