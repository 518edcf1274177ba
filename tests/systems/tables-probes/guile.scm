(use-modules (ice-9 regex) (system vm program) ((rnrs bytevectors) #:select (bytevector? make-bytevector)))

(define (attempt thunk failure) (catch #t thunk (lambda ignored failure)))
(define (make-bytes) (make-bytevector 4 1))

(define (own-kind obj)
  (cond ((keyword? obj) 'keyword) ((bytevector? obj) 'bytevector) (else #f)))

(define (look-up library name) (eval `(@ ,library ,name) (current-module)))

(define (clause-arity clause)
  (let ((least (length (assq-ref clause 'required))))
    (list least
          (and (not (assq-ref clause 'rest))
               (null? (assq-ref clause 'keyword))
               (+ least (length (assq-ref clause 'optional)))))))

(define (arities procedure)
  (let ((clauses (if (program? procedure) (program-arguments-alists procedure) '())))
    (cond ((parameter? procedure) '((0 1)))
          ((pair? clauses) (map clause-arity clauses))
          (else '((0 #f))))))

;; Many procedures are macros that inline their calls, so a name is judged by its value if it has one.
(define (description library name variable)
  (let* ((is-macro (and (variable-bound? variable) (macro? (variable-ref variable))))
         (value (attempt (lambda () (look-up library name)) #f)))
    (cond ((procedure? value) (cons 'procedure (arities value)))
          ((and is-macro (or (not value) (macro? value))) '(syntax))
          (else '(variable)))))

(define (bindings library)
  (let ((module (attempt (lambda () (resolve-interface library)) #f)))
    (define (bindings-in interface)
      (apply append
             (module-map (lambda (name variable) (cons name (description library name variable))) interface)
             (map bindings-in (module-uses interface))))
    ;; The names that macros made up differ from one build to the next.
    (define (is-written? binding) (not (string-match "^t-[0-9a-f]+-" (symbol->string (car binding)))))
    (and module (filter is-written? (bindings-in module)))))
