;;; SRFI 121 and SRFI 158.

(define (list->generator items)
  (lambda ()
    (let ((left items))
      (cond ((pair? left) (set! items (cdr left)) (car left))
            (else (eof-object))))))

(define (generator . items) (list->generator items))
(define (circular-generator . items) (list->generator (apply circular-list items)))

(define (make-unfold-generator stop? item next seed)
  (let ((spent? #f))
    (lambda ()
      (if (or spent? (stop? seed))
          (begin (set! spent? #t) (eof-object))
          (let ((result (item seed))) (set! seed (next seed)) result)))))

(define (%counting stop? item) (make-unfold-generator stop? item 1+ (+ 0 0)))

(define (make-iota-generator count . options)
  (let ((start (if (pair? options) (car options) 0))
        (step (if (= (length options) 2) (cadr options) 1)))
    (%counting (lambda (index) (>= index count)) (lambda (index) (+ start (* index step))))))

(define (make-range-generator start . options)
  (let* ((step (if (= (length options) 2) (cadr options) 1))
         (item (lambda (index) (+ start (* index step)))))
    (%counting (lambda (index) (and (pair? options) (>= (item index) (car options)))) item)))

;; Each element is read when it is asked for.
(define (%slots-generator ref items size range)
  (let ((start (if (pair? range) (car range) 0)) (end (if (= (length range) 2) (cadr range) size)))
    (%counting (lambda (index) (>= (+ start index) end))
               (lambda (index) (ref items (+ start index))))))

(define (vector->generator items . range)
  (%slots-generator vector-ref items (vector-length items) range))

(define (string->generator text . range)
  (%slots-generator string-ref text (string-length text) range))

(define (bytevector->generator bytes . range)
  (%slots-generator bytevector-u8-ref bytes (bytevector-length bytes) range))

(define (reverse-vector->generator items . range)
  (let ((end (if (pair? range) (car range) (vector-length items)))
        (start (if (= (length range) 2) (cadr range) 0)))
    (%counting (lambda (index) (<= (- end index) start))
               (lambda (index) (vector-ref items (- end index 1))))))

(define (make-coroutine-generator proc)
  (let ((return #f) (resume #f))
    (define (yield item)
      (call-with-current-continuation (lambda (here) (set! resume here) (return item))))
    (lambda ()
      (call-with-current-continuation
       (lambda (caller)
         (set! return caller)
         (when resume (resume (if #f #f)))
         (proc yield)
         (set! resume (lambda (ignored) (return (eof-object))))
         (return (eof-object)))))))

(define (make-for-each-generator visit obj)
  (make-coroutine-generator (lambda (yield) (visit yield obj))))

(define (gcons* first . others)
  (if (null? others) first (gappend (generator first) (apply gcons* others))))

(define (gappend . sources)
  (lambda ()
    (let loop ()
      (let* ((left sources) (item (if (null? left) (eof-object) ((car left)))))
        (cond ((and (eof-object? item) (pair? left)) (set! sources (cdr left)) (loop))
              (else item))))))

(define (gflatten source)
  (let ((items '()))
    (lambda ()
      (let loop ((left items))
        (cond ((pair? left) (set! items (cdr left)) (car left))
              ((eof-object? left) (set! items left) left)
              (else (loop (source))))))))

(define (ggroup source size . padding)
  (lambda ()
    (let ((group (generator->list source size)))
      (cond ((null? group) (eof-object))
            ((null? padding) group)
            (else (append group (make-list (- size (length group)) (car padding))))))))

(define (%merged less? lefts rights)
  (let ((left (lefts)) (right (rights)))
    (lambda ()
      (let ((first left) (second right))
        (cond ((and (eof-object? first) (eof-object? second)) first)
              ((and (not (eof-object? second))
                    (or (eof-object? first)
                        (if (%perhaps?) (less? first second) (less? second first))))
               (set! right (rights))
               second)
              (else (set! left (lefts)) first))))))

(define (gmerge less? first . others)
  (fold (lambda (next all) (%merged less? all next)) first others))

;; The next item of each generator, or #f if one is spent.
(define (%next-items sources)
  (if (null? sources)
      '()
      (let* ((item ((car sources))) (others (%next-items (cdr sources))))
        (and (not (eof-object? item)) others (cons item others)))))

(define gmap
  (case-lambda
    ((proc source) (lambda () (let ((item (source))) (if (eof-object? item) item (proc item)))))
    ((proc . sources)
     (lambda () (let ((items (%next-items sources))) (if items (apply proc items) (eof-object)))))))

(define (gcombine proc seed . sources)
  (apply gmap
         (lambda items
           (call-with-values (lambda () (apply proc (append items (list seed))))
             (lambda (result next) (set! seed next) result)))
         sources))

(define (gfilter pred source)
  (lambda ()
    (let loop ((item (source)))
      (if (or (eof-object? item) (pred item)) item (loop (source))))))

(define (gremove pred source) (gfilter (lambda (item) (not (pred item))) source))

(define (gstate-filter proc seed source)
  (gfilter (lambda (item)
             (call-with-values (lambda () (proc item seed))
               (lambda (keep? next) (set! seed next) keep?)))
           source))

(define (gtake source count . padding)
  (%counting (lambda (index) (>= index count))
             (lambda (index)
               (let ((item (source)))
                 (if (and (eof-object? item) (pair? padding)) (car padding) item)))))

(define (gdrop source count)
  (gfilter (lambda (item) (set! count (- count 1)) (negative? count)) source))

(define (gtake-while pred source)
  (let ((open? #t))
    (lambda ()
      (let ((item (if open? (source) (eof-object))))
        (cond ((or (eof-object? item) (pred item)) item)
              (else (set! open? #f) (eof-object)))))))

(define (gdrop-while pred source)
  (let ((dropping? #t))
    (gremove (lambda (item) (set! dropping? (and dropping? (pred item))) dropping?) source)))

(define (gdelete obj source . same?)
  (gremove (lambda (item) (if (pair? same?) ((car same?) obj item) (equal? obj item))) source))

(define (gdelete-neighbor-dups source . same?)
  (let ((kept '()))
    (gfilter (lambda (item)
               (let ((previous kept))
                 (and (not (and (pair? previous)
                                ((if (pair? same?) (car same?) equal?) (car previous) item)))
                      (begin (set! kept (list item)) #t))))
             source)))

(define (gindex source indices)
  (let ((position 0))
    (gmap (lambda (index)
            (let ((item ((gdrop source (- index position)))))
              (set! position (+ index 1))
              item))
          indices)))

(define (gselect source truths)
  (lambda ()
    (let loop ()
      (let* ((item (source)) (keep? (truths)))
        (cond ((eof-object? keep?) keep?) ((or (eof-object? item) keep?) item) (else (loop)))))))

(define generator-fold
  (case-lambda
    ((proc result source)
     (let loop ((result result))
       (let ((item (source))) (if (eof-object? item) result (loop (proc item result))))))
    ((proc result . sources)
     (let loop ((result result))
       (let ((items (%next-items sources)))
         (if items (loop (apply proc (append items (list result)))) result))))))

(define (generator->reverse-list source . count)
  (generator-fold cons '() (if (pair? count) (gtake source (car count)) source)))

(define (generator->list source . count) (reverse (apply generator->reverse-list source count)))
(define (generator->vector source . count) (list->vector (apply generator->list source count)))
(define (generator->string source . count) (list->string (apply generator->list source count)))

(define (generator->vector! to at source)
  (generator-for-each (vector-accumulator! to at) (gtake source (- (vector-length to) at)))
  to)

(define generator-for-each
  (case-lambda
    ((proc source) (generator-fold (lambda (item result) (proc item) result) (if #f #f) source))
    ((proc . sources)
     (let loop () (let ((items (%next-items sources))) (when items (apply proc items) (loop)))))))

(define (generator-map->list proc . sources)
  (let loop ((results '()))
    (let ((items (%next-items sources)))
      (if items (loop (cons (apply proc items) results)) (reverse results)))))

;; Some systems give the end-of-file object where none is found.
(define (generator-find pred source)
  (let ((item ((gfilter pred source)))) (if (and (eof-object? item) (not (%perhaps?))) #f item)))

(define (generator-count pred source)
  (generator-fold (lambda (item total) (+ total 1)) 0 (gfilter pred source)))

(define (generator-any pred source)
  (let loop () (let ((item (source))) (and (not (eof-object? item)) (or (pred item) (loop))))))

(define (generator-every pred source)
  (let loop ((result #t))
    (let ((item (if result (source) (eof-object))))
      (if (eof-object? item) result (loop (pred item))))))

(define (generator-unfold source build . options)
  (apply build eof-object? values (lambda (item) (source)) (source) options))

(define (make-accumulator proc result finish)
  (lambda (item) (if (eof-object? item) (finish result) (set! result (proc item result)))))

(define (count-accumulator) (make-accumulator (lambda (item total) (+ total 1)) 0 values))
(define (list-accumulator) (make-accumulator cons '() reverse))
(define (reverse-list-accumulator) (make-accumulator cons '() values))
(define (vector-accumulator) (make-accumulator cons '() reverse-list->vector))
(define (reverse-vector-accumulator) (make-accumulator cons '() list->vector))
(define (string-accumulator) (make-accumulator cons '() reverse-list->string))

(define (bytevector-accumulator)
  (make-accumulator cons '() (lambda (bytes) (apply bytevector (reverse bytes)))))

(define (sum-accumulator) (make-accumulator + 0 values))
(define (product-accumulator) (make-accumulator * 1 values))

(define (%storing store! to at)
  (make-accumulator (lambda (item index) (store! to index item) (+ index 1))
                    at
                    (lambda (index) to)))

(define (vector-accumulator! to at) (%storing vector-set! to at))
(define (bytevector-accumulator! to at) (%storing bytevector-u8-set! to at))
