;;; The procedures of R7RS-small that call an argument or return several values.

(define (%all-pairs? lists)
  (or (null? lists) (and (pair? (car lists)) (%all-pairs? (cdr lists)))))

(define (%cars lists)
  (if (null? lists) '() (cons (caar lists) (%cars (cdr lists)))))

(define (%cdrs lists)
  (if (null? lists) '() (cons (cdar lists) (%cdrs (cdr lists)))))

;; The call and the recursion are operands of one `cons`, since systems differ on which comes first.
(define map
  (case-lambda
    ((proc items)
     (let loop ((items items))
       (if (null? items) '() (cons (proc (car items)) (loop (cdr items))))))
    ((proc lefts rights)
     (let loop ((lefts lefts) (rights rights))
       (if (and (pair? lefts) (pair? rights))
           (cons (proc (car lefts) (car rights)) (loop (cdr lefts) (cdr rights)))
           '())))
    ((proc items . others)
     (let loop ((items items) (others others))
       (if (and (pair? items) (%all-pairs? others))
           (cons (apply proc (car items) (%cars others)) (loop (cdr items) (%cdrs others)))
           '())))))

(define for-each
  (case-lambda
    ((proc items)
     (let loop ((items items))
       (unless (null? items)
         (proc (car items))
         (loop (cdr items)))))
    ((proc lefts rights)
     (let loop ((lefts lefts) (rights rights))
       (when (and (pair? lefts) (pair? rights))
         (proc (car lefts) (car rights))
         (loop (cdr lefts) (cdr rights)))))
    ((proc items . others)
     (let loop ((items items) (others others))
       (when (and (pair? items) (%all-pairs? others))
         (apply proc (car items) (%cars others))
         (loop (cdr items) (%cdrs others)))))))

(define (%vectors->lists vectors)
  (if (null? vectors) '() (cons (vector->list (car vectors)) (%vectors->lists (cdr vectors)))))

(define (%strings->lists strings)
  (if (null? strings) '() (cons (string->list (car strings)) (%strings->lists (cdr strings)))))

;; Some systems walk a vector as it was at the start, and others see what a callback writes to it.
(define (%as-read vector) (if (%perhaps?) (vector-copy vector) vector))

(define (%least-length vectors) (apply min (map vector-length vectors)))
(define (%slots-at index vectors) (map (lambda (items) (vector-ref items index)) vectors))

;; Calls `walk` with a procedure that calls `proc` on the elements at an index, and their number.
(define %by-index
  (case-lambda
    ((walk proc items)
     (let ((items (%as-read items)))
       (walk (lambda (index) (proc (vector-ref items index))) (vector-length items))))
    ((walk proc lefts rights)
     (let ((lefts (%as-read lefts)) (rights (%as-read rights)))
       (walk (lambda (index) (proc (vector-ref lefts index) (vector-ref rights index)))
             (min (vector-length lefts) (vector-length rights)))))
    ((walk proc items . others)
     (let ((items (%as-read items)) (others (map %as-read others)))
       (walk (lambda (index) (apply proc (vector-ref items index) (%slots-at index others)))
             (%least-length (cons items others)))))))

(define (%map-indices visit count) (list->vector (map visit (iota count))))

(define (%each-index visit count)
  (let loop ((index 0))
    (when (< index count)
      (visit index)
      (loop (+ index 1)))))

(define vector-map
  (case-lambda
    ((proc items) (%by-index %map-indices proc items))
    ((proc lefts rights) (%by-index %map-indices proc lefts rights))
    ((proc items . others) (apply %by-index %map-indices proc items others))))

(define vector-for-each
  (case-lambda
    ((proc items) (%by-index %each-index proc items))
    ((proc lefts rights) (%by-index %each-index proc lefts rights))
    ((proc items . others) (apply %by-index %each-index proc items others))))

(define string-map
  (case-lambda
    ((proc text) (list->string (map proc (string->list text))))
    ((proc text . others) (list->string (apply map proc (string->list text) (%strings->lists others))))))

(define string-for-each
  (case-lambda
    ((proc text) (for-each proc (string->list text)))
    ((proc text . others) (apply for-each proc (string->list text) (%strings->lists others)))))

(define member
  (case-lambda
    ((obj items) (%member obj items))
    ((obj items same?)
     (let loop ((items items))
       (and (pair? items) (if (same? obj (car items)) items (loop (cdr items))))))))

(define assoc
  (case-lambda
    ((obj alist) (%assoc obj alist))
    ((obj alist same?)
     (let loop ((alist alist))
       (and (pair? alist) (if (same? obj (caar alist)) (car alist) (loop (cdr alist))))))))

(define (floor/ n1 n2)
  (values (floor-quotient n1 n2) (floor-remainder n1 n2)))

(define (truncate/ n1 n2)
  (values (truncate-quotient n1 n2) (truncate-remainder n1 n2)))

(define (exact-integer-sqrt k)
  (let ((root (%integer-sqrt k)))
    (values root (- k (* root root)))))
