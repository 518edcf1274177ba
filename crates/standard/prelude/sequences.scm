;;; SRFI 13, SRFI 43 and SRFI 133, by way of lists.

(define (%passes? test char)
  (cond ((procedure? test) (test char))
        ((char? test) (char=? test char))
        (else (char-set-contains? test char))))

(define (%tester test) (lambda (char) (%passes? test char)))

;; A range is the optional start and end, as a list.
(define (%characters text range) (apply string->list text range))

(define (%positions text range)
  (iota (length (%characters text range)) (if (pair? range) (car range) 0)))

(define (string-every test text . range) (every (%tester test) (%characters text range)))
(define (string-any test text . range) (any (%tester test) (%characters text range)))
(define (string-count text test . range) (count (%tester test) (%characters text range)))
(define (string-tabulate proc count) (list->string (list-tabulate count proc)))
(define (reverse-list->string characters) (list->string (reverse characters)))
(define (string-take text count) (substring text 0 count))
(define (string-take-right text count) (string-copy text (- (string-length text) count)))
(define (string-drop-right text count) (substring text 0 (- (string-length text) count)))
(define (string-concatenate strings) (apply string-append strings))

(define (%trim left? right? text options)
  (let* ((blank? (if (pair? options) (%tester (car options)) char-whitespace?))
         (all (%characters text (if (pair? options) (cdr options) '())))
         (rest (if left? (drop-while blank? all) all)))
    (list->string (if right? (reverse (drop-while blank? (reverse rest))) rest))))

(define (string-trim text . options) (%trim #t #f text options))
(define (string-trim-right text . options) (%trim #f #t text options))
(define (string-trim-both text . options) (%trim #t #t text options))

(define (%first-passing text test positions)
  (find (lambda (index) (%passes? test (string-ref text index))) positions))

(define (%first-failing text test positions)
  (find (lambda (index) (not (%passes? test (string-ref text index)))) positions))

(define (string-index text test . range) (%first-passing text test (%positions text range)))
(define (string-index-right text test . range) (%first-passing text test (reverse (%positions text range))))
(define (string-skip text test . range) (%first-failing text test (%positions text range)))
(define (string-skip-right text test . range) (%first-failing text test (reverse (%positions text range))))
(define (srfi13:string-map proc text . range) (list->string (map proc (%characters text range))))
(define (srfi13:string-for-each proc text . range) (for-each proc (%characters text range)))
(define (string-for-each-index proc text . range) (for-each proc (%positions text range)))
(define (string-fold proc result text . range) (fold proc result (%characters text range)))
(define (string-fold-right proc result text . range) (fold-right proc result (%characters text range)))

;; Guile also takes the string first.
(define (%select-characters select test text range)
  (list->string (if (string? test)
                    (select (%tester text) (%characters test range))
                    (select (%tester test) (%characters text range)))))

(define (string-filter test text . range) (%select-characters filter test text range))
(define (string-delete test text . range) (%select-characters remove test text range))

(define (string-split text test)
  (let loop ((start 0))
    (let ((end (string-index text test start)))
      (if end (cons (substring text start end) (loop (+ end 1))) (list (string-copy text start))))))

(define (%unfold-into! items indices proc seeds)
  (unless (null? indices)
    (call-with-values (lambda () (apply proc (car indices) seeds))
      (lambda (element . seeds)
        (vector-set! items (car indices) element)
        (%unfold-into! items (cdr indices) proc seeds)))))

(define (vector-unfold! proc items start end . seeds)
  (%unfold-into! items (iota (- end start) start) proc seeds))

(define (vector-unfold-right! proc items start end . seeds)
  (%unfold-into! items (reverse (iota (- end start) start)) proc seeds))

(define (%unfolded indices proc seeds)
  (if (null? indices)
      '()
      (call-with-values (lambda () (apply proc (car indices) seeds))
        (lambda (element . seeds) (cons element (%unfolded (cdr indices) proc seeds))))))

(define (vector-unfold proc count . seeds) (list->vector (%unfolded (iota count) proc seeds)))

(define (vector-unfold-right proc count . seeds)
  (reverse-list->vector (%unfolded (reverse (iota count)) proc seeds)))

(define (reverse-vector->list items . range) (reverse (apply vector->list items range)))

(define (reverse-list->vector items . range)
  (list->vector (apply reverse-vector->list (list->vector items) range)))

(define (vector-reverse-copy items . range) (list->vector (apply reverse-vector->list items range)))

(define (vector-reverse-copy! to at from . range)
  (vector-copy! to at (apply vector-reverse-copy from range)))

(define (vector-reverse! items . range)
  (apply vector-reverse-copy! items (if (pair? range) (car range) 0) items range))

(define (vector-concatenate vectors) (apply vector-append vectors))
(define (vector-empty? items) (= (vector-length items) 0))
(define (vector= same? . vectors) (or (%perhaps?) (apply list= same? (%vectors->lists vectors))))

(define (vector-swap! items left right)
  (let ((old (vector-ref items left)))
    (vector-set! items left (vector-ref items right))
    (vector-set! items right old)))

;; Elements are fetched one index at a time, since the procedure may be changing the vectors.
(define (%indices items others)
  (iota (fold (lambda (other least) (min least (vector-length other))) (vector-length items) others)))

(define (%elements-at index items others)
  (cons (vector-ref items index) (map (lambda (other) (vector-ref other index)) others)))

(define (%at-index proc items others)
  (if (null? others)
      (lambda (index) (proc (vector-ref items index)))
      (lambda (index) (apply proc (%elements-at index items others)))))

(define (%with-index proc items others)
  (if (null? others)
      (lambda (index) (proc index (vector-ref items index)))
      (lambda (index) (apply proc index (%elements-at index items others)))))

(define (%failing pred) (lambda (index) (not (pred index))))
(define (vector-index pred items . others) (find (%at-index pred items others) (%indices items others)))
(define (vector-any pred items . others) (any (%at-index pred items others) (%indices items others)))
(define (vector-every pred items . others) (every (%at-index pred items others) (%indices items others)))
(define (vector-count pred items . others) (count (%at-index pred items others) (%indices items others)))

(define (vector-index-right pred items . others)
  (find (%at-index pred items others) (reverse (%indices items others))))

(define (vector-skip pred items . others)
  (find (%failing (%at-index pred items others)) (%indices items others)))

(define (vector-skip-right pred items . others)
  (find (%failing (%at-index pred items others)) (reverse (%indices items others))))

(define (vector-binary-search items obj compare . range)
  (let loop ((start (if (pair? range) (car range) 0))
             (end (if (= (length range) 2) (cadr range) (vector-length items))))
    (and (< start end)
         (let* ((middle (quotient (+ start end) 2))
                (order (compare (vector-ref items middle) obj)))
           (cond ((negative? order) (loop (+ middle 1) end))
                 ((positive? order) (loop start middle))
                 (else middle))))))

(define (%folding proc items others)
  (lambda (index result) (apply proc result (%elements-at index items others))))

(define (vector-fold proc result items . others)
  (fold (%folding proc items others) result (%indices items others)))

(define (vector-fold-right proc result items . others)
  (fold-right (%folding proc items others) result (%indices items others)))

(define (%store-each! items proc indices)
  (for-each (lambda (index) (vector-set! items index (proc index))) indices))

(define (vector-map! proc items . others)
  (%store-each! items (%at-index proc items others) (%indices items others)))

(define (vector-cumulate proc result items)
  (let ((step! (lambda (index) (set! result (proc result (vector-ref items index))) result)))
    (list->vector (map-in-order step! (%indices items '())))))

(define (vector-partition pred items)
  (call-with-values (lambda () (partition pred (vector->list items)))
    (lambda (in out) (values (list->vector (append in out)) (length in)))))

(define (%folding-with-index proc items others)
  (lambda (index result) (apply proc index result (%elements-at index items others))))

(define (srfi43:vector-fold proc result items . others)
  (fold (%folding-with-index proc items others) result (%indices items others)))

(define (srfi43:vector-fold-right proc result items . others)
  (fold-right (%folding-with-index proc items others) result (%indices items others)))

(define (srfi43:vector-map proc items . others)
  (list->vector (map (%with-index proc items others) (%indices items others))))

(define (srfi43:vector-map! proc items . others)
  (%store-each! items (%with-index proc items others) (%indices items others)))

(define (srfi43:vector-for-each proc items . others)
  (for-each (%with-index proc items others) (%indices items others)))

(define (srfi43:vector-count pred items . others)
  (count (%with-index pred items others) (%indices items others)))
