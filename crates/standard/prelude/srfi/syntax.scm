;;; SRFI 31, SRFI 35, SRFI 38, SRFI 64, SRFI 71 and SRFI 145.

(define-syntax srfi31:rec
  (syntax-rules ()
    ((_ (name . formals) body ...) (letrec ((name (lambda formals body ...))) name))
    ((_ name expression) (letrec ((name expression)) name))))

(define-syntax srfi35:define-condition-type
  (syntax-rules ()
    ((_ name parent predicate (field accessor) ...)
     (begin
       (define name (make-condition-type 'name parent '(field ...)))
       (define (predicate obj) (srfi35:condition? obj))
       (define (accessor instance) (%condition-field instance))
       ...))))

(define-syntax srfi35:condition
  (syntax-rules ()
    ((_ (type (field value) ...)) (srfi35:make-condition type value ...))
    ((_ (type (field value) ...) ...) (condition (srfi35:make-condition type value ...) ...))))

(define (write-with-shared-structure obj . options)
  (if (pair? options) (write-shared obj (car options)) (write-shared obj)))

;; A system may leave the check out, and then the program goes on whatever the value is.
(define-syntax assume
  (syntax-rules ()
    ((_ expression message ...)
     (let ((value (if (%perhaps?) (if #f #f) expression)))
       (if (or (%perhaps?) value) value (error "assumption violated:" 'expression message ...))))))

;; Puts each binding in the form (formals init), and hands them all to a macro.
(define-syntax %with-formals
  (syntax-rules (values)
    ((_ (keyword part ...) done ()) (keyword part ... done))
    ((_ next (done ...) (((values . formals) init) . more))
     (%with-formals next (done ... (formals init)) more))
    ((_ next (done ...) ((variable init) . more))
     (%with-formals next (done ... ((variable) (values init))) more))
    ((_ next (done ...) ((variable ... init) . more))
     (%with-formals next (done ... ((variable ...) init)) more))))

(define-syntax %let-several
  (syntax-rules ()
    ((_ "let" (body ...) bindings) (let-values bindings body ...))
    ((_ "letrec" (body ...) ((formals init) ...))
     (let () (define-values formals init) ... (let () body ...)))
    ((_ "named" name (body ...) (((variable ...) init) ...))
     (let-values (((variable ...) init) ...)
       (let name ((variable variable) ... ...) body ...)))))

;; Chooses the first form unless a binding is for several values. Plain forms give better answers.
(define-syntax %if-plain
  (syntax-rules (values)
    ((_ () plain other) plain)
    ((_ (((values . formals) init) . more) plain other) other)
    ((_ ((variable init) . more) plain other) (%if-plain more plain other))
    ((_ bindings plain other) other)))

(define-syntax srfi71:let
  (syntax-rules ()
    ((_ (binding ...) body ...)
     (%if-plain (binding ...)
                (let (binding ...) body ...)
                (%with-formals (%let-several "let" (body ...)) () (binding ...))))
    ((_ name bindings body ...)
     (%if-plain bindings
                (let name bindings body ...)
                (%with-formals (%let-several "named" name (body ...)) () bindings)))))

(define-syntax srfi71:let*
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ (binding . more) body ...) (srfi71:let (binding) (srfi71:let* more body ...)))))

(define-syntax srfi71:letrec
  (syntax-rules ()
    ((_ bindings body ...)
     (%if-plain bindings
                (letrec bindings body ...)
                (%with-formals (%let-several "letrec" (body ...)) () bindings)))))

(define-syntax values->list
  (syntax-rules () ((_ expression) (call-with-values (lambda () expression) list))))

(define-syntax values->vector
  (syntax-rules () ((_ expression) (call-with-values (lambda () expression) vector))))

(define (uncons pair) (values (car pair) (cdr pair)))
(define (uncons-2 items) (values (car items) (cadr items) (cddr items)))
(define (uncons-3 items) (values (car items) (cadr items) (caddr items) (cdddr items)))

(define (uncons-4 items)
  (values (car items) (cadr items) (caddr items) (cadddr items) (cddddr items)))

(define (uncons-cons alist) (values (caar alist) (cdar alist) (cdr alist)))
(define (unlist items) (apply values items))
(define (unvector items) (apply values (vector->list items)))

;; When tests are run, these count the open groups and the results.
(define %test-depth 0)
(define %tests-passed 0)
(define %tests-failed 0)

;; The last value that a test saw, which a runner of the program's own can ask for.
(define %test-value #f)

(define (%test-sees value)
  (set! %test-value value)
  value)

(define (test-result-ref runner property . default)
  (if (%perhaps?) %test-value (%outside runner default)))

(define (test-result-alist runner)
  (if (%perhaps?) (%outside runner) (%in-any-order (list (cons (%unknown) %test-value)))))

;; The runner's procedures may be called, and may have the test or the group skipped.
(define (%test-skipped? name)
  (and (%perhaps?) (begin (%outside name) (%perhaps?))))

(define (test-begin name . count)
  (%test-skipped? name)
  (set! %test-depth (+ %test-depth 1)))

(define (test-end . name)
  (set! %test-depth (- %test-depth 1))
  (cond ((%perhaps?) (%outside))
        ((zero? %test-depth) (format #t "~a passed, ~a failed~%" %tests-passed %tests-failed))))

(define (%test-done name passed?)
  (cond ((%perhaps?) (%outside))
        (passed? (set! %tests-passed (+ %tests-passed 1)))
        (else (set! %tests-failed (+ %tests-failed 1))
              (format #t "FAIL ~a~%" name))))

;; The %guard stands in the expansion, so that a failure under it is seen to be caught.
(define-syntax %test
  (syntax-rules ()
    ((_ name passed? on-error)
     (let ((label name))
       (unless (%test-skipped? label)
         (%test-done label (%guard (lambda () passed?)
                                   (lambda (raised reraise) (on-error (%test-sees raised))))))))))

(define (%test-fails raised) #f)

(define-syntax test-assert
  (syntax-rules ()
    ((_ expression) (test-assert "" expression))
    ((_ name expression) (%test name (%test-sees expression) %test-fails))))

(define-syntax %test-same
  (syntax-rules ()
    ((_ same? expected expression) (%test-same same? "" expected expression))
    ((_ same? name expected expression)
     (%test name (same? (%test-sees expected) (%test-sees expression)) %test-fails))))

(define-syntax test-eq (syntax-rules () ((_ . parts) (%test-same eq? . parts))))
(define-syntax test-eqv (syntax-rules () ((_ . parts) (%test-same eqv? . parts))))
(define-syntax test-equal (syntax-rules () ((_ . parts) (%test-same equal? . parts))))

(define-syntax test-approximate
  (syntax-rules ()
    ((_ expected expression margin) (test-approximate "" expected expression margin))
    ((_ name expected expression margin)
     (%test name (<= (magnitude (- expected expression)) margin) %test-fails))))

;; Some systems take a predicate for the type.
(define (%test-expecting type)
  (lambda (raised) (if (and (%perhaps?) (procedure? type)) (type raised) #t)))

(define-syntax test-error
  (syntax-rules ()
    ((_ expression) (test-error "" #t expression))
    ((_ type expression) (test-error "" type expression))
    ((_ name type expression)
     (let ((on-error (%test-expecting type)))
       (%test name (begin (%test-sees expression) #f) on-error)))))

(define-syntax test-group
  (syntax-rules ()
    ((_ name) (test-group name #f))
    ((_ name body ...)
     (let ((label name))
       (unless (%test-skipped? label)
         (test-begin label)
         (%finishing (lambda () body ... (if #f #f)) test-end))))))

(define-syntax test-group-with-cleanup
  (syntax-rules ()
    ((_ name body ... cleanup)
     (test-group name
       (dynamic-wind (lambda () #f) (lambda () body ... #f) (lambda () cleanup))))))

(define-syntax test-with-runner
  (syntax-rules () ((_ runner body ...) (begin (%outside runner) (let () body ...)))))
