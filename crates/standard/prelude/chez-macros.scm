;;; What transformers run in place of procedures that are unknown code to the analysis.
;;; `%macros:name` stands in for the row of that name.

;; A constructor descriptor holds a type and a maker. Given a procedure that takes all the fields,
;; the maker gives the constructor. With `#f` for a maker, the constructor is that procedure.
(define %constructor-descriptor-type (%record-type 'constructor-descriptor #f '(type maker)))
(define (%constructor-descriptor type maker) (%record %constructor-descriptor-type type maker))
(define (%described-type descriptor) (%record-ref descriptor %constructor-descriptor-type 0))

(define (%described-constructor descriptor finish)
  (let ((maker (and descriptor (%record-ref descriptor %constructor-descriptor-type 1))))
    (if maker (maker finish) finish)))

(define (%macros:record-constructor-descriptor? obj) (%record? obj %constructor-descriptor-type))

(define (%macros:make-record-constructor-descriptor type parent-descriptor protocol)
  (define (with-parent finish)
    (lambda parent-arguments
      (lambda own
        (let ((finish-parent (lambda inherited (apply finish (append inherited own)))))
          (apply (%described-constructor parent-descriptor finish-parent) parent-arguments)))))
  (%constructor-descriptor
   type
   (and protocol
        (lambda (finish) (protocol (if (record-type-parent type) (with-parent finish) finish))))))

(define (%macros:record-constructor described)
  (let* ((descriptor (and (not (record-type-descriptor? described)) described))
         (type (if descriptor (%described-type descriptor) described)))
    (%described-constructor
     descriptor
     (lambda fields
       (if (= (length fields) (length (%all-field-names type)))
           (apply %record type fields)
           (error "wrong number of fields for" type))))))

(define (%all-field-names type)
  (if type
      (append (%all-field-names (record-type-parent type)) (vector->list (record-type-field-names type)))
      '()))

;; R6RS counts a type's own fields, and a record has the inherited ones first.
(define (%field-position type k) (+ (length (%all-field-names (record-type-parent type))) k))

(define (%macros:record-predicate type) (lambda (obj) (%record? obj type)))

(define (%macros:record-accessor type k)
  (let ((position (%field-position type k))) (lambda (record) (%record-ref record type position))))

(define (%macros:record-mutator type k)
  (let ((position (%field-position type k))) (lambda (record obj) (%record-set! record type position obj))))

(define (%macros:csv7:record-field-accessible? type field)
  (let ((names (%all-field-names type)))
    (or (if (symbol? field) (pair? (memq field names)) (< -1 field (length names)))
        (error "no such field:" field))))

(define (%macros:syntax-error form . words)
  (syntax-violation #f (if (null? words) "invalid syntax" (apply string-append words)) form))

(define (%macros:syntax->vector form) (syntax-case form () (#(item ...) (list->vector (syntax (item ...))))))

;; No transformer is given an annotation, since `syntax->annotation` finds none.
(define (%macros:annotation? obj) #f)

;; A generated symbol has a space in its name, as the reader gives one for `#{name unique-name}`.
(define (%macros:gensym? obj) (and (symbol? obj) (pair? (memv #\space (string->list (symbol->string obj))))))
(define (%macros:gensym->unique-string symbol) (symbol->string symbol))

;; Nobody reads what a transformer prints.
(define (%macros:print-gensym . setting) #t)
(define (%macros:warning who message . irritants) (if #f #f))
(define (%macros:warningf who template . objects) (if #f #f))

(define (%macros:put-u8 port byte) (write-u8 byte port))
(define (%macros:put-bytevector port bytes) (write-bytevector bytes port))
