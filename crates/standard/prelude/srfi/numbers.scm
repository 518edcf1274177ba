;;; SRFI 27, SRFI 60, SRFI 141, SRFI 143 and SRFI 151.

(define (random-source-make-integers source) (lambda (limit) (random-integer limit)))
(define (random-source-make-reals source . unit) (lambda () (random-real)))

(define (srfi141:ceiling-quotient n1 n2) (- (floor-quotient (- n1) n2)))
(define (srfi141:ceiling-remainder n1 n2) (- n1 (* n2 (srfi141:ceiling-quotient n1 n2))))

(define (srfi141:ceiling/ n1 n2)
  (values (srfi141:ceiling-quotient n1 n2) (srfi141:ceiling-remainder n1 n2)))

(define (srfi141:round-quotient n1 n2)
  (let ((low (floor-quotient n1 n2)) (excess (abs (* 2 (floor-remainder n1 n2)))))
    (if (or (> excess (abs n2)) (and (= excess (abs n2)) (odd? low))) (+ low 1) low)))

(define (srfi141:round-remainder n1 n2) (- n1 (* n2 (srfi141:round-quotient n1 n2))))

(define (srfi141:round/ n1 n2)
  (values (srfi141:round-quotient n1 n2) (srfi141:round-remainder n1 n2)))

(define (srfi141:euclidean/ n1 n2) (values (div n1 n2) (mod n1 n2)))
(define (balanced/ n1 n2) (values (div0 n1 n2) (mod0 n1 n2)))

(define (bitwise-eqv . integers)
  (fold (lambda (n result) (bitwise-not (bitwise-xor n result))) -1 integers))

(define (bitwise-nand n1 n2) (bitwise-not (bitwise-and n1 n2)))
(define (bitwise-nor n1 n2) (bitwise-not (bitwise-ior n1 n2)))
(define (bitwise-andc1 n1 n2) (bitwise-and (bitwise-not n1) n2))
(define (bitwise-andc2 n1 n2) (bitwise-and n1 (bitwise-not n2)))
(define (bitwise-orc1 n1 n2) (bitwise-ior (bitwise-not n1) n2))
(define (bitwise-orc2 n1 n2) (bitwise-ior n1 (bitwise-not n2)))

(define (%bit-mask start end) (bitwise-andc2 (ash -1 start) (ash -1 end)))

(define (srfi151:bit-count n)
  (do ((n (if (negative? n) (bitwise-not n) n) (bitwise-and n (- n 1)))
       (total 0 (+ total 1)))
      ((zero? n) total)))

(define (copy-bit index n bit) (bitwise-if (ash 1 index) (if bit -1 0) n))

(define (bit-swap index1 index2 n)
  (copy-bit index1 (copy-bit index2 n (logbit? index1 n)) (logbit? index2 n)))

(define (every-bit-set? wanted n) (= wanted (bitwise-and wanted n)))
(define (first-set-bit n) (if (zero? n) -1 (integer-length (bitwise-andc2 (- n 1) n))))
(define (bit-field-any? n start end) (logtest n (%bit-mask start end)))
(define (bit-field-every? n start end) (every-bit-set? (%bit-mask start end) n))
(define (bit-field-clear n start end) (bitwise-andc2 n (%bit-mask start end)))
(define (bit-field-set n start end) (bitwise-ior n (%bit-mask start end)))

(define (bit-field-replace n field start end)
  (bitwise-if (%bit-mask start end) (ash field start) n))

(define (bit-field-replace-same n source start end) (bitwise-if (%bit-mask start end) source n))

(define (bit-field-rotate n count start end)
  (if (= start end)
      n
      (let* ((width (- end start))
             (count (modulo count width))
             (field (bitwise-bit-field n start end)))
        (bit-field-replace n
                           (bitwise-ior (ash field count) (ash field (- count width)))
                           start
                           end))))

(define (bit-field-reverse n start end)
  (bit-field-replace n (list->integer (bits->list (ash n (- start)) (- end start))) start end))

(define (bits->list n . width)
  (list-tabulate (if (pair? width) (car width) (integer-length n))
                 (lambda (index) (logbit? index n))))

(define (list->integer flags) (fold (lambda (flag n) (+ n n (if flag 1 0))) 0 flags))
(define (integer->list n . width) (reverse (apply bits->list n width)))
(define (booleans->integer . flags) (list->integer flags))
(define (list->bits flags) (list->integer (reverse flags)))
(define (bits->vector n . width) (list->vector (apply bits->list n width)))
(define (vector->bits flags) (list->bits (vector->list flags)))
(define (bits . flags) (list->bits flags))
(define (bitwise-fold proc result n) (fold proc result (bits->list n)))
(define (bitwise-for-each proc n) (for-each proc (bits->list n)))
(define (bitwise-unfold stop? bit next seed) (list->bits (unfold stop? bit next seed)))

(define (make-bitwise-generator n)
  (lambda ()
    (let ((bit (odd? n)))
      (set! n (ash n -1))
      bit)))

;; No result of arithmetic is a constant to an analysis, so it assumes nothing of the word size.
(define fx-width (+ 63 1))
(define fx-greatest (- (ash 1 (- fx-width 1)) 1))
(define fx-least (- (ash 1 (- fx-width 1))))

(define (%with-carry n) (let ((word (ash 1 fx-width))) (values (mod0 n word) (div0 n word))))
(define (srfi143:fx+/carry n1 n2 n3) (%with-carry (+ n1 n2 n3)))
(define (srfi143:fx-/carry n1 n2 n3) (%with-carry (- n1 n2 n3)))
(define (srfi143:fx*/carry n1 n2 n3) (%with-carry (+ (* n1 n2) n3)))
