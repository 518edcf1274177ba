;;; Gauche.

(define-syntax gauche:^x
  (lambda (form)
    (syntax-case form ()
      ((keyword body ...)
       (let ((spelling (symbol->string (syntax->datum #'keyword))))
         (with-syntax ((parameter (%name-beside #'keyword (string-take-right spelling 1))))
           #'(lambda (parameter) body ...)))))))

(define-syntax gauche:$
  (syntax-rules (gauche:$ gauche:$*)
    ((_ part ... gauche:$) (lambda (argument) (%gauche:chain () part ... argument)))
    ((_ part ... gauche:$*) (lambda arguments (%gauche:chain () part ... gauche:$* values arguments)))
    ((_ part ...) (%gauche:chain () part ...))))

;; Collects the parts of one call, up to the marker that starts its last operand.
(define-syntax %gauche:chain
  (syntax-rules (gauche:$ gauche:$*)
    ((_ (seen ...)) (seen ...))
    ((_ (seen ...) gauche:$ part ...) (seen ... (%gauche:chain () part ...)))
    ((_ (seen ...) gauche:$* part ...) (apply seen ... (%gauche:chain () part ...)))
    ((_ (seen ...) next part ...) (%gauche:chain (seen ... next) part ...))))

(define-syntax gauche:let1
  (syntax-rules () ((_ variable init body ...) (let ((variable init)) body ...))))

(define-syntax gauche:rlet1
  (syntax-rules () ((_ variable init body ...) (let ((variable init)) body ... variable))))

(define-syntax gauche:if-let1
  (syntax-rules () ((_ variable test arm ...) (let ((variable test)) (if variable arm ...)))))

(define-syntax gauche:and-let1
  (syntax-rules () ((_ variable test body ...) (let ((variable test)) (and variable (let () body ...))))))

(define-syntax gauche:let/cc
  (syntax-rules () ((_ variable body ...) (call-with-current-continuation (lambda (variable) body ...)))))

(define-syntax gauche:rec (syntax-rules () ((_ . parts) (%rec . parts))))
(define-syntax gauche:begin0 (syntax-rules () ((_ . parts) (%begin0 . parts))))

(define-syntax gauche:ecase
  (syntax-rules (else)
    ((_ key clause ... (else body ...)) (case key clause ... (else body ...)))
    ((_ key clause ...) (case key clause ... (else (error "ecase: no clause applies"))))))

;; The marker `@` is not bound in Gauche, so it is told by its spelling.
(define-syntax gauche:cond-list
  (lambda (form)
    (define (is-splice? part) (eq? (syntax->datum part) '@))
    (define (elements clause)
      (syntax-case clause (=>)
        ((test) #'(cond (test => list) (else '())))
        ((test => marker proc) (is-splice? #'marker) #'(cond (test => proc) (else '())))
        ((test => proc) #'(cond (test => (lambda (value) (list (proc value)))) (else '())))
        ((test marker body ...) (is-splice? #'marker) #'(if test (begin body ...) '()))
        ((test body ...) #'(if test (list (begin body ...)) '()))))
    (syntax-case form ()
      ((_ clause ...) (with-syntax (((part ...) (map elements #'(clause ...)))) #'(append part ...))))))

(define-syntax gauche:dolist
  (syntax-rules ()
    ((_ (items) body ...) (gauche:dolist (item items) body ...))
    ((_ (variable items) body ...) (gauche:dolist (variable items (if #f #f)) body ...))
    ((_ (variable items result) body ...)
     (let loop ((rest items))
       (if (null? rest)
           (let ((variable '())) result)
           (begin (let ((variable (car rest))) body ... #f) (loop (cdr rest))))))))

(define-syntax gauche:dotimes
  (syntax-rules ()
    ((_ (count) body ...) (gauche:dotimes (index count) body ...))
    ((_ (variable count) body ...) (gauche:dotimes (variable count (if #f #f)) body ...))
    ((_ (variable count result) body ...)
     (let ((limit count))
       (let loop ((variable 0))
         (if (< variable limit) (begin (let () body ... #f) (loop (+ variable 1))) result))))))

(define-syntax gauche:while
  (syntax-rules (=>)
    ((_ test => variable body ...) (gauche:while test values => variable body ...))
    ((_ test guard => variable body ...)
     (let loop ()
       (let ((variable test)) (when (guard variable) (let () body ... #f) (loop)))))
    ((_ test body ...) (let loop () (when test (let () body ... #f) (loop))))))

(define-syntax gauche:until
  (syntax-rules (=>)
    ((_ test => variable body ...) (gauche:until test values => variable body ...))
    ((_ test guard => variable body ...)
     (let loop ()
       (let ((variable test)) (unless (guard variable) (let () body ... #f) (loop)))))
    ((_ test body ...) (let loop () (unless test (let () body ... #f) (loop))))))

;; A place is a variable, or a call whose operands are evaluated once.
(define-syntax gauche:update!
  (syntax-rules ()
    ((_ "named" (getter (name operand) ...) () proc)
     (let ((name operand) ...) (set! (getter name ...) (proc (getter name ...)))))
    ((_ "named" (named ...) (operand more ...) proc)
     (gauche:update! "named" (named ... (name operand)) (more ...) proc))
    ((_ (getter operand ...) proc) (gauche:update! "named" (getter) (operand ...) proc))
    ((_ variable proc) (set! variable (proc variable)))))

(define-syntax gauche:push!
  (syntax-rules ()
    ((_ (getter . operands) item) (gauche:update! (getter . operands) (lambda (items) (cons item items))))
    ((_ variable item) (set! variable (cons item variable)))))

(define-syntax gauche:pop!
  (syntax-rules ()
    ((_ (getter . operands) more ...) (%unmodelled (getter . operands) more ...))
    ((_ variable) (let ((items variable)) (set! variable (cdr items)) (car items)))
    ((_ variable fallback) (if (pair? variable) (gauche:pop! variable) fallback))))

(define-syntax gauche:inc!
  (syntax-rules ()
    ((_ place) (gauche:inc! place 1))
    ((_ (getter . operands) amount) (gauche:update! (getter . operands) (lambda (old) (+ old amount))))
    ((_ variable amount) (set! variable (+ variable amount)))))

(define-syntax gauche:dec!
  (syntax-rules ()
    ((_ place) (gauche:inc! place -1))
    ((_ place amount) (gauche:inc! place (- amount)))))

(define-syntax gauche:values->list
  (syntax-rules () ((_ expression) (call-with-values (lambda () expression) list))))

(define-syntax gauche:values-ref
  (syntax-rules ()
    ((_ expression index) (list-ref (gauche:values->list expression) index))
    ((_ expression index ...)
     (let ((results (gauche:values->list expression))) (values (list-ref results index) ...)))))

;; An argument that is the undefined value counts as left out.
(define-syntax %gauche:given-or
  (syntax-rules ()
    ((_ given default)
     (let ((rest given))
       (if (and (pair? rest) (not (and (%perhaps?) (gauche:undefined? (car rest))))) (car rest) default)))))

(define-syntax gauche:get-optional
  (syntax-rules () ((_ arguments default) (%gauche:given-or arguments default))))

(define-syntax gauche:let-optionals*
  (syntax-rules ()
    ((_ arguments () body ...) (let ((ignored arguments)) body ...))
    ((_ arguments ((variable default) . more) body ...)
     (let* ((given arguments) (variable (%gauche:given-or given default)))
       (gauche:let-optionals* (if (pair? given) (cdr given) '()) more body ...)))
    ((_ arguments (variable . more) body ...)
     (gauche:let-optionals* arguments ((variable (if #f #f)) . more) body ...))
    ((_ arguments rest body ...) (let ((rest arguments)) body ...))))

(define-syntax gauche:let-keywords (syntax-rules () ((_ . parts) (%gauche:let-keywords let . parts))))
(define-syntax gauche:let-keywords* (syntax-rules () ((_ . parts) (%gauche:let-keywords let* . parts))))

;; A variable after the dot gets the other keywords and values, which only the system sorts out.
(define-syntax %gauche:let-keywords
  (lambda (form)
    (define (in-full binding)
      (syntax-case binding ()
        ((variable keyword default) binding)
        ((variable default) (list #'variable (%name-beside #'variable ":" #'variable) #'default))
        (variable (in-full #'(variable (if #f #f))))))
    (syntax-case form ()
      ((_ binder arguments (binding ... . rest) body ...)
       (with-syntax ((((variable keyword default) ...) (map in-full #'(binding ...)))
                     ((others ...) (if (identifier? #'rest) #'((rest (%outside given))) '())))
         #'(let ((given arguments))
             (binder ((variable (%gauche:given-or (%gauche:after 'keyword given) default)) ... others ...)
               body ...)))))))

(define (%gauche:after keyword options)
  (let ((tail (%keyword-tail keyword options))) (if tail (cdr tail) '())))

(define-syntax gauche:unwind-protect
  (syntax-rules ()
    ((_ expression cleanup ...)
     (dynamic-wind (lambda () #f) (lambda () expression) (lambda () cleanup ... #f)))))

(define-syntax gauche:assume
  (syntax-rules () ((_ test message ...) (or test (error "an assumption is false" message ...)))))

(define-syntax gauche:assume-type
  (syntax-rules () ((_ expression type message ...) (let ((value expression)) value))))

;; The values reach methods of `x->string`, which the program may have.
(define-syntax gauche:string-interpolation
  (syntax-rules () ((_ expression ...) (string-append (gauche:x->string expression) ...))))

(define-syntax gauche:quasirename
  (lambda (form)
    (define (is-marked? part name)
      (syntax-case part () ((head operand) (eq? (syntax->datum #'head) name)) (_ #f)))
    (define (operand-of part) (syntax-case part () ((head operand) #'operand)))
    ;; The code that builds a part of the template.
    (define (build part)
      (syntax-case part ()
        (_ (is-marked? part 'unquote) (operand-of part))
        ;; Levels of quotation are not counted.
        (_ (is-marked? part 'quasiquote) (%not-followed))
        ((first . rest)
         (is-marked? #'first 'unquote-splicing)
         (list #'append (operand-of #'first) (build #'rest)))
        ((first . rest) (list #'cons (build #'first) (build #'rest)))
        (#(item ...) (list #'list->vector (build #'(item ...))))
        (name (and (identifier? #'name) (not (%gauche:marker? #'name))) #'(rename 'name))
        (datum #''datum)))
    (syntax-case form ()
      ((_ renamer template)
       (with-syntax ((code (build (if (is-marked? #'template 'quasiquote) (operand-of #'template) #'template))))
         #'(let ((rename renamer)) code))))))

;; A submatch is a string, or #f if its group took no part.
(define (%gauche:submatch match) (and (%perhaps?) (gauche:x->string match)))

(define-syntax gauche:rxmatch-let
  (syntax-rules ()
    ((_ match () body ...) (let ((found match)) body ...))
    ((_ match (#f . more) body ...) (gauche:rxmatch-let match more body ...))
    ((_ match (variable . more) body ...)
     (let* ((found match) (variable (%gauche:submatch found))) (gauche:rxmatch-let found more body ...)))))

(define-syntax gauche:rxmatch-if
  (syntax-rules ()
    ((_ match variables consequent alternative)
     (let ((found match)) (if found (gauche:rxmatch-let found variables consequent) alternative)))))

(define-syntax gauche:rxmatch-cond
  (syntax-rules (else test)
    ((_) #f)
    ((_ (else body ...)) (begin body ...))
    ((_ (test . clause) more ...) (cond clause (else (gauche:rxmatch-cond more ...))))
    ((_ (match variables body ...) more ...)
     (gauche:rxmatch-if match variables (let () body ...) (gauche:rxmatch-cond more ...)))))

(define-syntax gauche:rxmatch-case
  (syntax-rules () ((_ string clause ...) (let ((subject string)) (%gauche:rxmatch-case subject clause ...)))))

(define-syntax %gauche:rxmatch-case
  (syntax-rules (else test =>)
    ((_ subject) #f)
    ((_ subject (else => proc)) (proc subject))
    ((_ subject (else body ...)) (begin body ...))
    ((_ subject (test proc . rest) more ...)
     (cond ((proc subject) . rest) (else (%gauche:rxmatch-case subject more ...))))
    ((_ subject (regexp variables body ...) more ...)
     (gauche:rxmatch-if (%outside regexp subject) variables
                        (let () body ...)
                        (%gauche:rxmatch-case subject more ...)))))

;; Classes and their instances are the system's.
(define-syntax gauche:define-condition-type
  (syntax-rules ()
    ((_ name parent #f) (define name (%outside parent)))
    ((_ name parent predicate)
     (begin (gauche:define-condition-type name parent #f)
            (define (predicate obj) (if (%outside obj) #t #f))))
    ((_ name parent predicate (field accessor) . more)
     (begin (gauche:define-condition-type name parent predicate . more)
            (define (accessor obj) (%outside obj))))
    ((_ name parent predicate field . more) (gauche:define-condition-type name parent predicate . more))))

(define-syntax gauche:condition
  (syntax-rules () ((_ (type (field value) ...) ...) (%outside (list type value ...) ...))))

(define-syntax gauche:set!-values
  (lambda (form)
    (syntax-case form ()
      ((_ (variable ...) expression)
       (with-syntax (((value ...) (generate-temporaries #'(variable ...))))
         #'(receive (value ...) expression (set! variable value) ... (if #f #f))))
      ((_ . parts) #'(%unmodelled . parts)))))

(define-syntax gauche:get-keyword*
  (syntax-rules ()
    ((_ keyword options) (gauche:get-keyword keyword options))
    ((_ keyword options fallback)
     (let ((tail (%keyword-tail keyword options))) (if tail (cadr tail) fallback)))))

(define-syntax gauche:typecase
  (syntax-rules (else)
    ((_ expression (type body ...) ... (else last ...))
     (let ((value expression)) (cond ((%outside value type) body ... ) ... (else last ...))))
    ((_ expression clause ...) (gauche:typecase expression clause ... (else (if #f #f))))))

(define-syntax gauche:etypecase
  (syntax-rules (else)
    ((_ expression clause ... (else last ...)) (gauche:typecase expression clause ... (else last ...)))
    ((_ expression clause ...) (gauche:typecase expression clause ... (else (error "etypecase: no clause applies"))))))

(define-syntax gauche:do-plist
  (syntax-rules ()
    ((_ (names items) body ...) (gauche:do-plist (names items (error "do-plist: a key has no value")) body ...))
    ((_ ((key value) items default) body ...)
     (let loop ((rest items))
       (when (pair? rest)
         (let ((key (car rest)) (value (if (pair? (cdr rest)) (cadr rest) default))) body ... #f)
         (when (pair? (cdr rest)) (loop (cddr rest))))))))

;; The transformer has to give code that does what the procedure does.
(define-syntax gauche:define-hybrid-syntax
  (syntax-rules ()
    ((_ name expression transformer) (begin (define name expression) (%outside transformer)))))

(define-syntax gauche:define-in-module
  (syntax-rules ()
    ((_ module ((name . formals) . more) body ...) (%unmodelled body ...))
    ((_ module (name . formals) body ...) (%outside (lambda formals body ...)))
    ((_ module name expression) (%outside expression))))

;; Whatever touches the pair's rest runs the second expression.
(define-syntax gauche:lcons (syntax-rules () ((_ first rest) (%outside first (lambda () rest)))))

(define-syntax gauche:check-arg
  (syntax-rules ()
    ((_ predicate expression)
     (let ((value expression)) (unless (predicate value) (error "a bad type of argument:" value))))))

(define-syntax gauche:time (syntax-rules () ((_ expression ...) (let () expression ...))))

(define-syntax gauche:test*
  (syntax-rules ()
    ((_ name expected expression check ...)
     (%test name (%outside expected expression check ...) %outside))))

;; These two become the forms of GOOPS, whose options are keywords of their own kind.
(define-syntax gauche:define-class
  (lambda (form)
    (define (as-goops options)
      (syntax-case options ()
        (() '())
        ((keyword value . more)
         (%gauche:marker? #'keyword)
         (let ((name (string-drop (symbol->string (syntax->datum #'keyword)) 1)))
           (cons* (symbol->keyword (string->symbol name)) #'value (as-goops #'more))))
        (_ (%not-followed))))
    (define (slot-as-goops slot)
      (syntax-case slot () ((name . options) (cons #'name (as-goops #'options))) (name #'name)))
    (syntax-case form ()
      ((_ name superclasses (slot ...) . options)
       (with-syntax (((slot ...) (map slot-as-goops #'(slot ...))) ((option ...) (as-goops #'options)))
         #'(define-class name superclasses slot ... option ...))))))

(define-syntax gauche:define-method
  (lambda (form)
    (syntax-case form ()
      ((_ name qualifier . more) (%gauche:marker? #'qualifier) #'(gauche:define-method name . more))
      ((_ name formals body ...)
       (let loop ((required '()) (formals #'formals))
         (with-syntax (((parameter ...) (reverse required)) (others formals))
           (syntax-case formals ()
             ((first . more)
              (if (%gauche:marker? #'first)
                  #'(define-method (name parameter ... . rest) (apply (lambda others body ...) rest))
                  (loop (cons #'first required) #'more)))
             (_ #'(define-method (name parameter ... . others) (if #f #f) body ...)))))))))

;; For transformers: whether a form is a keyword, such as `:optional`.
(define (%gauche:marker? part)
  (let ((datum (syntax->datum part)))
    (and (symbol? datum) (string-prefix? ":" (symbol->string datum)))))

(define gauche:vector-ref
  (case-lambda
    ((items index) (vector-ref items index))
    ((items index fallback) (if (< -1 index (vector-length items)) (vector-ref items index) fallback))))

(define gauche:list-ref
  (case-lambda
    ((items index) (list-ref items index))
    ((items index fallback) (if (< -1 index (length items)) (list-ref items index) fallback))))

(define gauche:list-tail
  (case-lambda
    ((items count) (list-tail items count))
    ((items count fallback) (if (<= 0 count (length items)) (list-tail items count) fallback))))

(define gauche:reverse
  (case-lambda ((items) (reverse items)) ((items tail) (append-reverse items tail))))

;; An option such as `:if-does-not-exist #f` puts #f in place of the port.
(define (%gauche:may-lack-port? options) (and (pair? options) (%perhaps?)))

(define (gauche:call-with-input-file filename proc . options)
  (if (%gauche:may-lack-port? options) (proc #f) (call-with-input-file filename proc)))

(define (gauche:call-with-output-file filename proc . options)
  (if (%gauche:may-lack-port? options) (proc #f) (call-with-output-file filename proc)))

(define (gauche:with-input-from-file filename thunk . options)
  (and (not (%gauche:may-lack-port? options)) (with-input-from-file filename thunk)))

(define (gauche:with-output-to-file filename thunk . options)
  (and (not (%gauche:may-lack-port? options)) (with-output-to-file filename thunk)))

(define (gauche:get-keyword keyword options . fallback)
  (let ((tail (%keyword-tail keyword options)))
    (cond (tail (cadr tail))
          ((pair? fallback) (car fallback))
          (else (error "get-keyword: no such keyword:" keyword)))))

;; A condition type and its slots may come before the template.
(define (gauche:errorf first . others)
  (if (string? first) (error (apply format #f first others)) (apply error first others)))

(define (gauche:print . objects) (for-each display objects) (newline))

(define (gauche:ref obj key . more)
  (cond ((%gauche:table? obj) (apply gauche:hash-table-get obj key more))
        ((not (exact-integer? key)) (%outside obj key more))
        ((vector? obj) (apply gauche:vector-ref obj key more))
        ((pair? obj) (apply gauche:list-ref obj key more))
        (else (%outside obj key more))))

(define gauche:~
  (case-lambda
    ((obj key) (gauche:ref obj key))
    ((obj key . keys) (fold (lambda (key obj) (gauche:ref obj key)) (gauche:ref obj key) keys))))

(define (%gauche:value-or entry default) (if entry (cdr entry) (and (pair? default) (car default))))
(define (gauche:assq-ref alist key . default) (%gauche:value-or (assq key alist) default))
(define (gauche:assv-ref alist key . default) (%gauche:value-or (assv key alist) default))

(define gauche:assoc-ref
  (case-lambda
    ((alist key default same?) (%gauche:value-or (assoc key alist same?) (list default)))
    ((alist key . default) (%gauche:value-or (assoc key alist) default))))

;; The default order, and a comparator's, are the system's.
(define (gauche:sort items . options)
  (if (and (pair? options) (procedure? (car options)))
      (%sort (%by-key (car options) (cdr options)) items)
      (%outside items options)))

(define (gauche:intersperse separator items)
  (if (null? items) '() (cdr (append-map (lambda (item) (list separator item)) items))))

(define (gauche:pa$ proc . early) (lambda late (apply proc (append early late))))
(define (gauche:compose . procs) (if (null? procs) values (apply compose procs)))

(define (gauche:make-hash-table . options)
  (let ((comparator (if (pair? options) (car options) 'eq?)))
    (case comparator
      ((eq?) (make-eq-hashtable))
      ((eqv?) (make-eqv-hashtable))
      ((equal? string=?) (%make-table #f))
      (else (%table-using comparator #f)))))

(define gauche:hash-table-get
  (case-lambda
    ((table key) (hash-table-ref table key))
    ((table key default) (hash-table-ref/default table key default))))

(define (gauche:hash-table-delete! table key)
  (let ((was-there (hash-table-exists? table key)))
    (hash-table-delete! table key)
    was-there))

(define (gauche:hash-table-update! table key proc . default)
  (let ((value (proc (apply gauche:hash-table-get table key default))))
    (hashtable-set! table key value)
    (if (%perhaps?) value)))

(define (gauche:hash-table-push! table key obj)
  (hashtable-set! table key (cons obj (hash-table-ref/default table key '()))))

(define-syntax gauche:match-let1
  (syntax-rules () ((_ pattern init body ...) (match-let ((pattern init)) body ...))))
