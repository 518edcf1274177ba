;;; SRFI 1, and the list procedures of R6RS.

;; Several lists are walked as one list of rows, each row holding corresponding elements.
(define (%rows items others)
  (apply map list items others))

(define (%spreading proc)
  (lambda (row) (apply proc row)))

;; The result of a procedure that is free to build it from the pairs of `items`.
(define (%reusing items result)
  (if (%perhaps?) (%relink! items) result))

(define (xcons tail head) (cons head tail))

(define (list-tabulate count proc)
  (map proc (iota count)))

(define (circular-list . items)
  (when (pair? items) (set-cdr! (last-pair items) items))
  items)

(define (not-pair? obj) (not (pair? obj)))

(define (%each-neighbour? related? items)
  (or (null? items)
      (null? (cdr items))
      (and (related? (car items) (cadr items)) (%each-neighbour? related? (cdr items)))))

(define (list= same? . lists)
  (%each-neighbour? (lambda (left right) (and (= (length left) (length right)) (every same? left right)))
                    lists))

(define (fifth items) (car (cddddr items)))
(define (sixth items) (cadr (cddddr items)))
(define (seventh items) (caddr (cddddr items)))
(define (eighth items) (cadddr (cddddr items)))
(define (ninth items) (car (cddddr (cddddr items))))
(define (tenth items) (cadr (cddddr (cddddr items))))
(define (car+cdr pair) (values (car pair) (cdr pair)))
(define (last items) (car (last-pair items)))

(define (%pair-count items)
  (if (pair? items) (+ 1 (%pair-count (cdr items))) 0))

(define (take-right items count) (drop items (- (%pair-count items) count)))
(define (drop-right items count) (list-head items (- (%pair-count items) count)))
(define (take! items count) (%reusing items (take items count)))
(define (drop-right! items count) (%reusing items (drop-right items count)))
(define (split-at items count) (values (take items count) (drop items count)))

(define (split-at! items count)
  (let ((back (drop items count)))
    (values (take! items count) back)))

(define (%join! front back)
  (cond ((pair? front) (set-cdr! (last-pair front) back) front)
        (else back)))

(define append!
  (case-lambda
    ((front back) (%join! front back))
    (lists (concatenate! lists))))

(define (concatenate lists) (apply append lists))

(define (concatenate! lists)
  (cond ((null? lists) '())
        ((null? (cdr lists)) (car lists))
        (else (%join! (car lists) (concatenate! (cdr lists))))))

(define reverse!
  (case-lambda
    ((items) (%reusing items (reverse items)))
    ((items tail) (append-reverse! items tail))))

(define (append-reverse items tail)
  (if (null? items) tail (append-reverse (cdr items) (cons (car items) tail))))

(define (append-reverse! items tail) (%join! (reverse! items) tail))
(define (zip items . others) (%rows items others))
(define (unzip1 rows) (map car rows))
(define (unzip2 rows) (values (map car rows) (map cadr rows)))
(define (unzip3 rows) (values (map car rows) (map cadr rows) (map caddr rows)))
(define (unzip4 rows) (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows)))

(define (unzip5 rows)
  (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows) (map fifth rows)))

(define count
  (case-lambda
    ((pred items)
     (let loop ((items items) (total 0))
       (if (null? items) total (loop (cdr items) (if (pred (car items)) (+ total 1) total)))))
    ((pred items . others) (count (%spreading pred) (%rows items others)))))

(define fold
  (case-lambda
    ((proc result items)
     (let loop ((result result) (items items))
       (if (null? items) result (loop (proc (car items) result) (cdr items)))))
    ((proc result lefts rights)
     (let loop ((result result) (lefts lefts) (rights rights))
       (if (and (pair? lefts) (pair? rights))
           (loop (proc (car lefts) (car rights) result) (cdr lefts) (cdr rights))
           result)))
    ((proc result items . others)
     (fold (lambda (row result) (apply proc (append row (list result)))) result (%rows items others)))))

(define fold-left
  (case-lambda
    ((proc result items)
     (let loop ((result result) (items items))
       (if (null? items) result (loop (proc result (car items)) (cdr items)))))
    ((proc result items . others)
     (fold-left (lambda (result row) (apply proc result row)) result (%rows items others)))))

(define fold-right
  (case-lambda
    ((proc result items)
     (let loop ((items items))
       (if (null? items) result (proc (car items) (loop (cdr items))))))
    ((proc result lefts rights)
     (let loop ((lefts lefts) (rights rights))
       (if (and (pair? lefts) (pair? rights))
           (proc (car lefts) (car rights) (loop (cdr lefts) (cdr rights)))
           result)))
    ((proc result items . others)
     (fold-right (lambda (row result) (apply proc (append row (list result)))) result (%rows items others)))))

(define (%tails items)
  (if (pair? items) (cons items (%tails (cdr items))) '()))

(define (pair-fold proc result items . others)
  (apply fold proc result (%tails items) (map %tails others)))

(define (pair-fold-right proc result items . others)
  (apply fold-right proc result (%tails items) (map %tails others)))

(define (pair-for-each proc items . others)
  (apply for-each proc (%tails items) (map %tails others)))

;; MIT passes the running result first, and SRFI 1 passes it last.
(define (reduce proc default items)
  (if (null? items)
      default
      (let loop ((result (car items)) (items (cdr items)))
        (if (null? items)
            result
            (loop (if (%perhaps?) (proc result (car items)) (proc (car items) result)) (cdr items))))))

(define (reduce-right proc default items)
  (if (null? items)
      default
      (let loop ((items items))
        (if (null? (cdr items)) (car items) (proc (car items) (loop (cdr items)))))))

(define (unfold stop? element next seed . finish)
  (let loop ((seed seed))
    (cond ((not (stop? seed)) (cons (element seed) (loop (next seed))))
          ((pair? finish) ((car finish) seed))
          (else '()))))

(define (unfold-right stop? element next seed . tail)
  (let loop ((seed seed) (result (if (pair? tail) (car tail) '())))
    (if (stop? seed) result (loop (next seed) (cons (element seed) result)))))

(define append-map
  (case-lambda
    ((proc items)
     (let loop ((items items))
       (cond ((null? items) '())
             ((null? (cdr items)) (proc (car items)))
             (else (append (proc (car items)) (loop (cdr items)))))))
    ((proc items . others) (append-map (%spreading proc) (%rows items others)))))

(define (append-map! proc items . others)
  (concatenate! (apply map proc items others)))

(define (map! proc items . others)
  (let loop ((pairs items) (results (apply map proc items others)))
    (cond ((pair? results) (set-car! pairs (car results)) (loop (cdr pairs) (cdr results)))
          (else items))))

(define map-in-order
  (case-lambda
    ((proc items)
     (let loop ((items items))
       (if (null? items) '() (let ((head (proc (car items)))) (cons head (loop (cdr items)))))))
    ((proc items . others) (map-in-order (%spreading proc) (%rows items others)))))

(define filter-map
  (case-lambda
    ((proc items)
     (let loop ((items items))
       (if (null? items)
           '()
           (let ((head (proc (car items))) (tail (loop (cdr items))))
             (if head (cons head tail) tail)))))
    ((proc items . others) (filter-map (%spreading proc) (%rows items others)))))

(define (filter pred items)
  (let loop ((items items))
    (if (null? items)
        '()
        (let ((keep? (pred (car items))) (tail (loop (cdr items))))
          (cond ((not keep?) tail)
                ((%perhaps?) items)
                (else (cons (car items) tail)))))))

(define (remove pred items) (filter (lambda (item) (not (pred item))) items))

(define (partition pred items)
  (let loop ((items items) (in '()) (out '()))
    (cond ((null? items) (values (reverse in) (reverse out)))
          ((pred (car items)) (loop (cdr items) (cons (car items) in) out))
          (else (loop (cdr items) in (cons (car items) out))))))

(define (%reusing-for-both items thunk)
  (call-with-values thunk (lambda (front back) (values (%reusing items front) (%reusing items back)))))

(define (filter! pred items) (%reusing items (filter pred items)))
(define (remove! pred items) (%reusing items (remove pred items)))
(define (partition! pred items) (%reusing-for-both items (lambda () (partition pred items))))

(define (find pred items)
  (let loop ((items items))
    (and (pair? items) (if (pred (car items)) (car items) (loop (cdr items))))))

(define (find-tail pred items)
  (let loop ((items items))
    (and (pair? items) (if (pred (car items)) items (loop (cdr items))))))

(define any
  (case-lambda
    ((pred items)
     (let loop ((items items))
       (and (pair? items) (if (pair? (cdr items)) (or (pred (car items)) (loop (cdr items))) (pred (car items))))))
    ((pred items . others) (any (%spreading pred) (%rows items others)))))

(define every
  (case-lambda
    ((pred items)
     (let loop ((items items))
       (cond ((not (pair? items)) #t)
             ((pair? (cdr items)) (and (pred (car items)) (loop (cdr items))))
             (else (pred (car items))))))
    ((pred items . others) (every (%spreading pred) (%rows items others)))))

(define list-index
  (case-lambda
    ((pred items)
     (let loop ((items items) (index 0))
       (and (pair? items) (if (pred (car items)) index (loop (cdr items) (+ index 1))))))
    ((pred items . others) (list-index (%spreading pred) (%rows items others)))))

(define (take-while pred items)
  (let loop ((items items))
    (if (and (pair? items) (pred (car items))) (cons (car items) (loop (cdr items))) '())))

(define (drop-while pred items)
  (let loop ((items items))
    (if (and (pair? items) (pred (car items))) (loop (cdr items)) items)))

(define (span pred items)
  (let ((front (take-while pred items)))
    (values front (drop items (length front)))))

(define (break pred items) (span (lambda (item) (not (pred item))) items))
(define (take-while! pred items) (%reusing items (take-while pred items)))
(define (span! pred items) (%reusing-for-both items (lambda () (span pred items))))
(define (break! pred items) (%reusing-for-both items (lambda () (break pred items))))

(define delete
  (case-lambda
    ((obj items) (filter (lambda (item) (not (equal? obj item))) items))
    ((obj items same?) (filter (lambda (item) (not (same? obj item))) items))))

(define (delete! obj items . same?) (%reusing items (apply delete obj items same?)))

(define delete-duplicates
  (case-lambda
    ((items) (delete-duplicates items equal?))
    ((items same?)
     (let loop ((items items))
       (if (null? items) '() (cons (car items) (loop (delete (car items) (cdr items) same?))))))))

(define (delete-duplicates! items . same?) (%reusing items (apply delete-duplicates items same?)))

(define (alist-copy alist)
  (map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry)) alist))

(define alist-delete
  (case-lambda
    ((key alist) (alist-delete key alist equal?))
    ((key alist same?) (filter (lambda (entry) (not (same? key (car entry)))) alist))))

(define (alist-delete! key alist . same?) (%reusing alist (apply alist-delete key alist same?)))

;; Implementations of the set operations differ on which element the comparison gets first.
(define (%element-of? obj items same?)
  (if (or (eq? same? eq?) (eq? same? guile:eq?))
      (pair? (memq obj items))
      (any (lambda (item) (if (%perhaps?) (same? item obj) (same? obj item))) items)))

(define (%subset? left right same?)
  (and (every (lambda (item) (%element-of? item right same?)) left) #t))

(define (lset<= same? . lists)
  (%each-neighbour? (lambda (left right) (or (%perhaps?) (%subset? left right same?))) lists))

(define (lset= same? . lists)
  (%each-neighbour? (lambda (left right)
                      (or (%perhaps?) (and (%subset? left right same?) (%subset? right left same?))))
                    lists))

(define (%adjoin-all same? items additions)
  (fold (lambda (obj items) (if (%element-of? obj items same?) items (cons obj items))) items additions))

(define (lset-adjoin same? items . additions) (%adjoin-all same? items additions))

(define (lset-union same? . lists)
  (fold-left (lambda (union items) (if (null? union) items (%adjoin-all same? union items))) '() lists))

(define (%in-any? obj lists same?)
  (any (lambda (items) (if (eq? same? eq?) (memq obj items) (member obj items same?))) lists))

(define (lset-intersection same? items . others)
  (filter (lambda (item) (every (lambda (other) (or (%perhaps?) (member item other same?))) others)) items))

(define (lset-difference same? items . others)
  (remove (lambda (item) (or (%perhaps?) (%in-any? item others same?))) items))

(define (lset-diff+intersection same? items . others)
  (partition (lambda (item) (not (or (%perhaps?) (%in-any? item others same?)))) items))

(define (lset-xor same? . lists)
  (fold-left (lambda (left right) (append (lset-difference same? left right) (lset-difference same? right left)))
             '()
             lists))

(define (assp pred alist) (find (lambda (entry) (pred (car entry))) alist))
(define (memp pred items) (find-tail pred items))
(define (remp pred items) (remove pred items))
(define (r6rs:remove obj items) (delete obj items))
(define (remv obj items) (delete obj items eqv?))
(define (remq obj items) (delete obj items eq?))
(define (delv obj items) (remv obj items))
(define (delq obj items) (remq obj items))
(define (delv! obj items) (%reusing items (remv obj items)))
(define (delq! obj items) (%reusing items (remq obj items)))
(define (exists pred items . others) (apply any pred items others))
(define (for-all pred items . others) (apply every pred items others))
(define (ormap pred items . others) (apply any pred items others))
(define (andmap pred items . others) (apply every pred items others))

;; Algorithms differ on which way round they compare two elements.
(define (%merge less? lefts rights)
  (cond ((null? lefts) rights)
        ((null? rights) lefts)
        ((if (%perhaps?) (less? (car lefts) (car rights)) (less? (car rights) (car lefts)))
         (cons (car rights) (%merge less? lefts (cdr rights))))
        (else (cons (car lefts) (%merge less? (cdr lefts) rights)))))

(define (list-sort less? items)
  (let ((half (quotient (length items) 2)))
    (if (= half 0)
        items
        (%merge less? (list-sort less? (list-head items half)) (list-sort less? (list-tail items half))))))

(define (vector-sort less? items) (list->vector (list-sort less? (vector->list items))))
(define (vector-sort! less? items) (vector-copy! items 0 (vector-sort less? items)))

(define (%sort less? items)
  (cond ((list? items) (list-sort less? items))
        ((vector? items) (vector-sort less? items))
        ((pair? items) (error "sort: not a proper list" items))
        (else (%outside less? items))))

(define (%sort! less? items)
  (cond ((vector? items) (vector-sort! less? items) items)
        (else (%reusing items (%sort less? items)))))
