;;; Gambit.

;; A field is `name`, `(name attribute ...)` or `(name getter [setter] attribute ...)`. Options and
;; attributes are keywords, some with a value.
(define-syntax gambit:define-type
  (lambda (form)
    (define (word part) (syntax->datum part))
    (define (is-keyword? part) (and (keyword? (word part)) (not (symbol? (word part)))))
    (define with-value '(#:id #:constructor #:predicate #:copier #:extender #:init))
    (define plain '(#:opaque #:macros #:read-only #:read-write #:printable #:unprintable
                    #:equality-test #:equality-skip #:functional-setter #:no-functional-setter))
    ;; Calls `next` with the parts that are not options, and a list of (option . value).
    (define (split parts next)
      (cond ((null? parts) (next '() '()))
            ((not (is-keyword? (car parts)))
             (split (cdr parts) (lambda (others options) (next (cons (car parts) others) options))))
            ((memq (word (car parts)) plain) (split (cdr parts) next))
            ((memq (word (car parts)) with-value)
             (split (cddr parts)
                    (lambda (others options) (next others (acons (word (car parts)) (cadr parts) options)))))
            (else (%not-followed))))
    (syntax-case form ()
      ((_ name part ...)
       (split
        #'(part ...)
        (lambda (fields options)
          (define (chosen option default hidden)
            (let ((given (assq option options)))
              (cond ((not given) default)
                    ((identifier? (cdr given)) (cdr given))
                    ((word (cdr given)) (%not-followed))
                    (else hidden))))
          ;; (field getter setter), with the initial value after them if it has one.
          (define (describe field)
            (split (syntax-case field () ((item ...) #'(item ...)) (item (list #'item)))
                   (lambda (names attributes)
                     (define (implied suffix) (%name-beside #'name #'name "-" (car names) suffix))
                     (unless (every identifier? names) (%not-followed))
                     (append (case (length names)
                               ((1) (list (car names) (implied "") (implied "-set!")))
                               ((2) (append names (generate-temporaries '(setter))))
                               ((3) names)
                               (else (%not-followed)))
                             (map cdr (filter (lambda (entry) (eq? (car entry) '#:init)) attributes))))))
          (let ((described (map describe fields)))
            (with-syntax ((((field get set init ...) ...) described)
                          ((given ...) (map car (filter (lambda (entry) (= (length entry) 3)) described)))
                          ((value ...) (map (lambda (entry) (if (= (length entry) 3) (car entry) (last entry)))
                                            described))
                          (type (%name-beside #'name "##type-" #'name))
                          (make (chosen '#:constructor (%name-beside #'name "make-" #'name) #'hidden-make))
                          (test (chosen '#:predicate (%name-beside #'name #'name "?") #'hidden-test))
                          (copy (chosen '#:copier (%name-beside #'name #'name "-copy") #'hidden-copy)))
              (if (= (length #'(given ...)) (length described))
                  #'(begin
                      (define-record-type type (make field ...) test (field get set) ...)
                      (define (copy record) (make (get record) ...)))
                  #'(begin
                      (define-record-type type (make-whole field ...) test (field get set) ...)
                      (define (make given ...) (make-whole value ...))
                      (define (copy record) (make-whole (get record) ...))))))))))))

(define-syntax gambit:c-lambda (syntax-rules () ((_ . description) (%outside))))
(define-syntax gambit:this-source-file (syntax-rules () ((_) (%unknown))))

(define (gambit:error message . irritants) (raise-continuable (%make-error message irritants)))
(define (gambit:with-exception-handler handler thunk) (%with-resuming-handler handler thunk))

(define (gambit:with-exception-catcher handler thunk)
  (%guard thunk (lambda (condition reraise) (handler condition))))

;; A table that has a value for absent keys is not followed.
(define (gambit:make-table . options)
  (cond ((null? options) (%make-table #f))
        ((%keyword-tail '#:init options) (%outside options))
        (else (%table-using (%keyword-ref options '#:test (lambda () equal?))
                            (%keyword-ref options '#:hash (lambda () #f))))))

;; The first pair for a key is the one that stays.
(define (gambit:list->table alist . options)
  (%table-with (apply gambit:make-table options) (reverse alist)))

(define gambit:table-ref
  (case-lambda
    ((table key) (hash-table-ref table key))
    ((table key default) (hash-table-ref/default table key default))))

(define gambit:table-set!
  (case-lambda
    ((table key) (hash-table-delete! table key))
    ((table key value) (hashtable-set! table key value))))

(define (gambit:table-for-each proc table) (hash-for-each proc table))
(define (gambit:table-search proc table) (hash-table-find proc table (lambda () #f)))

(define (gambit:call-with-current-continuation proc . arguments)
  (call-with-current-continuation (lambda (return) (apply proc return arguments))))

(define gambit:write
  (case-lambda
    ((obj) (write obj))
    ((obj port) (%escape obj) (write obj port))))
