;;; MIT Scheme.

;; The options that change names and constructors are followed. Those that change what an instance
;; is, such as `type`, are not.
(define-syntax mit:define-structure
  (lambda (form)
    (define (head part) (syntax-case part () ((first . rest) #'first) (word #'word)))
    (define (operands part) (syntax-case part () ((first rest ...) #'(rest ...)) (word '())))
    (define (is? word) (lambda (option) (eq? (syntax->datum (head option)) word)))
    (define (is-followed? option)
      (memq (syntax->datum (head option))
            '(conc-name constructor copier predicate print-procedure safe-accessors)))
    (syntax-case form ()
      ((_ (name option ...) slot ...)
       (let* ((options #'(option ...))
              (fields (map head #'(slot ...)))
              (copier (find (is? 'copier) options)))
         (define (operand-of word default)
           (let ((option (find (is? word) options)))
             (if (and option (pair? (operands option))) (car (operands option)) default)))
         (define (named-or-hidden given hidden) (if (syntax->datum given) given hidden))
         (define (default-of slot) (if (null? (operands slot)) #'(if #f #f) (car (operands slot))))
         (define (constructor-definition option)
           (with-syntax (((field ...) fields) (make (%name-beside #'name "make-" #'name)))
             (syntax-case (operands option) ()
               (() #'(define (make field ...) (make-whole field ...)))
               ((make) #'(define (make field ...) (make-whole field ...)))
               ((make (given ...))
                (every (lambda (word) (memq word (syntax->datum fields))) (syntax->datum #'(given ...)))
                (with-syntax (((value ...)
                               (map (lambda (slot)
                                      (if (memq (syntax->datum (head slot)) (syntax->datum #'(given ...)))
                                          (head slot)
                                          (default-of slot)))
                                    #'(slot ...))))
                  #'(define (make given ...) (make-whole value ...))))
               (_ (%not-followed)))))
         (unless (every is-followed? options) (%not-followed))
         (let ((prefix (named-or-hidden (operand-of 'conc-name (%name-beside #'name #'name "-")) ""))
               (constructors (filter (is? 'constructor) options)))
           (with-syntax ((type (%name-beside #'name "rtd:" #'name))
                         (test (named-or-hidden (operand-of 'predicate (%name-beside #'name #'name "?"))
                                                #'hidden-test))
                         (copy (named-or-hidden (and copier (operand-of 'copier (%name-beside #'name "copy-" #'name)))
                                                #'hidden-copy))
                         ((field ...) fields)
                         ((get ...) (%names-beside #'name (list prefix) fields ""))
                         ((set ...) (%names-beside #'name (list "set-" prefix) fields "!"))
                         ((constructor ...)
                          (map constructor-definition (if (null? constructors) (list #'default) constructors)))
                         ((printer ...) (append-map operands (filter (is? 'print-procedure) options))))
             #'(begin
                 (define-record-type type (make-whole field ...) test (field get set) ...)
                 (define (copy structure) (make-whole (get structure) ...))
                 constructor ...
                 (%outside type printer) ...)))))
      ((_ name slot ...) #'(define-structure name slot ...)))))

;; The system takes a bundle apart by other means than a call. Unknown code that is given one can
;; reach the last clause, and so all of the values.
(define-syntax mit:bundle
  (syntax-rules ()
    ((_ predicate name ...)
     (let ((type predicate))
       (lambda (operator . operands)
         (case operator
           ((name) (apply name operands))
           ...
           (else (%outside type name ...))))))))

(define-syntax mit:begin0 (syntax-rules () ((_ . parts) (%begin0 . parts))))

(define-syntax mit:cons-stream*
  (syntax-rules ()
    ((_ head tail) (cons-stream head tail))
    ((_ head more ...) (cons-stream head (mit:cons-stream* more ...)))))

(define-syntax mit:let*-syntax
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ (binding more ...) body ...) (let-syntax (binding) (mit:let*-syntax (more ...) body ...)))))

(define-syntax mit:local-declare (syntax-rules () ((_ declarations body ...) (let () body ...))))

(define (mit:reduce-left proc default items)
  (if (pair? items) (fold-left proc (car items) (cdr items)) default))

(define (mit:make-initialized-list count proc) (list-tabulate count proc))
(define (mit:find-map proc items . others) (apply any proc items others))
(define (mit:list-of-type? obj pred) (and (list? obj) (every pred obj) #t))
(define (mit:del-assq key alist) (alist-delete key alist eq?))
(define (mit:del-assv key alist) (alist-delete key alist eqv?))
(define (mit:del-assoc key alist) (alist-delete key alist))
(define (mit:del-assq! key alist) (alist-delete! key alist eq?))
(define (mit:del-assv! key alist) (alist-delete! key alist eqv?))
(define (mit:del-assoc! key alist) (alist-delete! key alist))
(define (mit:sort items less? . key) (%sort (%by-key less? key) items))
(define (mit:sort! items less? . key) (%sort! (%by-key less? key) items))
(define (mit:vector-first items) (vector-ref items 0))
(define (mit:vector-second items) (vector-ref items 1))
(define (mit:vector-head items end) (vector-copy items 0 end))

(define (mit:stream-append . streams)
  (let loop ((front '()) (streams streams))
    (cond ((pair? front) (cons-stream (car front) (loop (mit:stream-cdr front) streams)))
          ((pair? streams) (loop (car streams) (cdr streams)))
          (else '()))))

(define (mit:stream-length items) (length (mit:stream->list items)))

;; The system can list the keys.
(define (mit:2d-put! key1 key2 value)
  (%escape key1)
  (%escape key2)
  (putprop key1 key2 value))

(define (mit:2d-get key1 key2) (getprop key1 key2))
(define (mit:2d-remove! key1 key2) (remprop key1 key2))
(define (mit:constant-procedure obj) (lambda ignored obj))
(define (mit:error:not-a pred obj . caller) (error "The object is not of the right type:" obj))
(define (mit:error:bad-range-argument . details) (apply error "An argument is out of range:" details))
(define (mit:error:wrong-type-argument . details) (apply error "An argument has the wrong type:" details))
(define (mit:guarantee pred obj . caller) (if (pred obj) obj (mit:error:not-a pred obj)))

(define (mit:guarantee-list-of pred obj . caller)
  (if (mit:list-of-type? obj pred) obj (mit:error:not-a pred obj)))
