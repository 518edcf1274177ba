;;; The language of Essentials of Programming Languages.

;; For transformers. The string by which `cases` asks a datatype for one of its variants.
(define (%racket:variant-label name) (symbol->string (syntax->datum name)))

(define (%racket:check-field accepts? value)
  (unless (accepts? value) (racket:error "a field has a bad value:" value)))

;; Each variant is a record type under that of the datatype. The datatype's name is a macro that gives
;; the type for a variant's label.
(define-syntax racket:define-datatype
  (lambda (form)
    (syntax-case form ()
      ((_ name predicate (variant (field accepts?) ...) ...)
       (every identifier? #'(name predicate variant ...))
       (with-syntax (((type ...) (generate-temporaries #'(variant ...)))
                     ((label ...) (map %racket:variant-label #'(variant ...)))
                     (((value ...) ...) (map generate-temporaries #'((field ...) ...))))
         #'(begin
             (define parent (%record-type 'name #f '()))
             (define type (%record-type 'variant parent '(field ...))) ...
             (define-syntax name (syntax-rules () ((_ label) type) ... ((_ other) (%unknown))))
             (define (predicate obj) (%record? obj parent))
             (define (variant value ...)
               (%racket:check-field accepts? value) ...
               (%record type value ...))
             ...)))
      (_ (%not-followed)))))

(define-syntax racket:cases
  (lambda (form)
    (define (choice name clauses)
      (syntax-case clauses ()
        (() #'(racket:error "cases: no clause for" subject))
        (((head body ...)) (eq? (syntax->datum #'head) 'else) #'(let () body ...))
        (((variant (field ...) body ...) . others)
         (every identifier? #'(variant field ...))
         (with-syntax ((name name)
                       (label (%racket:variant-label #'variant))
                       ((index ...) (iota (length #'(field ...))))
                       (otherwise (choice name #'others)))
           #'(let ((type (name label)))
               (%racket:if (%record? subject type)
                           (let ((field (%record-ref subject type index)) ...) body ...)
                           otherwise))))
        (_ (%not-followed))))
    (syntax-case form ()
      ((_ name expression clause ...)
       (with-syntax ((body (choice #'name #'(clause ...)))) #'(let ((subject expression)) body)))
      (_ (%not-followed)))))

(define (racket:list-of accepts? . others)
  (if (pair? others)
      (%outside accepts? others)
      (lambda (items)
        (let loop ((items items))
          (if (pair? items) (and (accepts? (car items)) (loop (cdr items))) (null? items))))))

(define (racket:maybe accepts?) (lambda (obj) (or (not obj) (accepts? obj))))
(define (racket:always? obj) #t)

;; What a scanner or a parser makes is unknown.
(define (%racket:parser lexicon grammar) (lambda (input) (%outside lexicon grammar input)))

(define-syntax racket:sllgen:make-string-parser (syntax-rules () ((_ lexicon grammar) (%racket:parser lexicon grammar))))
(define-syntax racket:sllgen:make-string-scanner (syntax-rules () ((_ lexicon grammar) (%racket:parser lexicon grammar))))
(define-syntax racket:sllgen:make-stream-parser (syntax-rules () ((_ lexicon grammar) (%outside lexicon grammar))))
(define-syntax racket:sllgen:make-stream-scanner (syntax-rules () ((_ lexicon grammar) (%outside lexicon grammar))))
(define-syntax racket:sllgen:list-define-datatypes (syntax-rules () ((_ lexicon grammar) (%outside lexicon grammar))))
(define-syntax racket:sllgen:show-define-datatypes (syntax-rules () ((_ lexicon grammar) (%outside lexicon grammar))))
