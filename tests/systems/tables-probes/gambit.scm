;; Gambit 4.9.3 has one global environment and no libraries.

(define (attempt thunk failure) (with-exception-catcher (lambda (condition) failure) thunk))
(define (make-bytes) (make-u8vector 4 1))

(define (own-kind obj)
  (cond ((keyword? obj) 'keyword) ((u8vector? obj) 'bytevector) (else #f)))

(define (look-up library name) (##global-var-ref (##make-global-var name)))

;; The symbol table is a vector of chains, after a count. A symbol's third slot leads to the next.
(define (all-symbols)
  (define (chain symbol) (if (symbol? symbol) (cons symbol (chain (##vector-ref symbol 2))) '()))
  (apply append (map chain (cdr (vector->list (##symbol-table))))))

;; A procedure shows only how many parameters it has, optional ones included. It takes that many.
(define (description value)
  (cond ((not (procedure? value)) '(variable))
        ((##parameter? value) '(procedure (0 1)))
        ((##closure? value) '(procedure))
        (else (let ((count (##subprocedure-nb-parameters value))) `(procedure (,count ,count))))))

(define (globals symbols)
  (if (null? symbols)
      '()
      (let ((name (car symbols)) (others (globals (cdr symbols))))
        (if (and (##global-var? name) (is-systems? (look-up #f name)))
            (cons (cons name (description (look-up #f name))) others)
            others))))

;; What this probe defines is interpreted, and the system's own procedures are compiled.
(define (is-systems? value)
  (not (or (##unbound? value) (and (procedure? value) (##interp-procedure? value)))))

(define (macros scope)
  (cond ((##cte-top? scope) '())
        ((##cte-macro? scope)
         (cons (list (##cte-macro-name scope) 'syntax) (macros (##cte-parent-cte scope))))
        (else (macros (##cte-parent-cte scope)))))

(define (bindings library)
  (and (equal? library '(%gambit))
       (append (globals (all-symbols)) (macros (##cte-top-cte ##interaction-cte)))))
