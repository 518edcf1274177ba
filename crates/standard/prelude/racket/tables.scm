;;; Racket's hash tables and mutable pairs.

(define (%racket:with-entries table entries)
  (let loop ((entries entries))
    (cond ((null? entries) table)
          (else (hashtable-set! table (car entries) (cadr entries)) (loop (cddr entries))))))

(define (racket:hash . entries) (%racket:with-entries (%make-table #f) entries))
(define (racket:hasheq . entries) (%racket:with-entries (make-eq-hashtable) entries))
(define (racket:hasheqv . entries) (%racket:with-entries (make-eq-hashtable) entries))

(define (%racket:from-alist table alists) (if (pair? alists) (%table-with table (car alists)) table))
(define (racket:make-hash . alists) (%racket:from-alist (%make-table #f) alists))
(define (racket:make-hasheq . alists) (%racket:from-alist (make-eq-hashtable) alists))
(define (racket:make-hasheqv . alists) (%racket:from-alist (make-eq-hashtable) alists))
(define (racket:make-immutable-hash . alists) (%racket:from-alist (%make-table #f) alists))
(define (racket:make-immutable-hasheq . alists) (%racket:from-alist (make-eq-hashtable) alists))
(define (racket:make-immutable-hasheqv . alists) (%racket:from-alist (make-eq-hashtable) alists))
(define (racket:make-weak-hash . alists) (%racket:from-alist (%make-table #f) alists))
(define (racket:make-weak-hasheq . alists) (%racket:from-alist (make-eq-hashtable) alists))
(define (racket:make-weak-hasheqv . alists) (%racket:from-alist (make-eq-hashtable) alists))

(define (%racket:fallback failure) (if (procedure? failure) (failure) failure))

(define racket:hash-ref
  (case-lambda
    ((table key) (if (hashtable-contains? table key) (%table-ref table key) (racket:error "no value for" key)))
    ((table key failure) (if (hashtable-contains? table key) (%table-ref table key) (%racket:fallback failure)))))

(define (racket:hash-ref! table key failure)
  (racket:hash-ref table key (lambda () (let ((value (%racket:fallback failure))) (hashtable-set! table key value) value))))

(define (racket:hash-set table key value)
  (let ((copy (racket:hash-copy table))) (hashtable-set! copy key value) copy))

(define (racket:hash-remove table key)
  (let ((copy (racket:hash-copy table))) (hashtable-delete! copy key) copy))

(define (racket:hash-set* table . entries) (%racket:with-entries (racket:hash-copy table) entries))
(define (racket:hash-set*! table . entries) (%racket:with-entries table entries) (void))

(define (racket:hash-update table key proc . failure)
  (racket:hash-set table key (proc (apply racket:hash-ref table key failure))))

(define (racket:hash-update! table key proc . failure)
  (hashtable-set! table key (proc (apply racket:hash-ref table key failure))))

;; Only the real system can put the entries in order, so a run that asks for that ends.
(define (%racket:in-order table order) (if (pair? order) (%racket:sorted table) table))

(define (racket:hash-map table proc . order) (hash-map->list proc (%racket:in-order table order)))
(define (racket:hash-for-each table proc . order) (hash-for-each proc (%racket:in-order table order)))
(define (racket:hash-keys table . order) (hash-table-keys (%racket:in-order table order)))
(define (racket:hash-values table . order) (hash-table-values (%racket:in-order table order)))
(define (racket:hash->list table . order) (hash-table->alist (%racket:in-order table order)))

;; A mutable pair is no pair.
(define %racket:mpair (%record-type 'mpair #f '(car cdr)))
(define (racket:mcons first rest) (%record %racket:mpair first rest))
(define (racket:mpair? obj) (%record? obj %racket:mpair))
(define (racket:mcar cell) (%record-ref cell %racket:mpair 0))
(define (racket:mcdr cell) (%record-ref cell %racket:mpair 1))
(define (racket:set-mcar! cell obj) (%record-set! cell %racket:mpair 0 obj))
(define (racket:set-mcdr! cell obj) (%record-set! cell %racket:mpair 1 obj))

(define (racket:list->mlist items) (fold-right racket:mcons '() items))
(define (racket:mlist . items) (racket:list->mlist items))

(define (racket:mlist->list cells)
  (if (null? cells) '() (cons (racket:mcar cells) (racket:mlist->list (racket:mcdr cells)))))

(define (%racket:mutable-entry same? key cells)
  (cond ((null? cells) #f)
        ((same? key (racket:mcar (racket:mcar cells))) (racket:mcar cells))
        (else (%racket:mutable-entry same? key (racket:mcdr cells)))))

(define (racket:massoc key cells) (%racket:mutable-entry equal? key cells))
(define (racket:massq key cells) (%racket:mutable-entry eq? key cells))
