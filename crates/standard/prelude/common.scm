;;; What several systems add to the reports.

(define true #t)
(define false #f)
(define nil '())
(define system-global-environment (interaction-environment))
(define user-initial-environment (interaction-environment))
(define (identity obj) obj)
(define (cube z) (* z z z))
(define (make-initialized-vector count proc) (list->vector (list-tabulate count proc)))

(define (call-with-output-string proc)
  (let ((port (open-output-string)))
    (proc port)
    (get-output-string port)))

(define (call-with-input-string text proc) (proc (open-input-string text)))

(define (with-output-to-string thunk)
  (call-with-output-string (lambda (port) (%with-current-port 1 port thunk))))

(define (with-input-from-string text thunk) (%with-current-port 0 (open-input-string text) thunk))

(define (%by-key less? key)
  (if (pair? key) (lambda (left right) (less? ((car key) left) ((car key) right))) less?))

(define (any:sort first second . key)
  (if (procedure? first) (%sort (%by-key first key) second) (%sort (%by-key second key) first)))

(define (any:sort! first second . key)
  (if (procedure? first) (%sort! (%by-key first key) second) (%sort! (%by-key second key) first)))

(define any:reduce
  (case-lambda
    ((proc default items) (reduce proc default items))
    ((proc items) (%outside proc items))))

(define (any:make-promise obj)
  (if (and (procedure? obj) (%perhaps?)) (%outside obj) (make-promise obj)))

;; Walks the parts of a `cut` or a `cute`, collecting parameters, early bindings and the call.
(define-syntax %cut
  (syntax-rules (<> <...>)
    ((_ when (parameter ...) bindings (part ...))
     (let bindings (lambda (parameter ...) (part ...))))
    ((_ when (parameter ...) bindings (part ...) <...>)
     (let bindings (lambda (parameter ... . rest) (apply part ... rest))))
    ((_ when (parameter ...) bindings (part ...) <> more ...)
     (%cut when (parameter ... slot) bindings (part ... slot) more ...))
    ((_ "early" parameters (binding ...) (part ...) expression more ...)
     (%cut "early" parameters (binding ... (value expression)) (part ... value) more ...))
    ((_ "late" parameters bindings (part ...) expression more ...)
     (%cut "late" parameters bindings (part ... expression) more ...))))

(define-syntax cut (syntax-rules () ((_ part ...) (%cut "late" () () () part ...))))
(define-syntax cute (syntax-rules () ((_ part ...) (%cut "early" () () () part ...))))

(define-syntax let-optionals*
  (syntax-rules ()
    ((_ arguments () body ...) (let () body ...))
    ((_ arguments ((variable default) . more) body ...)
     (let* ((given arguments) (variable (if (pair? given) (car given) default)))
       (let-optionals* (if (pair? given) (cdr given) '()) more body ...)))
    ((_ arguments (required . more) body ...)
     (let-optionals* arguments ((required (error "too few arguments")) . more) body ...))
    ((_ arguments rest body ...) (let ((rest arguments)) body ...))))

;; Chez takes any procedure for a parameter, and converts the old value again when it puts it back.
(define-syntax any:parameterize
  (syntax-rules ()
    ((_ "named" ((name value parameter init) ...) () body ...)
     (let ((name parameter) ... (value init) ... (thunk (lambda () body ...)))
       (if (%perhaps?)
           (chez:parameterize ((name value) ...) (thunk))
           (parameterize ((name value) ...) (thunk)))))
    ((_ "named" (named ...) ((parameter init) more ...) body ...)
     (any:parameterize "named" (named ... (name value parameter init)) (more ...) body ...))
    ((_ ((parameter init) ...) first body ...)
     (any:parameterize "named" () ((parameter init) ...) first body ...))
    ((_ . malformed) (parameterize . malformed))))

;; For transformers: an identifier that acts as if written beside `model`. Its name joins the parts,
;; which are strings, symbols and identifiers.
(define (%name-beside model . parts)
  (define (spelling part)
    (let ((datum (syntax->datum part))) (if (symbol? datum) (symbol->string datum) datum)))
  (datum->syntax model (string->symbol (apply string-append (map spelling parts)))))

(define (%names-beside model prefixes names suffix)
  (map (lambda (name) (apply %name-beside model (append prefixes (list name suffix)))) names))

;; For transformers: makes the use unknown code.
(define (%not-followed) (error "it has a part that schemeflow does not follow"))

(define-syntax %begin0
  (syntax-rules ()
    ((_ first expression ...) (%finishing (lambda () first) (lambda () expression ... #f)))))

;; SRFI 31's `rec`, which also has a form for procedures.
(define-syntax %rec
  (syntax-rules ()
    ((_ (name . formals) body ...) (letrec ((name (lambda formals body ...))) name))
    ((_ name expression) (letrec ((name expression)) name))))

;; The tail of a list of keywords and values that starts with this keyword, or #f.
;; Stands in for Gauche's `keyword?` in a transformer.
(define (%macros:keyword? obj)
  (or (keyword? obj) (and (symbol? obj) (string-prefix? ":" (symbol->string obj)))))

(define (%keyword-tail keyword options)
  (and (pair? options)
       (pair? (cdr options))
       (if (eq? (car options) keyword) options (%keyword-tail keyword (cddr options)))))

;; The arguments in front of the marker, after which Racket's keyword arguments are passed.
(define (%before-keywords arguments)
  (cond ((not (memq '#:%keywords arguments)) arguments)
        ((eq? (car arguments) '#:%keywords) '())
        (else (cons (car arguments) (%before-keywords (cdr arguments))))))

;; For a system in which what a handler returns becomes the value of whatever raised, even a standard
;; procedure. The rest of the thunk is not followed from there, so its value is unknown.
(define (%with-resuming-handler handler thunk)
  (%call/cc
   (lambda (return)
     (with-exception-handler
      (lambda (condition)
        (let ((result (handler condition)))
          (if (%perhaps?) (return (%unknown)) result)))
      thunk))))

(define any:call-with-output-string
  (case-lambda
    ((proc) (call-with-output-string proc))
    ((settings proc)
     (call-with-output-string
      (lambda (port)
        (cond ((string? settings) (write-string settings port))
              ((pair? settings) (%outside settings)))
        (proc port))))))

(define any:with-output-to-string
  (case-lambda
    ((thunk) (with-output-to-string thunk))
    ((settings thunk)
     (any:call-with-output-string settings (lambda (port) (with-output-to-port port thunk))))))

;; CHICKEN's way round.
(define (%copy-start! from to . count)
  (vector-copy! to 0 from 0 (if (pair? count) (car count) (min (vector-length from) (vector-length to)))))

(define any:vector-copy!
  (case-lambda
    ((from to) (%copy-start! from to))
    ((to at from) (if (vector? at) (%copy-start! to at from) (vector-copy! to at from)))
    ((to at from start) (vector-copy! to at from start))
    ((to at from start end) (vector-copy! to at from start end))))
