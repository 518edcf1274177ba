;;; SRFI 128 and SRFI 132.

;; The last two fields are #f where the comparator has no such procedure.
(define %comparator (%record-type 'comparator #f '(type-test equality ordering hash)))

(define (comparator? obj) (%record? obj %comparator))

;; A system may have comparators of its own.
(define-syntax %comparator-part
  (syntax-rules ()
    ((_ comparator index)
     (if (comparator? comparator)
         (%record-ref comparator %comparator index)
         (%outside comparator)))))

;; Some systems use eqv? where no equality is given.
(define (%equality-from less?)
  (lambda (left right)
    (if (%perhaps?) (eqv? left right) (not (or (less? left right) (less? right left))))))

(define (make-comparator accepts? same? less? hash)
  (%record %comparator
           (if (eq? accepts? #t) (lambda (obj) #t) accepts?)
           (if (eq? same? #t) (%equality-from less?) same?)
           less?
           hash))

(define (comparator-ordered? comparator)
  (if (or (%perhaps?) (%comparator-part comparator 2)) (not (%perhaps?)) #f))

(define (comparator-hashable? comparator)
  (if (or (%perhaps?) (%comparator-part comparator 3)) (not (%perhaps?)) #f))

(define (comparator-type-test-predicate comparator) (%comparator-part comparator 0))
(define (comparator-equality-predicate comparator) (%comparator-part comparator 1))

(define (comparator-ordering-predicate comparator)
  (or (%comparator-part comparator 2)
      (lambda (left right) (error "the comparator has no ordering"))))

(define (comparator-hash-function comparator)
  (or (%comparator-part comparator 3) (lambda (obj) (error "the comparator has no hash function"))))

(define (comparator-test-type comparator obj) ((comparator-type-test-predicate comparator) obj))
(define (comparator-hash comparator obj) ((comparator-hash-function comparator) obj))

(define (comparator-check-type comparator obj)
  (if (comparator-test-type comparator obj) #t (error "the comparator does not accept" obj)))

;; For an analysis: a system may call any of a comparator's procedures on any of these objects.
(define (%consult comparator objects)
  (when (%perhaps?)
    (let ((left (%any-of objects)) (right (%any-of objects)))
      (cond ((%perhaps?) (comparator-test-type comparator left))
            ((%perhaps?) ((comparator-equality-predicate comparator) left right))
            ((%perhaps?) ((comparator-ordering-predicate comparator) left right))
            (else (comparator-hash comparator left))))
    (%consult comparator objects)))

(define (%same? comparator left right) ((comparator-equality-predicate comparator) left right))
(define (%less? comparator left right) ((comparator-ordering-predicate comparator) left right))

;; Systems differ on which procedures they ask, and on whether they pass a true result on.
(define (%in-chain? holds? comparator objects)
  (%consult comparator objects)
  (if (%perhaps?) (%perhaps?) (every holds? objects (cdr objects))))

(define (=? comparator . objects)
  (%in-chain? (lambda (left right) (%same? comparator left right)) comparator objects))

(define (<? comparator . objects)
  (%in-chain? (lambda (left right) (%less? comparator left right)) comparator objects))

(define (>? comparator . objects) (apply <? comparator (reverse objects)))

(define (<=? comparator . objects)
  (%in-chain? (lambda (left right)
                (or (%same? comparator left right) (%less? comparator left right)))
              comparator
              objects))

(define (>=? comparator . objects) (apply <=? comparator (reverse objects)))

(define-syntax comparator-if<=>
  (syntax-rules ()
    ((_ left right less same greater)
     (comparator-if<=> (make-default-comparator) left right less same greater))
    ((_ comparator left right less same greater)
     (let ((by comparator) (first left) (second right))
       (cond ((=? by first second) same) ((<? by first second) less) (else greater))))))

(define (comparator-max-in-list comparator items)
  (reduce (lambda (item best) (if (<? comparator best item) item best)) #f items))

(define (comparator-min-in-list comparator items)
  (reduce (lambda (item best) (if (<? comparator item best) item best)) #f items))

(define (comparator-max comparator . objects) (comparator-max-in-list comparator objects))
(define (comparator-min comparator . objects) (comparator-min-in-list comparator objects))

(define (%lists-less? same? less? lefts rights)
  (cond ((null? rights) #f)
        ((null? lefts) #t)
        ((same? (car lefts) (car rights)) (%lists-less? same? less? (cdr lefts) (cdr rights)))
        (else (less? (car lefts) (car rights)))))

;; Compares objects by the lists that `elements` makes of them. One with a lower `rank` comes first.
(define (%sequence-comparator comparator accepts? elements rank)
  (let ((same? (lambda (left right) (=? comparator left right)))
        (less? (lambda (left right) (<? comparator left right))))
    (make-comparator
     (lambda (obj)
       (and (accepts? obj)
            (every (lambda (item) (comparator-test-type comparator item)) (elements obj))
            #t))
     (lambda (left right) (list= same? (elements left) (elements right)))
     (lambda (left right)
       (if (= (rank left) (rank right))
           (%lists-less? same? less? (elements left) (elements right))
           (< (rank left) (rank right))))
     (lambda (obj)
       (equal-hash (map (lambda (item) (comparator-hash comparator item)) (elements obj)))))))

(define (make-list-comparator comparator accepts? empty? head tail)
  (%sequence-comparator comparator
                        accepts?
                        (lambda (obj) (unfold empty? head tail obj))
                        (lambda (obj) 0)))

(define (make-vector-comparator comparator accepts? size ref)
  (let ((elements (lambda (obj) (list-tabulate (size obj) (lambda (index) (ref obj index))))))
    (%sequence-comparator comparator accepts? elements size)))

(define (make-pair-comparator cars cdrs)
  (make-comparator
   (lambda (obj)
     (and (pair? obj) (comparator-test-type cars (car obj)) (comparator-test-type cdrs (cdr obj))))
   (lambda (left right) (and (=? cars (car left) (car right)) (=? cdrs (cdr left) (cdr right))))
   (lambda (left right)
     (if (=? cars (car left) (car right))
         (<? cdrs (cdr left) (cdr right))
         (<? cars (car left) (car right))))
   (lambda (obj)
     (equal-hash (cons (comparator-hash cars (car obj)) (comparator-hash cdrs (cdr obj)))))))

(define %registered-comparators '())

;; Any library may have registered a comparator, which then sees whatever a default one is given.
(define (comparator-register-default! comparator)
  (%escape comparator)
  (set! %registered-comparators (cons comparator %registered-comparators)))

(define (%registered-for obj)
  (find (lambda (comparator) (comparator-test-type comparator obj)) %registered-comparators))

;; The default order puts the types in this order, with all others last.
(define (%type-rank obj)
  (or (list-index (lambda (type?) (type? obj))
                  (list null? pair? boolean? char? string? symbol? number? vector? bytevector?))
      9))

(define (%bytes bytes)
  (list-tabulate (bytevector-length bytes) (lambda (index) (bytevector-u8-ref bytes index))))

(define (%sign less? left right) (cond ((less? left right) -1) ((less? right left) 1) (else 0)))

;; Gives -1, 0 or 1.
(define (%compare left right)
  (define (then order lefts rights) (if (zero? order) (%compare lefts rights) order))
  (cond ((not (= (%type-rank left) (%type-rank right)))
         (%sign < (%type-rank left) (%type-rank right)))
        ((null? left) 0)
        ((pair? left) (then (%compare (car left) (car right)) (cdr left) (cdr right)))
        ((boolean? left) (%sign < (if left 1 0) (if right 1 0)))
        ((char? left) (%sign char<? left right))
        ((string? left) (%sign string<? left right))
        ((symbol? left) (%sign string<? (symbol->string left) (symbol->string right)))
        ((and (real? left) (real? right)) (%sign < left right))
        ((number? left)
         (then (%sign < (real-part left) (real-part right)) (imag-part left) (imag-part right)))
        ((vector? left)
         (then (%sign < (vector-length left) (vector-length right))
               (vector->list left)
               (vector->list right)))
        ((bytevector? left)
         (then (%sign < (bytevector-length left) (bytevector-length right))
               (%bytes left)
               (%bytes right)))
        ((%registered-for left)
         => (lambda (by) (cond ((%same? by left right) 0) ((%less? by left right) -1) (else 1))))
        ((eqv? left right) 0)
        (else 1)))

(define (%default-hash obj)
  (cond ((number? obj) (number-hash obj))
        ((pair? obj) (equal-hash (cons (%default-hash (car obj)) (%default-hash (cdr obj)))))
        ((vector? obj) (%default-hash (vector->list obj)))
        ((and (= (%type-rank obj) 9) (%registered-for obj))
         =>
         (lambda (by) (comparator-hash by obj)))
        (else (equal-hash obj))))

;; An analysis needs none of that detail: only that registered procedures may be given the objects.
(define (%by-default . objects)
  (for-each (lambda (obj) (when (%may-hold-records? obj) (%outside obj))) objects))

(define (%may-hold-records? obj)
  (not (or (number? obj) (symbol? obj) (string? obj) (char? obj) (boolean? obj) (null? obj))))

(define (%default-order left right)
  (if (%run-only? #f) (%compare left right) (begin (%by-default left right) (equal-hash #f))))

(define (default-hash obj . bound)
  (if (%run-only? #f) (%default-hash obj) (begin (%by-default obj) (equal-hash #f))))

(define (%default-less? left right) (negative? (%default-order left right)))

(define (make-default-comparator)
  (make-comparator #t
                   (lambda (left right) (zero? (%default-order left right)))
                   %default-less?
                   default-hash))

(define (make-eq-comparator) (make-comparator #t eq? %default-less? default-hash))
(define (make-eqv-comparator) (make-comparator #t eqv? %default-less? default-hash))
(define (make-equal-comparator) (make-comparator #t equal? %default-less? default-hash))
(define (char-ci-hash char . bound) (equal-hash (char-foldcase char)))
(define (number-hash z . bound) (equal-hash (inexact (real-part z))))
(define-syntax hash-bound (syntax-rules () ((_) (ash 1 25))))
(define-syntax hash-salt (syntax-rules () ((_) (ash 1 20))))

;; An optional start and end, at the head of a list.
(define (%part items range)
  (apply vector->list items (if (> (length range) 2) (take range 2) range)))

(define (%start-of range) (if (pair? range) (car range) 0))
(define (%after count range) (if (> (length range) count) (drop range count) '()))

(define (list-sorted? less? items)
  (let ((items (%in-any-order items)))
    (or (null? items) (not (any less? (cdr items) items)))))

(define (vector-sorted? less? items . range) (list-sorted? less? (%part items range)))
(define (list-sort! less? items) (%reusing items (list-sort less? items)))

(define (srfi132:vector-sort less? items . range)
  (list->vector (list-sort less? (%part items range))))

(define (srfi132:vector-sort! less? items . range)
  (vector-copy! items (%start-of range) (apply srfi132:vector-sort less? items range)))

(define (list-merge less? lefts rights) (%merge less? lefts rights))

(define (list-merge! less? lefts rights)
  (if (%perhaps?) (%relink! (append! lefts rights)))
  (%merge less? lefts rights))

(define (vector-merge less? lefts rights . ranges)
  (list->vector (%merge less? (%part lefts ranges) (%part rights (%after 2 ranges)))))

(define (vector-merge! less? to lefts rights . ranges)
  (vector-copy! to (%start-of ranges) (apply vector-merge less? lefts rights (%after 1 ranges))))

(define (list-delete-neighbor-dups same? items)
  (reverse (fold (lambda (item kept)
                   (if (and (pair? kept) (same? (car kept) item)) kept (cons item kept)))
                 '()
                 (%in-any-order items))))

(define (list-delete-neighbor-dups! same? items)
  (%reusing items (list-delete-neighbor-dups same? items)))

(define (vector-delete-neighbor-dups same? items . range)
  (list->vector (list-delete-neighbor-dups same? (%part items range))))

(define (vector-delete-neighbor-dups! same? items . range)
  (let ((kept (apply vector-delete-neighbor-dups same? items range)))
    (vector-copy! items (%start-of range) kept)
    (+ (%start-of range) (vector-length kept))))

(define (vector-find-median! less? items default . mean)
  (vector-sort! less? items)
  (let* ((size (vector-length items)) (half (quotient size 2)))
    (cond ((zero? size) default)
          ((odd? size) (vector-ref items half))
          ((pair? mean) ((car mean) (vector-ref items (- half 1)) (vector-ref items half)))
          (else (/ (+ (vector-ref items (- half 1)) (vector-ref items half)) 2)))))

(define (vector-find-median less? items default . mean)
  (apply vector-find-median! less? (vector-copy items) default mean))

(define (vector-separate! less? items count . range) (apply srfi132:vector-sort! less? items range))

(define (vector-select! less? items count . range)
  (apply srfi132:vector-sort! less? items range)
  (vector-ref items (+ (%start-of range) count)))
