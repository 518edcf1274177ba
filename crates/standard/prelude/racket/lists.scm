;;; Racket's procedures on lists and vectors.

(define racket:null '())
(define racket:empty '())

(define racket:foldl
  (case-lambda
    ((proc init items) (fold proc init items))
    ((proc init lefts rights) (fold proc init lefts rights))
    ((proc init . lists) (apply fold proc init lists))))

(define racket:foldr
  (case-lambda
    ((proc init items) (fold-right proc init items))
    ((proc init lefts rights) (fold-right proc init lefts rights))
    ((proc init . lists) (apply fold-right proc init lists))))

(define (racket:build-list count proc) (map-in-order proc (iota count)))
(define (racket:build-vector count proc) (list->vector (racket:build-list count proc)))
(define (racket:build-string count proc) (list->string (racket:build-list count proc)))
(define (racket:range . bounds) (racket:sequence->list (apply racket:in-range bounds)))
(define (racket:inclusive-range . bounds) (racket:sequence->list (apply racket:in-inclusive-range bounds)))

(define (racket:findf pred items) (find pred items))
(define (racket:memf pred items) (find-tail pred items))
(define (racket:assf pred alist) (find (lambda (entry) (pred (car entry))) alist))
(define (racket:index-where items pred) (list-index pred items))

(define (racket:splitf-at items pred)
  (let loop ((front '()) (back items))
    (if (and (pair? back) (pred (car back)))
        (loop (cons (car back) front) (cdr back))
        (values (reverse front) back))))

(define (racket:takef items pred) (let-values (((front back) (racket:splitf-at items pred))) front))
(define (racket:dropf items pred) (let-values (((front back) (racket:splitf-at items pred))) back))

(define racket:index-of
  (racket:lambda (items obj (same? equal?)) (list-index (lambda (item) (same? item obj)) items)))

(define (racket:filter-not pred items) (remove pred items))
(define (racket:remf* pred items) (remove pred items))

(define (racket:remf pred items)
  (cond ((null? items) '())
        ((pred (car items)) (cdr items))
        (else (cons (car items) (racket:remf pred (cdr items))))))

(define racket:remove
  (racket:lambda (obj items (same? equal?)) (racket:remf (lambda (item) (same? obj item)) items)))

(define racket:remove*
  (racket:lambda (unwanted items (same? equal?))
    (remove (lambda (item) (any (lambda (obj) (same? obj item)) unwanted)) items)))

(define (racket:remq obj items) (racket:remove obj items eq?))
(define (racket:remv obj items) (racket:remove obj items eqv?))
(define (racket:remq* unwanted items) (racket:remove* unwanted items eq?))
(define (racket:remv* unwanted items) (racket:remove* unwanted items eqv?))

;; Compares two elements by their keys. The reference does not say which of the two comes first.
(define (%racket:either-way same? key)
  (lambda (left right)
    (let ((left (if key (key left) left)) (right (if key (key right) right)))
      (if (%perhaps?) (same? right left) (same? left right)))))

;; A key may be taken even of an element that is compared with none.
(define (%racket:take-keys key items) (if (and key (%perhaps?)) (for-each key items)))

(define racket:remove-duplicates
  (racket:lambda (items (same? equal?) #:key (key #f))
    (%racket:take-keys key items)
    (delete-duplicates items (%racket:either-way same? key))))

(define racket:sort
  (racket:lambda (items less? #:key (key #f))
    (%racket:take-keys key items)
    (list-sort (if key (lambda (left right) (less? (key left) (key right))) less?) items)))

(define racket:group-by
  (racket:lambda (key items (same? equal?))
    (%racket:take-keys key items)
    (let ((together? (%racket:either-way same? key)))
      (let loop ((items items))
        (if (null? items)
            '()
            (let-values (((group others) (partition (lambda (item) (together? (car items) item)) (cdr items))))
              (cons (cons (car items) group) (loop others))))))))

(define (%racket:best better? measure items)
  (let loop ((best (car items)) (score (measure (car items))) (items (cdr items)))
    (if (null? items)
        best
        (let ((other (measure (car items))))
          (if (better? other score) (loop (car items) other (cdr items)) (loop best score (cdr items)))))))

(define (racket:argmin measure items) (%racket:best < measure items))
(define (racket:argmax measure items) (%racket:best > measure items))

(define (racket:flatten tree)
  (let gather ((tree tree) (later '()))
    (cond ((null? tree) later)
          ((pair? tree) (gather (car tree) (gather (cdr tree) later)))
          (else (cons tree later)))))

(define racket:append*
  (case-lambda
    ((lists) (apply append lists))
    ((first . others) (append first (apply racket:append* others)))))

(define (racket:add-between items separator . options)
  (cond ((pair? options) (%outside items separator options))
        ((null? items) '())
        (else (cons (car items) (append-map (lambda (item) (list separator item)) (cdr items))))))

(define (racket:list-update items index proc)
  (if (= index 0)
      (cons (proc (car items)) (cdr items))
      (cons (car items) (racket:list-update (cdr items) (- index 1) proc))))

(define (racket:list-set items index obj) (racket:list-update items index (lambda (old) obj)))

(define (racket:cartesian-product . lists)
  (fold-right (lambda (items tails) (append-map (lambda (item) (map (lambda (tail) (cons item tail)) tails)) items))
              '(())
              lists))

(define racket:make-vector (racket:lambda (size (fill 0)) (make-vector size fill)))
(define (racket:vector-filter pred items) (list->vector (filter pred (vector->list items))))
(define (racket:vector-member obj items) (racket:index-of (vector->list items) obj))
(define (racket:vector-empty? items) (= (vector-length items) 0))
(define (racket:vector-take items count) (vector-copy items 0 count))
(define (racket:vector-drop items count) (vector-copy items count))
