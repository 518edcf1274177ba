;;; Guile.

(define *unspecified* (if #f #f))
(define the-eof-object (eof-object))

(define guile:error
  (case-lambda
    ((message . irritants) (raise (%make-error message irritants)))
    (() (raise (%make-error "?" '())))))

;; What is thrown is an error object with the key for its message.
(define (throw key . arguments) (raise (%make-error key arguments)))
(define (scm-error key who message arguments data) (throw key who message arguments data))

;; The system's own errors come with arguments that only it knows.
(define (%call-throw-handler handler exception)
  (apply handler (exception-kind exception) (if (%perhaps?) (%unknown) (%thrown-arguments exception))))

(define (%catches? key exception)
  (or (eq? key #t) (eq? key (exception-kind exception))))

(define catch
  (case-lambda
    ((key thunk handler)
     (%guard thunk
             (lambda (exception reraise)
               (if (%catches? key exception) (%call-throw-handler handler exception) (reraise)))))
    ((key thunk handler early)
     (catch key (if early (lambda () (with-throw-handler key thunk early)) thunk) handler))))

(define (with-throw-handler key thunk handler)
  (with-exception-handler
   (lambda (exception)
     (when (%catches? key exception) (%call-throw-handler handler exception))
     (raise-continuable exception))
   thunk))

(define (raise-exception obj . options)
  (if (%keyword-ref options '#:continuable? (lambda () #f)) (raise-continuable obj) (raise obj)))

(define guile:with-exception-handler
  (case-lambda
    ((handler thunk) (with-exception-handler handler thunk))
    ((handler thunk . options)
     (if (%keyword-ref options '#:unwind? (lambda () #f))
         (%guard thunk (lambda (exception reraise) (if (%perhaps?) (reraise) (handler exception))))
         (with-exception-handler handler thunk)))))

(define-syntax false-if-exception
  (syntax-rules ()
    ((_ expression) (%guard (lambda () expression) (lambda (exception reraise) #f)))
    ((_ expression warning detail ...)
     (%guard (lambda () expression) (lambda (exception reraise) detail ... #f)))))

;; The machine has no delimited continuations, so prompts are unknown code. Beside that, an abort is
;; followed as if it were a throw, which leads the handler to what was passed.
(define (call-with-prompt tag thunk handler)
  (if (%perhaps?)
      (%outside tag thunk handler)
      (%guard thunk
              (lambda (exception reraise)
                (if (%perhaps?) (reraise) (apply handler (%unknown) (%thrown-arguments exception)))))))

(define (abort-to-prompt tag . arguments)
  (if (%perhaps?) (%outside tag arguments) (raise (%make-error tag arguments))))

(define (call-with-escape-continuation proc) (call-with-current-continuation proc))

(define-syntax let/ec
  (syntax-rules () ((_ name body ...) (call-with-escape-continuation (lambda (name) body ...)))))

(define-syntax ice-9:%
  (syntax-rules ()
    ((_ expression) (%outside (lambda () expression)))
    ((_ expression handler) (call-with-prompt (default-prompt-tag) (lambda () expression) handler))
    ((_ tag expression handler) (call-with-prompt tag (lambda () expression) handler))))

(define-syntax ice-9:reset (syntax-rules () ((_ body ...) (reset* (lambda () body ...)))))
(define-syntax shift (syntax-rules () ((_ name body ...) (shift* (lambda (name) body ...)))))

(define-syntax while
  (lambda (form)
    (syntax-case form ()
      ((keyword test body ...)
       (with-syntax ((leave (datum->syntax (syntax keyword) 'break))
                     (again (datum->syntax (syntax keyword) 'continue)))
         (syntax (%while (lambda (leave again) test) (lambda (leave again) body ... #f))))))))

(define (%while test body)
  (call-with-current-continuation
   (lambda (return)
     (let ((leave (case-lambda (() (return #t)) (results (apply return results)))))
       (let loop ()
         (and (%while-step test body leave) (loop)))))))

(define (%while-step test body leave)
  (let ((winders %winders))
    (%call/cc
     (lambda (next)
       (let ((again (lambda () (%rewind winders) (next #t))))
         (and (test leave again) (begin (body leave again) #t)))))))

(define (with-fluid* fluid value thunk)
  (let ((exchange! (lambda () (let ((old (fluid-ref fluid))) (fluid-set! fluid value) (set! value old)))))
    ;; An unbound fluid has no old value to fetch, and that must not stop an analysis.
    (if (%perhaps?) (fluid-set! fluid value))
    (dynamic-wind exchange! thunk exchange!)))

(define-syntax with-fluids
  (syntax-rules ()
    ((_ "named" () () body ...) (let () body ...))
    ((_ "named" ((name value) more ...) () body ...)
     (with-fluid* name value (lambda () (with-fluids "named" (more ...) () body ...))))
    ((_ "named" (named ...) ((fluid init) more ...) body ...)
     (let ((name fluid) (value init)) (with-fluids "named" (named ... (name value)) (more ...) body ...)))
    ((_ (binding ...) body ...) (with-fluids "named" () (binding ...) body ...))))

(define-syntax start-stack (syntax-rules () ((_ tag expression) (begin tag expression))))
(define-syntax current-filename (syntax-rules () ((_) (%unknown))))
(define-syntax current-source-location (syntax-rules () ((_) (%unknown))))
(define-syntax add-to-load-path (syntax-rules () ((_ directory) (%outside directory))))

(define const
  (case-lambda
    ((result) (lambda ignored result))
    (results (lambda ignored (apply values results)))))

(define (negate pred) (lambda arguments (not (apply pred arguments))))

(define compose
  (case-lambda
    ((proc) proc)
    ((outer inner) (lambda arguments (call-with-values (lambda () (apply inner arguments)) outer)))
    ((outer . others) (compose outer (apply compose others)))))

(define (and=> obj proc) (and obj (proc obj)))
(define (noop . arguments) (and (pair? arguments) (car arguments)))
(define (->bool obj) (if obj #t #f))

(define (%alist-set! entry alist key value)
  (cond (entry (set-cdr! entry value) alist)
        (else (cons (cons key value) alist))))

(define (assq-set! alist key value) (%alist-set! (assq key alist) alist key value))
(define (assv-set! alist key value) (%alist-set! (assv key alist) alist key value))
(define (assoc-set! alist key value) (%alist-set! (%assoc key alist) alist key value))
(define (assq-remove! alist key) (delq! (assq key alist) alist))
(define (assv-remove! alist key) (delq! (assv key alist) alist))
(define (assoc-remove! alist key) (delq! (%assoc key alist) alist))
(define (guile:list-index items obj) (list-index (lambda (item) (eq? item obj)) items))
(define (guile:sort items less?) (%sort less? items))
(define (guile:sort! items less?) (%sort! less? items))
(define (guile:merge lefts rights less?) (%merge less? lefts rights))
(define (with-input-from-port port thunk) (%with-current-port 0 port thunk))
(define (with-output-to-port port thunk) (%with-current-port 1 port thunk))
(define (with-error-to-port port thunk) (%with-current-port 2 port thunk))

(define-syntax let-optional*
  (syntax-rules ()
    ((_ arguments (binding ...) body ...)
     (apply (lambda* (#:optional binding ... . arguments) body ...) arguments))))

(define-syntax let-optional
  (syntax-rules () ((_ . parts) (let-optional* . parts))))

(define-syntax let-keywords*
  (syntax-rules ()
    ((_ arguments others? (binding ...) body ...)
     (apply (lambda* (#:key binding ... #:allow-other-keys) body ...) arguments))))

(define-syntax let-keywords
  (syntax-rules () ((_ . parts) (let-keywords* . parts))))

;; A changed copy comes from unknown code, which is given the record and the new values.
(define-syntax define-immutable-record-type
  (syntax-rules ()
    ((_ name constructor predicate (field accessor setter ...) ...)
     (begin
       (define-record-type name constructor predicate (field accessor) ...)
       (begin (define (setter record value) (%outside record value)) ...)
       ...))))

(define-syntax set-field (syntax-rules () ((_ record path value) (%outside record value))))
(define-syntax set-fields (syntax-rules () ((_ record (path value) ...) (%outside record value ...))))

;; A generic procedure may call any of its methods. The request to add one has an unusual number of
;; arguments, so that an analysis does not take a call with unknown arguments for it.
(define (%make-generic)
  (let ((methods '()))
    (case-lambda
      ((request method unused3 unused4 unused5 unused6 unused7 unused8)
       (if (eq? request '%add-method!)
           (begin (set! methods (cons method methods)) request)
           ((car methods) request method unused3 unused4 unused5 unused6 unused7 unused8)))
      (arguments (apply (car methods) arguments)))))

;; A method that is added to one of the system's own procedures is called by the system.
(define (%add-method! generic method)
  (unless (eq? (generic '%add-method! method 0 0 0 0 0 0) '%add-method!)
    (%escape method)))
