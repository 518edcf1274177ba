;;; CHICKEN.

(define-syntax chicken:define-record
  (lambda (form)
    (syntax-case form ()
      ((_ name field ...)
       (every identifier? #'(name field ...))
       (with-syntax ((make (%name-beside #'name "make-" #'name))
                     (test (%name-beside #'name #'name "?"))
                     ((get ...) (%names-beside #'name (list #'name "-") #'(field ...) ""))
                     ((set ...) (%names-beside #'name (list #'name "-") #'(field ...) "-set!")))
         #'(define-record-type name (make field ...) test (field get set) ...)))
      (_ (%not-followed)))))

(define-syntax chicken:define-record-printer
  (syntax-rules ()
    ((_ (type . formals) body ...) (%outside type (lambda formals body ...)))
    ((_ type printer) (%outside type printer))))

(define-syntax chicken:optional
  (syntax-rules ()
    ((_ arguments) (chicken:optional arguments #f))
    ((_ arguments default) (let ((given arguments)) (if (null? given) default (car given))))))

(define-syntax chicken:receive
  (syntax-rules ()
    ((_ expression) (call-with-values (lambda () expression) list))
    ((_ . parts) (receive . parts))))

(define-syntax chicken:rec (syntax-rules () ((_ . parts) (%rec . parts))))

(define-syntax chicken:nth-value
  (syntax-rules () ((_ index expression) (list-ref (chicken:receive expression) index))))

(define-syntax chicken:set!-values
  (syntax-rules ()
    ((_ "named" ((variable value) ...) () expression)
     (receive (value ...) expression (set! variable value) ... (if #f #f)))
    ((_ "named" (named ...) (variable more ...) expression)
     (chicken:set!-values "named" (named ... (variable value)) (more ...) expression))
    ((_ (variable ...) expression) (chicken:set!-values "named" () (variable ...) expression))
    ((_ . parts) (%unmodelled . parts))))

(define-syntax chicken:: (syntax-rules () ((_ . declaration) (declare))))
(define-syntax chicken:the (syntax-rules () ((_ type expression) expression)))
(define-syntax chicken:assume (syntax-rules () ((_ types body ...) (let () body ...))))
(define-syntax chicken:foreign-lambda (syntax-rules () ((_ . description) (%outside))))

(define-syntax chicken:handle-exceptions
  (syntax-rules ()
    ((_ variable handler body ...) (%guard (lambda () body ...) (lambda (variable reraise) handler)))))

(define-syntax chicken:condition-case
  (syntax-rules ()
    ((_ expression clause ...)
     (%guard (lambda () expression)
             (lambda (condition reraise) (%chicken:choose condition clause ...))))))

(define-syntax %chicken:choose
  (syntax-rules (else)
    ((_ condition) (raise-continuable condition))
    ((_ condition (else body ...) more ...) (let () (if #f #f) body ...))
    ((_ condition (() body ...) more ...) (let () (if #f #f) body ...))
    ((_ condition ((kind ...) body ...) more ...)
     (if (%chicken:has-kinds? condition '(kind ...))
         (let () (if #f #f) body ...)
         (%chicken:choose condition more ...)))
    ((_ condition (variable kinds body ...) more ...)
     (%chicken:choose condition (kinds (let ((variable condition)) (if #f #f) body ...)) more ...))))

(define (chicken:print* . objects) (for-each display objects))
(define (chicken:print . objects) (for-each display objects) (newline))

(define (%chicken:entry key alist same?)
  (if (pair? same?) (assoc key alist (car same?)) (assv key alist)))

(define (chicken:alist-ref key alist . options)
  (let ((entry (%chicken:entry key alist options)))
    (cond (entry (cdr entry))
          (else (and (pair? options) (pair? (cdr options)) (cadr options))))))

(define (chicken:alist-update key value alist . same?)
  (let ((entry (%chicken:entry key alist same?)))
    (let loop ((alist alist))
      (cond ((null? alist) (list (cons key value)))
            ((eq? (car alist) entry) (cons (cons key value) (cdr alist)))
            (else (cons (car alist) (loop (cdr alist))))))))

(define (chicken:alist-update! key value alist . same?)
  (%alist-set! (%chicken:entry key alist same?) alist key value))

(define (chicken:rassoc obj alist . same?)
  (find (lambda (entry) ((if (pair? same?) (car same?) eqv?) obj (cdr entry))) alist))

(define (chicken:flatten . trees)
  (let loop ((trees trees) (rest '()))
    (cond ((null? trees) rest)
          ((list? (car trees)) (loop (car trees) (loop (cdr trees) rest)))
          (else (cons (car trees) (loop (cdr trees) rest))))))

(define (chicken:intersperse items separator)
  (if (and (pair? items) (pair? (cdr items)))
      (cons* (car items) separator (chicken:intersperse (cdr items) separator))
      items))

(define (chicken:foldl proc init items) (fold-left proc init items))
(define (chicken:foldr proc init items) (fold-right proc init items))
(define (chicken:compose . procs) (if (null? procs) values (apply compose procs)))
(define (chicken:o . procs) (lambda (obj) (fold-right (lambda (proc obj) (proc obj)) obj procs)))
(define (chicken:flip proc) (lambda (left right) (proc right left)))
(define (chicken:conjoin . preds) (lambda (obj) (and (every (lambda (pred) (pred obj)) preds) #t)))
(define (chicken:disjoin . preds) (lambda (obj) (any (lambda (pred) (pred obj)) preds)))
(define (chicken:list-of? pred) (lambda (obj) (and (list? obj) (every pred obj) #t)))

(define (chicken:vector-copy! from to . count) (apply %copy-start! from to count))

(define (chicken:get-keyword keyword options . thunk)
  (let ((tail (%keyword-tail keyword options)))
    (if tail (cadr tail) (and (pair? thunk) (car thunk) ((car thunk))))))

(define (chicken:put! symbol key value) (putprop symbol key value) value)

(define (chicken:port-for-each proc next)
  (do ((item (next) (next))) ((eof-object? item)) (proc item)))

(define (chicken:port-map proc next)
  (let loop ((results '()))
    (let ((item (next)))
      (if (eof-object? item) (reverse results) (loop (cons (proc item) results))))))

(define (chicken:->string obj) (call-with-output-string (lambda (port) (display obj port))))
(define (chicken:conc . objects) (apply string-append (map chicken:->string objects)))

(define (chicken:string-intersperse texts . separator)
  (string-join texts (if (pair? separator) (car separator) " ")))

;; The program can set the procedure that compares the two values.
(define-syntax chicken:test
  (syntax-rules ()
    ((_ expected expression) (chicken:test "" expected expression))
    ((_ name expected expression) (%test name (%outside expected expression) %outside))))

(define-syntax chicken:test-error
  (syntax-rules ()
    ((_ expression) (chicken:test-error "" expression))
    ((_ name expression) (%test name (begin expression #f) (lambda (raised) #t)))))
