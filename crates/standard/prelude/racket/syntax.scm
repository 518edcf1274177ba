;;; Racket's forms of definition, binding and matching.

;; Without a definition, each of these would be taken for another system's keyword of the same name.
(define-syntax racket:import (syntax-rules () ((_ . parts) (%unmodelled . parts))))
(define-syntax racket:export (syntax-rules () ((_ . parts) (%unmodelled . parts))))
(define-syntax racket:match-letrec (syntax-rules () ((_ . parts) (%unmodelled . parts))))

;; A choice that the user did not write. The clauses of `match` are not arms, so neither is reported as dead.
(define-syntax %racket:if
  (syntax-rules ()
    ((_ test consequent alternative) (racket:match test (#f alternative) (true consequent)))))

(define-syntax racket:begin0 (syntax-rules () ((_ . parts) (%begin0 . parts))))
(define-syntax racket:time (syntax-rules () ((_ body ...) (let () body ...))))
(define-syntax racket:thunk (syntax-rules () ((_ body ...) (lambda () body ...))))
(define-syntax racket:thunk* (syntax-rules () ((_ body ...) (lambda ignored body ...))))
(define-syntax racket:nand (syntax-rules () ((_ test ...) (not (and test ...)))))
(define-syntax racket:nor (syntax-rules () ((_ test ...) (not (or test ...)))))
(define-syntax racket:implies (syntax-rules () ((_ premise conclusion) (if premise conclusion #t))))

(define-syntax racket:local
  (syntax-rules () ((_ (definition ...) body ...) (let () definition ... (let () body ...)))))

(define-syntax racket:letrec-values
  (syntax-rules () ((_ ((names init) ...) body ...) (let () (define-values names init) ... (let () body ...)))))

(define-syntax racket:set!-values
  (syntax-rules ()
    ((_ "named" ((variable value) ...) () expression)
     (let-values (((value ...) expression)) (set! variable value) ... (void)))
    ((_ "named" (named ...) (variable more ...) expression)
     (racket:set!-values "named" (named ... (variable value)) (more ...) expression))
    ((_ (variable ...) expression) (racket:set!-values "named" () (variable ...) expression))))

(define-syntax racket:define-runtime-path
  (syntax-rules () ((_ name . parts) (define name (%outside . parts)))))

(define-syntax racket:match*
  (syntax-rules ()
    ((_ (subject ...) ((pattern ...) . body) ...) (racket:match (list subject ...) ((list pattern ...) . body) ...))))

(define-syntax racket:match/values
  (syntax-rules ()
    ((_ subjects ((pattern ...) . body) ...)
     (racket:match (call-with-values (lambda () subjects) list) ((list pattern ...) . body) ...))))

(define-syntax racket:match-lambda
  (syntax-rules () ((_ clause ...) (lambda (subject) (racket:match subject clause ...)))))

(define-syntax racket:match-lambda*
  (syntax-rules () ((_ clause ...) (lambda subjects (racket:match subjects clause ...)))))

(define-syntax racket:match-lambda**
  (syntax-rules () ((_ ((pattern ...) . body) ...) (racket:match-lambda* ((list pattern ...) . body) ...))))

(define-syntax racket:match-let
  (syntax-rules ()
    ((_ ((pattern init)) body ...) (racket:match init (pattern (let () body ...))))
    ((_ ((pattern init) ...) body ...) (racket:match* (init ...) ((pattern ...) (let () body ...))))
    ((_ name ((pattern init) ...) body ...)
     ((letrec ((name (racket:match-lambda** ((pattern ...) (let () body ...))))) name) init ...))))

(define-syntax racket:match-let*
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((pattern init) . others) body ...) (racket:match init (pattern (racket:match-let* others body ...))))))

(define-syntax racket:match-define
  (lambda (form)
    (define (is-name? symbol)
      (let ((text (symbol->string symbol)))
        (not (or (eq? symbol '_) (string-prefix? ".." text) (string-prefix? "__" text)))))
    (define (template-names template)
      (syntax-case template ()
        ((head inner) (memq (syntax->datum #'head) '(unquote unquote-splicing)) (names #'inner))
        ((first . rest) (append (template-names #'first) (template-names #'rest)))
        (#(item ...) (append-map template-names #'(item ...)))
        (_ '())))
    ;; The names that a pattern binds, with repeats.
    (define (names pattern)
      (syntax-case pattern ()
        (name (identifier? #'name) (if (is-name? (syntax->datum #'name)) (list #'name) '()))
        ((head first part ...)
         (case (syntax->datum #'head)
           ((quote == not) '())
           ((quasiquote) (template-names #'first))
           ((? app regexp pregexp) (append-map names #'(part ...)))
           ((struct struct* hash-table hash hash*) (%not-followed))
           (else (append-map names #'(first part ...)))))
        (_ '())))
    (syntax-case form ()
      ((_ pattern init)
       (with-syntax (((name ...) (delete-duplicates (names #'pattern) bound-identifier=?)))
         #'(define-values (name ...) (racket:match init (pattern (values name ...))))))
      (_ (%not-followed)))))

(define-syntax racket:define/match
  (lambda (form)
    (define (names formals)
      (syntax-case formals ()
        (() '())
        (((name default) . rest) (cons #'name (names #'rest)))
        ((name . rest) (if (identifier? #'name) (cons #'name (names #'rest)) (names #'rest)))
        (rest (list #'rest))))
    (syntax-case form ()
      ((_ (name . formals) clause ...)
       (identifier? #'name)
       (with-syntax (((parameter ...) (names #'formals)))
         #'(racket:define (name . formals) (racket:match* (parameter ...) clause ...))))
      (_ (%not-followed)))))

;; A contract is an unknown value, whose predicates unknown code may call.
(define-syntax %racket:contract
  (syntax-rules (racket:any values)
    ((_) (%outside))
    ((_ racket:any . rest) (%racket:contract . rest))
    ((_ (values part ...) . rest) (%racket:contract part ... . rest))
    ((_ part . rest) (let ((contract part)) (%escape contract) (%racket:contract . rest)))))

(define-syntax racket:-> (syntax-rules () ((_ . parts) (%racket:contract . parts))))

(define-syntax racket:->*
  (syntax-rules ()
    ((_ (required ...) range) (%racket:contract required ... range))
    ((_ (required ...) #:rest rest range) (%racket:contract required ... rest range))
    ((_ (required ...) (optional ...) range) (%racket:contract required ... optional ... range))
    ((_ (required ...) (optional ...) #:rest rest range) (%racket:contract required ... optional ... rest range))
    ((_ . parts) (%unmodelled . parts))))

;; The contract passes the value through.
(define-syntax racket:define/contract
  (syntax-rules ()
    ((_ header contract #:freevar name inner . rest) (racket:define/contract header (%racket:contract contract inner) . rest))
    ((_ header contract #:freevars ((name inner) ...) . rest)
     (racket:define/contract header (%racket:contract contract inner ...) . rest))
    ((_ header contract body ...)
     (begin (racket:define header body ...) (define-values () (begin (%escape contract) (values)))))))
