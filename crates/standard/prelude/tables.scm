;;; Hash tables. The tables themselves are first-order rows; here is what calls a procedure.

;; A table that may, at any time, hand the keys that it has seen to `same?` and `hash`.
;; What stands for `same?` may also be a comparator, whose procedures cannot be seen.
(define (%table-using same? hash)
  (let ((table (%make-table (cons same? hash))))
    (%escape
     (lambda ()
       (let ((key (%table-key table)))
         (cond ((not (procedure? same?)) (%outside same? key))
               ((%perhaps?) (same? key key))
               ((not (procedure? hash)) #f)
               ((%perhaps?) (hash key))
               (else (hash key (hash-table-size table))))
         #f)))
    table))

(define make-hash-table
  (case-lambda
    (() (%make-table #f))
    ((same?) (%table-using same? #f))
    ((same? hash . options) (%table-using same? hash))))

(define (make-hashtable hash same? . size) (%table-using same? hash))

(define (any:make-hash-table . options)
  (cond ((%perhaps?) (make-vector (length options) '()))
        ((or (null? options) (number? (car options))) (%make-table #f))
        (else (apply make-hash-table options))))

(define (%table-with table alist)
  (for-each (lambda (entry) (hashtable-set! table (car entry) (cdr entry))) alist)
  table)

(define (alist->hash-table alist . options) (%table-with (apply make-hash-table options) alist))
(define (ice-9:alist->hash-table alist) (%table-with (%make-table #f) alist))

(define (hash-table comparator . entries)
  (let ((table (make-hash-table comparator)))
    (apply hash-table-set! table entries)
    table))

(define (hash-table-unfold stop? entry next seed . options)
  (let ((table (apply make-hash-table options)))
    (do ((seed seed (next seed)))
        ((stop? seed) table)
      (call-with-values (lambda () (entry seed)) (lambda (key value) (hashtable-set! table key value))))))

(define hash-table-set!
  (case-lambda
    ((table key value) (hashtable-set! table key value))
    ((table . entries)
     (do ((entries entries (cddr entries)))
         ((null? entries))
       (hashtable-set! table (car entries) (cadr entries))))))

(define hash-table-ref
  (case-lambda
    ((table key) (hash-table-ref table key (lambda () (error "hash-table-ref: no such key:" key))))
    ((table key fail) (if (hash-table-exists? table key) (%table-ref table key) (fail)))
    ((table key fail succeed) (if (hash-table-exists? table key) (succeed (%table-ref table key)) (fail)))))

(define any:hash-ref
  (case-lambda
    ((table key) (hash-table-ref/default table key #f))
    ((table key default)
     (if (and (procedure? default) (%perhaps?)) (default) (hash-table-ref/default table key default)))))

(define any:hash-table-ref
  (case-lambda
    ((table key fail succeed) (hash-table-ref table key fail succeed))
    ((table key default)
     (if (procedure? default) (hash-table-ref table key default) (hash-table-ref/default table key default)))
    ((table key) (if (%perhaps?) #f (hash-table-ref table key)))))

;; Gauche takes a default value where SRFI 69 takes a thunk.
(define (hash-table-update! table key proc . fallbacks)
  (hashtable-set! table key (proc (if (null? fallbacks)
                                      (hash-table-ref table key)
                                      (apply any:hash-table-ref table key fallbacks)))))

(define (hash-table-update!/default table key proc default)
  (hashtable-set! table key (proc (hash-table-ref/default table key default))))

(define (hashtable-update! table key proc default)
  (hash-table-update!/default table key proc default))

(define (hash-table-intern! table key fail)
  (hash-table-ref table key (lambda () (let ((value (fail))) (hashtable-set! table key value) value))))

(define (hash-table-pop! table)
  (let ((entry (car (hash-table->alist table))))
    (hash-table-delete! table (car entry))
    (values (car entry) (cdr entry))))

(define (hash-table-entries table) (values (hash-table-keys table) (hash-table-values table)))

(define (hashtable-entries table . size)
  (values (list->vector (hash-table-keys table)) (list->vector (hash-table-values table))))

;; A walk may meet what its own callback has stored, which a list made beforehand would not have.
(define (%key-met table entry) (if (%perhaps?) (%stored-key table) (car entry)))
(define (%value-met table entry) (if (%perhaps?) (%table-ref table (%stored-key table)) (cdr entry)))

(define (%meeting proc table)
  (lambda (entry) (proc (%key-met table entry) (%value-met table entry))))

(define (hash-fold proc result table)
  (fold (lambda (entry result) (proc (%key-met table entry) (%value-met table entry) result))
        result
        (hash-table->alist table)))

(define (hash-for-each proc table)
  (for-each (%meeting proc table) (hash-table->alist table)))

(define (hash-map->list proc table)
  (map (%meeting proc table) (hash-table->alist table)))

(define (hash-count pred table)
  (count (%meeting pred table) (hash-table->alist table)))

;; SRFI 69 puts the table first and SRFI 125 puts it last, so systems take both.
(define (hash-table-walk first second)
  (if (procedure? first) (hash-for-each first second) (hash-for-each second first)))

(define (hash-table-for-each first second) (hash-table-walk first second))

(define (hash-table-fold first second third)
  (if (procedure? first) (hash-fold first second third) (hash-fold second third first)))

(define hash-table-count
  (case-lambda ((table) (hash-table-size table)) ((pred table) (hash-count pred table))))

(define (hash-table-find proc table fail)
  (or (any (%meeting proc table) (hash-table->alist table)) (fail)))

(define (hash-table-map proc table)
  (let ((result (hash-table-empty-copy table)))
    (hash-for-each (lambda (key value) (hashtable-set! result key (proc value))) table)
    result))

(define (hash-table-map! proc table)
  (hash-for-each (lambda (key value) (hashtable-set! table key (proc key value))) table))

(define (hash-table-map->list proc table) (hash-map->list proc table))

(define (hash-table-prune! proc table)
  (hash-for-each (lambda (key value) (when (proc key value) (hash-table-delete! table key))) table))
