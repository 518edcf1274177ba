;;; R6RS. Its list and hash table procedures are with those of the SRFIs.

;; Programs often leave `who` out, and then the first argument is the message.
(define r6rs:error
  (case-lambda
    ((who message . irritants) (raise (%make-error message irritants)))
    ((message) (raise (%make-error message '())))))

;; The handler that a program starts with returns if the condition is not serious.
(define (r6rs:raise-continuable obj)
  (unless (and (%perhaps?) (warning? obj)) (raise-continuable obj)))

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
       (define (constructor . contents) (%make-condition contents))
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
