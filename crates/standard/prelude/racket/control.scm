;;; Racket's exceptions, continuations, parameters and promises, and procedures that make procedures.

(define (racket:raise obj . barrier) (raise obj))
(define (racket:error . parts) (raise (%racket:exn "error" parts)))
(define (racket:raise-user-error . parts) (racket:error parts))
(define (racket:raise-argument-error . parts) (racket:error parts))
(define (racket:raise-arguments-error . parts) (racket:error parts))
(define (racket:raise-result-error . parts) (racket:error parts))
(define (racket:raise-type-error . parts) (racket:error parts))
(define (racket:raise-mismatch-error . parts) (racket:error parts))
(define (racket:raise-range-error . parts) (racket:error parts))
(define (racket:raise-arity-error . parts) (racket:error parts))
(define (racket:raise-syntax-error . parts) (racket:error parts))
(define (racket:eopl:error . parts) (racket:error parts))

;; A break, or the end of memory, can interrupt any code.
(define (%racket:may-be-interrupted) (if (%perhaps?) (racket:error)))

;; The clauses for `%guard`: one predicate with its handler, and then the `others`.
(define (%racket:handling applies? handler others)
  (lambda (raised reraise) (if (applies? raised) (handler raised) (others raised reraise))))

(define (%racket:unhandled raised reraise) (reraise))

(define-syntax %racket:handlers
  (syntax-rules ()
    ((_) %racket:unhandled)
    ((_ (applies? handler) . others) (%racket:handling applies? handler (%racket:handlers . others)))))

(define-syntax racket:with-handlers
  (syntax-rules ()
    ((_ (clause ...) body ...)
     (let ((clauses (%racket:handlers clause ...)))
       (%guard (lambda () (%racket:may-be-interrupted) (let () body ...)) clauses)))))

(define-syntax racket:with-handlers* (syntax-rules () ((_ . parts) (racket:with-handlers . parts))))

(define (racket:call-with-escape-continuation proc) (call-with-current-continuation proc))
(define (racket:call/ec proc) (call-with-current-continuation proc))

;; A continuation ends at a prompt, and each form of a module has one. So the program may go on after a later
;; form that calls it, which an analysis allows for by letting that call return. A call that is surely
;; inside a `call/cc`, as a mark shows, is taken for a jump within its own form.
(define (racket:call-with-current-continuation proc . tag)
  (define (is-called-later?) (and (%perhaps?) (not (%first-mark (%current-marks) '%capturing #f))))
  (call-with-current-continuation
   (lambda (resume)
     (%with-mark '%capturing #t
       (lambda ()
         (proc (case-lambda
                 ((result) (if (is-called-later?) (%unknown) (resume result)))
                 (results (if (is-called-later?) (%unknown) (apply resume results))))))))))

(define (racket:call/cc proc . tag) (racket:call-with-current-continuation proc))
(define-syntax racket:let/cc (syntax-rules () ((_ name body ...) (racket:call/cc (lambda (name) body ...)))))
(define-syntax racket:let/ec (syntax-rules () ((_ name body ...) (racket:call/ec (lambda (name) body ...)))))

;; It answers the requests that `make-parameter` describes. The guard does not see the first value.
(define racket:make-parameter
  (racket:lambda (value (guard #f) . names)
    (case-lambda
      (() value)
      ((new) (set! value (if guard (guard new) new)))
      ((new convert) (if guard (guard new) new))
      ((new exchange raw) (let ((old value)) (set! value new) old)))))

(define-syntax racket:parameterize*
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ (first . others) body ...) (parameterize (first) (racket:parameterize* others body ...)))))

(define-syntax racket:delay (syntax-rules () ((_ body ...) (delay (let () body ...)))))
(define-syntax racket:lazy (syntax-rules () ((_ body ...) (delay (force (let () body ...))))))

;; A stream is an unknown value, and unknown code forces its parts.
(define-syntax racket:stream (syntax-rules () ((_ part ...) (%outside (lambda () part) ...))))
(define-syntax racket:stream* (syntax-rules () ((_ part ...) (racket:stream part ...))))

(define-syntax racket:stream-cons
  (syntax-rules ()
    ((_ first rest) (racket:stream first rest))
    ((_ . parts) (%unmodelled . parts))))

(define (racket:const obj) (lambda ignored obj))
(define (racket:negate pred) (case-lambda ((obj) (not (pred obj))) (arguments (not (apply pred arguments)))))
(define (racket:conjoin . preds) (lambda arguments (every (lambda (pred) (apply pred arguments)) preds)))
(define (racket:disjoin . preds) (lambda arguments (any (lambda (pred) (apply pred arguments)) preds)))

(define racket:compose
  (case-lambda
    (() values)
    ((only) only)
    ((outer inner)
     (case-lambda
       ((obj) (call-with-values (lambda () (inner obj)) outer))
       (arguments (call-with-values (lambda () (apply inner arguments)) outer))))
    ((outer . others)
     (let ((inner (apply racket:compose others)))
       (lambda arguments (call-with-values (lambda () (apply inner arguments)) outer))))))

(define (racket:compose1 . procs) (apply racket:compose procs))

;; Whether the procedure is called or waits for more depends on its arity, so an analysis takes both ways.
;; `join` puts the arguments so far with the new ones. Keyword arguments are not followed.
(define (%racket:curried proc given join)
  (cond ((memq '#:%keywords given) (%outside proc given))
        ((%racket:has-enough? proc given) (apply proc given))
        (else (lambda more (%racket:curried proc (join given more) join)))))

(define (racket:curry proc . given) (%racket:curried proc given (lambda (old new) (append old new))))
(define (racket:curryr proc . given) (%racket:curried proc given (lambda (old new) (append new old))))
