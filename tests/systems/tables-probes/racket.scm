;; A call such as (range 0 2 0) never ends. It must stop the probe before it fills the machine's memory.
(custodian-limit-memory (current-custodian) (* 1024 1024 1024))

(define (attempt thunk failure)
  (with-handlers ([(lambda (raised) (not (exn:break? raised))) (lambda (raised) failure)])
    (thunk)))

(define (make-bytes) (bytes 1 1 1 1))

(define (own-kind obj)
  (cond [(keyword? obj) 'keyword] [(bytes? obj) 'bytevector] [else #f]))

;; (racket list) is racket/list.
(define (path-of library)
  (string->symbol (string-join (map symbol->string library) "/")))

;; Each library is seen through a prefix, so that a language cannot change what the probe's own forms mean.
(define namespace (make-base-namespace))
(define prefixes (make-hash))

(define (prefix-of library)
  (hash-ref! prefixes library
             (lambda ()
               (define prefix (string->symbol (format "~a::" (path-of library))))
               (eval `(require (prefix-in ,prefix ,(path-of library))) namespace)
               prefix)))

(define (look-up library name)
  (eval `(#%expression ,(string->symbol (format "~a~a" (prefix-of library) name))) namespace))

(define (arities procedure)
  (for/list ([arity (flatten (procedure-arity procedure))])
    (if (arity-at-least? arity) (list (arity-at-least-value arity) #f) (list arity arity))))

;; A procedure with keywords or a contract is a macro too, so a name is judged by its value if it has one.
(define (description library name)
  (define value (attempt (lambda () (list (look-up library name))) #f))
  (cond [(not value) '(syntax)]
        [(procedure? (car value)) (cons 'procedure (arities (car value)))]
        [else '(variable)]))

(define (exported-names library)
  (prefix-of library)
  (define-values (variables macros)
    (parameterize ([current-namespace namespace]) (module->exports (path-of library))))
  (for*/list ([phase (append variables macros)] #:when (eqv? (car phase) 0) [export (cdr phase)])
    (car export)))

(define (bindings library)
  (define names (attempt (lambda () (exported-names library)) #f))
  (and names (map (lambda (name) (cons name (description library name))) names)))
