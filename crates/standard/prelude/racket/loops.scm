;;; Racket's `for` family, and the sequences that it walks.

;; A cursor is a place in a sequence: a procedure of `more` and `done`. At the end it calls `done`.
;; Otherwise it calls `more` with the next cursor and the values of one element.
;; What `in-list` and its kin give is a record that holds the first cursor.
(define %racket:sequence (%record-type 'sequence #f '(cursor)))

(define (%racket:list-cursor items)
  (lambda (more done)
    (if (pair? items) (more (%racket:list-cursor (cdr items)) (car items)) (done))))

;; Counts from `start` while `within?` holds, and gives what `element` makes of each number.
(define (%racket:counting start step within? element)
  (lambda (more done)
    (if (within? start)
        (more (%racket:counting (+ start step) step within? element) (element start))
        (done))))

(define (%racket:range-cursor start end step element)
  (%racket:counting start step (lambda (at) (if (< step 0) (> at end) (< at end))) element))

(define (%racket:vector-cursor items start end step)
  (%racket:range-cursor start (or end (vector-length items)) step (lambda (at) (vector-ref items at))))

(define (%racket:string-cursor text start end step)
  (%racket:range-cursor start (or end (string-length text)) step (lambda (at) (string-ref text at))))

;; `pass` calls `more` with the next cursor, and with what it makes of a key and a value.
(define (%racket:table-cursor table pass)
  (let from ((entries (hash-table->alist table)))
    (lambda (more done)
      (if (pair? entries)
          (pass more (from (cdr entries)) (%key-met table (car entries)) (%value-met table (car entries)))
          (done)))))

(define (%racket:pass-both more later key value) (more later key value))

;; Any number of elements, each with any values, and unknown code may run at every step.
(define (%racket:unknown-cursor sequence)
  (lambda (more done)
    (if (%outside sequence)
        (call-with-values %outside
          (lambda element (apply more (%racket:unknown-cursor sequence) element)))
        (done))))

(define (%racket:cursor sequence)
  (cond ((null? sequence) (%racket:list-cursor sequence))
        ((pair? sequence) (%racket:list-cursor sequence))
        ((vector? sequence) (%racket:vector-cursor sequence 0 #f 1))
        ((string? sequence) (%racket:string-cursor sequence 0 #f 1))
        ((number? sequence) (%racket:range-cursor 0 sequence 1 identity))
        ((racket:hash? sequence) (%racket:table-cursor sequence %racket:pass-both))
        ((%record? sequence %racket:sequence) (%record-ref sequence %racket:sequence 0))
        (else (%racket:unknown-cursor sequence))))

(define (%racket:in cursor) (%record %racket:sequence cursor))
(define (racket:in-list items) (%racket:in (%racket:list-cursor items)))
(define (racket:in-value obj) (%racket:in (%racket:list-cursor (list obj))))

(define racket:in-range
  (racket:lambda (first (end #f) (step 1))
    (%racket:in (if end (%racket:range-cursor first end step identity) (%racket:range-cursor 0 first 1 identity)))))

(define racket:in-inclusive-range
  (racket:lambda (start end (step 1))
    (%racket:in (%racket:counting start step (lambda (at) (if (< step 0) (>= at end) (<= at end))) identity))))

(define racket:in-naturals
  (racket:lambda ((start 0)) (%racket:in (%racket:counting start 1 number? identity))))

(define racket:in-vector
  (racket:lambda (items (start 0) (end #f) (step 1)) (%racket:in (%racket:vector-cursor items start end step))))

(define racket:in-string
  (racket:lambda (text (start 0) (end #f) (step 1)) (%racket:in (%racket:string-cursor text start end step))))

(define (racket:in-lines . options)
  (%racket:in
   (let again ()
     (lambda (more done)
       (let ((line (apply racket:read-line options)))
         (if (string? line) (more (again) line) (done)))))))

;; A second argument stands in for an entry that is removed during the walk.
(define (%racket:in-table table stand-ins pass)
  (if (pair? stand-ins)
      (%outside table stand-ins)
      (%racket:in (%racket:table-cursor table pass))))

(define (racket:in-hash table . stand-ins) (%racket:in-table table stand-ins %racket:pass-both))

(define (racket:in-hash-keys table . stand-ins)
  (%racket:in-table table stand-ins (lambda (more later key value) (more later key))))

(define (racket:in-hash-values table . stand-ins)
  (%racket:in-table table stand-ins (lambda (more later key value) (more later value))))

(define (racket:in-hash-pairs table . stand-ins)
  (%racket:in-table table stand-ins (lambda (more later key value) (more later (cons key value)))))

(define (racket:in-indexed sequence)
  (%racket:in
   (let from ((cursor (%racket:cursor sequence)) (index 0))
     (lambda (more done)
       (cursor (lambda (later element) (more (from later (+ index 1)) element index)) done)))))

(define (racket:sequence->list sequence) (racket:for/list ((element sequence)) element))

;; Every loop is a fold. `kind` says what becomes of the body's value, and `nesting` whether
;; neighbouring clauses advance "together" or are "nested".
(define-syntax %racket:fold
  (syntax-rules ()
    ((_ kind nesting ((total init) ...) result (clause ...) first body ...)
     (let ((done (lambda (total ...) result)))
       (%racket:group (kind nesting done (first body ...)) done () ((total init) ...) () clause ...)))
    ((_ . parts) (%unmodelled . parts))))

;; Gathers the clauses that advance together, and loops over them. `next` takes the totals when they end.
;; `finals` are the values of the #:final guards so far.
(define-syntax %racket:group
  (syntax-rules ()
    ((_ (kind "nested" . loop) next finals totals (walk) clause ...)
     (%racket:walk (kind "nested" . loop) next finals totals (walk) clause ...))
    ((_ loop next finals totals (walk ...) ((name ...) sequence) clause ...)
     (%racket:group loop next finals totals (walk ... (cursor later (name ...) sequence)) clause ...))
    ((_ loop next finals totals (walk ...) (name sequence) clause ...)
     (%racket:group loop next finals totals (walk ... (cursor later (name) sequence)) clause ...))
    ((_ loop next finals ((total init) ...) () clause ...)
     (let ((total init) ...) (%racket:guards loop next finals (total ...) clause ...)))
    ((_ . parts) (%racket:walk . parts))))

(define-syntax %racket:walk
  (syntax-rules ()
    ((_ loop next finals ((total init) ...) ((cursor later names sequence) ...) clause ...)
     (let again ((cursor (%racket:cursor sequence)) ... (total init) ...)
       (let ((stop (lambda () (next total ...))))
         (%racket:advance stop ((cursor later names) ...)
           (let ((continue (lambda (total ...) (again later ... total ...))))
             (%racket:guards loop continue finals (total ...) clause ...))))))))

(define-syntax %racket:advance
  (syntax-rules ()
    ((_ stop () inside) inside)
    ((_ stop ((cursor later (name ...)) . others) inside)
     (cursor (lambda (later name ...) (%racket:advance stop others inside)) stop))))

(define-syntax %racket:guards
  (syntax-rules ()
    ((_ (kind nesting done body) next finals totals)
     (%racket:body (kind done next totals) finals () . body))
    ((_ loop next finals (total ...) #:when test clause ...)
     (if test (%racket:guards loop next finals (total ...) clause ...) (next total ...)))
    ((_ loop next finals (total ...) #:unless test clause ...)
     (if test (next total ...) (%racket:guards loop next finals (total ...) clause ...)))
    ((_ (kind nesting done body) next finals (total ...) #:break test clause ...)
     (if test (done total ...) (%racket:guards (kind nesting done body) next finals (total ...) clause ...)))
    ((_ (kind nesting done body) next finals totals #:final test clause ...)
     (let* ((final? test) (continue (if final? done next)))
       (%racket:guards (kind nesting done body) continue (final? . finals) totals clause ...)))
    ((_ loop next finals totals #:do (form ...) clause ...)
     (let () form ... (%racket:guards loop next finals totals clause ...)))
    ((_ loop next finals (total ...) (names sequence) clause ...)
     (%racket:group loop next finals ((total total) ...) () (names sequence) clause ...))
    ((_ . parts) (%unmodelled . parts))))

;; Looks for guards among the forms of the body.
(define-syntax %racket:body
  (syntax-rules ()
    ((_ (kind done next (total ...)) finals (form ...) #:break test . rest)
     (let () form ... (if test (done total ...) (%racket:body (kind done next (total ...)) finals () . rest))))
    ((_ loop finals (form ...) #:final test . rest)
     (let () form ... (let ((final? test)) (%racket:body loop (final? . finals) () . rest))))
    ((_ loop finals (form ...) first . rest) (%racket:body loop finals (form ... first) . rest))
    ((_ (kind done next totals) () forms) (%racket:step kind done next totals (let () . forms)))
    ((_ (kind done next totals) finals forms)
     (let ((continue (if (or . finals) done next))) (%racket:step kind done continue totals (let () . forms))))))

(define-syntax %racket:step
  (syntax-rules ()
    ((_ "effect" done next () body) (begin body (next)))
    ((_ "fold" done next (total) body) (next body))
    ((_ "fold" done next totals body) (call-with-values (lambda () body) next))
    ((_ "list" done next (items) body) (next (cons body items)))
    ((_ "sum" done next (total) body) (next (+ total body)))
    ((_ "product" done next (total) body) (next (* total body)))
    ((_ "first" done next totals body) (done body))
    ((_ "and" done next totals body) (let ((value body)) (if value (next value) (done value))))
    ((_ "or" done next totals body) (let ((value body)) (if value (done value) (next value))))
    ((_ "hash" done next (table) body)
     (let-values (((key value) body)) (hashtable-set! table key value) (next table)))
    ((_ ("fill" slots) done next (index) body)
     (begin (vector-set! slots index body)
            (if (< (+ index 1) (vector-length slots)) (next (+ index 1)) (done index))))
    ((_ ("lists" value ...) done next (items ...) body)
     (let-values (((value ...) body)) (next (cons value items) ...)))))

(define-syntax %racket:for
  (syntax-rules ()
    ((_ "effect" nesting . loop) (%racket:fold "effect" nesting () (void) . loop))
    ((_ "list" nesting . loop) (%racket:fold "list" nesting ((items '())) (reverse items) . loop))
    ((_ "sum" nesting . loop) (%racket:fold "sum" nesting ((total 0)) total . loop))
    ((_ "product" nesting . loop) (%racket:fold "product" nesting ((total 1)) total . loop))
    ((_ "and" nesting . loop) (%racket:fold "and" nesting ((value #t)) value . loop))
    ((_ "or" nesting . loop) (%racket:fold "or" nesting ((value #f)) value . loop))
    ((_ "first" nesting . loop) (%racket:fold "first" nesting ((value #f)) value . loop))
    ((_ "last" nesting . loop) (%racket:fold "fold" nesting ((value #f)) value . loop))
    ((_ ("hash" make) nesting . loop) (%racket:fold "hash" nesting ((table (make))) table . loop))
    ((_ ("into" convert) nesting . loop) (convert (%racket:for "list" nesting . loop)))
    ((_ "fold" nesting ((total init) ... #:result result) . loop)
     (%racket:fold "fold" nesting ((total init) ...) result . loop))
    ((_ "fold" nesting ((total init)) . loop) (%racket:fold "fold" nesting ((total init)) total . loop))
    ((_ "fold" nesting ((total init) ...) . loop)
     (%racket:fold "fold" nesting ((total init) ...) (values total ...) . loop))
    ((_ "lists" nesting (items ... #:result result) . loop) (%racket:lists nesting () (items ...) result . loop))
    ((_ "lists" nesting (items ...) . loop) (%racket:lists nesting () (items ...) (values items ...) . loop))
    ((_ "vector" nesting #:length size #:fill fill . loop) (%racket:filling nesting (make-vector size fill) . loop))
    ((_ "vector" nesting #:length size . loop) (%racket:filling nesting (make-vector size 0) . loop))
    ((_ "vector" nesting . loop) (list->vector (%racket:for "list" nesting . loop)))
    ((_ . parts) (%unmodelled . parts))))

;; Names the body's value for each of the lists.
(define-syntax %racket:lists
  (syntax-rules ()
    ((_ nesting ((items value) ...) () result . loop)
     (%racket:fold ("lists" value ...) nesting ((items '()) ...) (let ((items (reverse items)) ...) result) . loop))
    ((_ nesting (named ...) (items . others) . rest) (%racket:lists nesting (named ... (items value)) others . rest))))

;; The loop ends when the vector is full.
(define-syntax %racket:filling
  (syntax-rules ()
    ((_ nesting new . loop)
     (let ((slots new))
       (%racket:if (= (vector-length slots) 0) slots (%racket:fold ("fill" slots) nesting ((index 0)) slots . loop))))))

(define-syntax racket:for (syntax-rules () ((_ . loop) (%racket:for "effect" "together" . loop))))
(define-syntax racket:for* (syntax-rules () ((_ . loop) (%racket:for "effect" "nested" . loop))))
(define-syntax racket:for/list (syntax-rules () ((_ . loop) (%racket:for "list" "together" . loop))))
(define-syntax racket:for*/list (syntax-rules () ((_ . loop) (%racket:for "list" "nested" . loop))))
(define-syntax racket:for/vector (syntax-rules () ((_ . loop) (%racket:for "vector" "together" . loop))))
(define-syntax racket:for*/vector (syntax-rules () ((_ . loop) (%racket:for "vector" "nested" . loop))))
(define-syntax racket:for/sum (syntax-rules () ((_ . loop) (%racket:for "sum" "together" . loop))))
(define-syntax racket:for*/sum (syntax-rules () ((_ . loop) (%racket:for "sum" "nested" . loop))))
(define-syntax racket:for/product (syntax-rules () ((_ . loop) (%racket:for "product" "together" . loop))))
(define-syntax racket:for*/product (syntax-rules () ((_ . loop) (%racket:for "product" "nested" . loop))))
(define-syntax racket:for/and (syntax-rules () ((_ . loop) (%racket:for "and" "together" . loop))))
(define-syntax racket:for*/and (syntax-rules () ((_ . loop) (%racket:for "and" "nested" . loop))))
(define-syntax racket:for/or (syntax-rules () ((_ . loop) (%racket:for "or" "together" . loop))))
(define-syntax racket:for*/or (syntax-rules () ((_ . loop) (%racket:for "or" "nested" . loop))))
(define-syntax racket:for/first (syntax-rules () ((_ . loop) (%racket:for "first" "together" . loop))))
(define-syntax racket:for*/first (syntax-rules () ((_ . loop) (%racket:for "first" "nested" . loop))))
(define-syntax racket:for/last (syntax-rules () ((_ . loop) (%racket:for "last" "together" . loop))))
(define-syntax racket:for*/last (syntax-rules () ((_ . loop) (%racket:for "last" "nested" . loop))))
(define-syntax racket:for/fold (syntax-rules () ((_ . loop) (%racket:for "fold" "together" . loop))))
(define-syntax racket:for*/fold (syntax-rules () ((_ . loop) (%racket:for "fold" "nested" . loop))))
(define-syntax racket:for/lists (syntax-rules () ((_ . loop) (%racket:for "lists" "together" . loop))))
(define-syntax racket:for*/lists (syntax-rules () ((_ . loop) (%racket:for "lists" "nested" . loop))))
(define-syntax racket:for/hash (syntax-rules () ((_ . loop) (%racket:for ("hash" racket:hash) "together" . loop))))
(define-syntax racket:for*/hash (syntax-rules () ((_ . loop) (%racket:for ("hash" racket:hash) "nested" . loop))))
(define-syntax racket:for/hasheq (syntax-rules () ((_ . loop) (%racket:for ("hash" racket:hasheq) "together" . loop))))
(define-syntax racket:for*/hasheq (syntax-rules () ((_ . loop) (%racket:for ("hash" racket:hasheq) "nested" . loop))))
(define-syntax racket:for/hasheqv (syntax-rules () ((_ . loop) (%racket:for ("hash" racket:hasheqv) "together" . loop))))
(define-syntax racket:for*/hasheqv (syntax-rules () ((_ . loop) (%racket:for ("hash" racket:hasheqv) "nested" . loop))))
(define-syntax racket:for/set (syntax-rules () ((_ . loop) (%racket:for ("into" racket:list->set) "together" . loop))))
(define-syntax racket:for*/set (syntax-rules () ((_ . loop) (%racket:for ("into" racket:list->set) "nested" . loop))))
(define-syntax racket:for/seteq (syntax-rules () ((_ . loop) (%racket:for ("into" racket:list->seteq) "together" . loop))))
(define-syntax racket:for*/seteq (syntax-rules () ((_ . loop) (%racket:for ("into" racket:list->seteq) "nested" . loop))))
(define-syntax racket:for/mutable-set (syntax-rules () ((_ . loop) (%racket:for ("into" racket:list->mutable-set) "together" . loop))))
(define-syntax racket:for*/mutable-set (syntax-rules () ((_ . loop) (%racket:for ("into" racket:list->mutable-set) "nested" . loop))))
