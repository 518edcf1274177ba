;;; Chez Scheme.

;; To Chez, any procedure that gives its value for no argument and takes a new one for one is a parameter.
(define-syntax chez:parameterize
  (syntax-rules ()
    ((_ "named" ((name value parameter init) ...) () body ...)
     (let ((name parameter) ... (value init) ...)
       (let ((exchange! (lambda () (let ((old (name))) (name value) (set! value old)) ... #f)))
         (dynamic-wind exchange! (lambda () body ...) exchange!))))
    ((_ "named" (named ...) ((parameter init) more ...) body ...)
     (chez:parameterize "named" (named ... (name value parameter init)) (more ...) body ...))
    ((_ (binding ...) body ...) (chez:parameterize "named" () (binding ...) body ...))))

(define-syntax rec (syntax-rules () ((_ name expression) (letrec ((name expression)) name))))
(define-syntax datum (syntax-rules () ((_ template) (syntax->datum (syntax template)))))

(define-syntax with-implicit
  (syntax-rules ()
    ((_ (beside name ...) body ...)
     (with-syntax ((name (datum->syntax (syntax beside) 'name)) ...) body ...))))

(define-syntax time (syntax-rules () ((_ expression) expression)))
(define-syntax critical-section (syntax-rules () ((_ body ...) (let () body ...))))
(define-syntax with-mutex (syntax-rules () ((_ mutex body ...) (begin (%outside mutex) (let () body ...)))))
(define-syntax trace-lambda (syntax-rules () ((_ name formals body ...) (lambda formals body ...))))

(define-syntax foreign-procedure
  (syntax-rules () ((_ convention ... entry parameter-types result-type) (%outside entry))))

(define chez:dynamic-wind
  (case-lambda
    ((before thunk after) (dynamic-wind before thunk after))
    ((critical? before thunk after) (dynamic-wind before thunk after))))

(define (chez:hash-table-map table proc) (hash-map->list proc table))
(define (chez:sort! less? items) (%sort! less? items))
(define (chez:merge less? lefts rights) (%merge less? lefts rights))

;; A promise is a thunk that remembers its values.
(define-syntax chez:delay (syntax-rules () ((_ expression) (%remembering (lambda () expression)))))
(define (chez:force promise) (promise))

(define (%remembering thunk)
  (let ((promise (delay (call-with-values thunk list))))
    (lambda () (apply values (force promise)))))

;; The system, and code that an analysis does not see, read and write properties too.
(define %properties '())

(define (putprop symbol key value)
  (%escape value)
  (set! %properties (cons (list symbol key value) %properties)))

(define (%property-of? symbol key entry) (and (eq? (car entry) symbol) (eq? (cadr entry) key)))

(define (getprop symbol key . default)
  (let ((entry (find (lambda (entry) (%property-of? symbol key entry)) %properties)))
    (cond ((%perhaps?) (%unknown))
          (entry (caddr entry))
          (else (and (pair? default) (car default))))))

(define (remprop symbol key)
  (set! %properties (remove (lambda (entry) (%property-of? symbol key entry)) %properties)))

(define-syntax record-case
  (syntax-rules (else)
    ((_ (operator . operands) clause ...)
     (let ((record (operator . operands))) (record-case record clause ...)))
    ((_ record) (if #f #f))
    ((_ record (else body ...)) (begin body ...))
    ((_ record ((key ...) formals body ...) clause ...)
     (if (memv (car record) '(key ...))
         (apply (lambda formals body ...) (cdr record))
         (record-case record clause ...)))
    ((_ record (key formals body ...) clause ...)
     (record-case record ((key) formals body ...) clause ...))))

;; A structure is a vector that starts with its name.
(define-syntax chez:define-structure
  (lambda (form)
    (syntax-case form ()
      ((_ (name given ...)) #'(chez:define-structure (name given ...) ()))
      ((_ (name given ...) ((computed init) ...))
       (let ((fields #'(given ... computed ...)))
         (with-syntax ((make (%name-beside #'name "make-" #'name))
                       (is? (%name-beside #'name #'name "?"))
                       (size (+ (length fields) 1))
                       ((index ...) (iota (length fields) 1))
                       ((get ...) (%names-beside #'name (list #'name "-") fields ""))
                       ((set ...) (%names-beside #'name (list "set-" #'name "-") fields "!")))
           #'(begin
               (define (make given ...)
                 (let* ((computed init) ...) (vector 'name given ... computed ...)))
               (define (is? obj)
                 (and (vector? obj) (= (vector-length obj) size) (eq? (vector-ref obj 0) 'name)))
               (define (get structure) (vector-ref structure index))
               ...
               (define (set structure value) (vector-set! structure index value))
               ...)))))))

;; A field is `name` or `([mutable|immutable] [type] name)`. Parents and options are not followed.
(define-syntax chez:define-record
  (lambda (form)
    (define (field-name field) (syntax-case field () ((word ... name) #'name) (name #'name)))
    (syntax-case form ()
      ((_ name (given ...)) #'(chez:define-record name (given ...) ()))
      ((_ name (given-field ...) ((computed-field init) ...))
       (identifier? #'name)
       (let ((fields (map field-name #'(given-field ... computed-field ...))))
         (with-syntax ((make (%name-beside #'name "make-" #'name))
                       (is? (%name-beside #'name #'name "?"))
                       ((given ...) (map field-name #'(given-field ...)))
                       ((computed ...) (map field-name #'(computed-field ...)))
                       ((field ...) fields)
                       ((get ...) (%names-beside #'name (list #'name "-") fields ""))
                       ((set ...) (%names-beside #'name (list "set-" #'name "-") fields "!")))
           (if (null? #'(computed ...))
               #'(define-record-type name (make field ...) is? (field get set) ...)
               #'(begin
                   (define-record-type name (make-whole field ...) is? (field get set) ...)
                   (define (make given ...) (let* ((computed init) ...) (make-whole field ...))))))))
      (_ (%not-followed)))))
