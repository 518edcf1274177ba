;;; R6RS and Chez Scheme. Their list and hash table procedures are with those of the SRFIs.

;; Programs often leave `who` out, and then the first argument is the message.
(define r6rs:error
  (case-lambda
    ((who message . irritants) (raise (%make-error message irritants)))
    ((message) (raise (%make-error message '())))))

(define (assertion-violation who . details) (apply r6rs:error who details))
(define (div-and-mod x1 x2) (values (div x1 x2) (mod x1 x2)))
(define (div0-and-mod0 x1 x2) (values (div0 x1 x2) (mod0 x1 x2)))

(define (open-string-output-port)
  (let ((port (open-output-string)) (taken 0))
    (values port
            (lambda ()
              (let ((text (string-copy (get-output-string port) taken)))
                (set! taken (+ taken (string-length text)))
                text)))))

(define (open-bytevector-output-port . transcoder)
  (let ((port (open-output-bytevector)) (taken 0))
    (values port
            (lambda ()
              (let ((bytes (bytevector-copy (get-output-bytevector port) taken)))
                (set! taken (+ taken (bytevector-length bytes)))
                bytes)))))

(define (call-with-string-output-port proc) (call-with-output-string proc))

(define (call-with-bytevector-output-port proc . transcoder)
  (let ((port (open-output-bytevector)))
    (proc port)
    (get-output-bytevector port)))

;; Conditions are not told apart by type, and each keeps all of its fields in one list.
(define-syntax define-condition-type
  (syntax-rules ()
    ((_ name supertype constructor predicate (field accessor) ...)
     (begin
       (define name (%outside supertype))
       (define (constructor . contents) (make-irritants-condition contents))
       (define (predicate obj) (error? obj))
       (define (accessor instance) (%condition-field instance))
       ...))))

(define-syntax define-enumeration
  (syntax-rules ()
    ((_ name (symbol ...) constructor)
     (begin
       (define-syntax name (syntax-rules () ((_ element) 'element)))
       (define-syntax constructor (syntax-rules () ((_ . elements) (make-enumeration 'elements))))))))

(define-syntax file-options (syntax-rules () ((_ option ...) (make-enumeration '(option ...)))))
(define-syntax buffer-mode (syntax-rules () ((_ name) 'name)))
(define-syntax eol-style (syntax-rules () ((_ name) 'name)))
(define-syntax error-handling-mode (syntax-rules () ((_ name) 'name)))
(define-syntax endianness (syntax-rules () ((_ name) 'name)))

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
