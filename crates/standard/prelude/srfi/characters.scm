;;; SRFI 14, SRFI 130 and SRFI 115: what calls a procedure or gives a cursor.

(define (srfi14:char-set-fold proc result set) (fold proc result (srfi14:char-set->list set)))
(define (srfi14:char-set-for-each proc set) (for-each proc (srfi14:char-set->list set)))
(define (srfi14:char-set-map proc set) (list->char-set (map proc (srfi14:char-set->list set))))
(define (srfi14:char-set-count pred set) (count pred (srfi14:char-set->list set)))
(define (srfi14:char-set-every pred set . others) (every pred (srfi14:char-set->list set)))
(define (srfi14:char-set-any pred set . others) (any pred (srfi14:char-set->list set)))

(define (srfi14:char-set-filter pred set . base)
  (apply list->char-set (filter pred (srfi14:char-set->list set)) base))

;; The specification's heading and its examples put the first two procedures in opposite orders.
;; Each procedure gets each seed either way, and none of their results is relied on.
(define (srfi14:char-set-unfold first second next seed . base)
  (let loop ((seed seed))
    (cond ((%perhaps?) (first seed) (loop seed))
          ((%perhaps?) (second seed) (loop seed))
          ((%perhaps?) (loop (next seed)))
          (else (%unknown)))))

(define (srfi14:char-set-diff+intersection set . others) (values (%unknown) (%unknown)))

(define (string-cursor-start text) (%cursor 0))
(define (string-cursor-end text) (%cursor (string-length text)))
(define (string-cursor-next text cursor) (%cursor (+ cursor 1)))
(define (string-cursor-prev text cursor) (%cursor (- cursor 1)))
(define (string-cursor-forward text cursor count) (%cursor (+ cursor count)))
(define (string-cursor-back text cursor count) (%cursor (- cursor count)))
(define (string-cursor-diff text start end) (- end start))
(define (string-cursor->index text cursor) (exact cursor))
(define (string-index->cursor text index) (%cursor index))

(define (%cursor-at found text range)
  (%cursor (or found (if (= (length range) 2) (cadr range) (string-length text)))))

(define (%cursor-after found range)
  (%cursor (cond (found (+ found 1)) ((pair? range) (car range)) (else 0))))

(define (srfi130:string-index text test . range)
  (%cursor-at (apply string-index text test range) text range))

(define (srfi130:string-skip text test . range)
  (%cursor-at (apply string-skip text test range) text range))

(define (srfi130:string-index-right text test . range)
  (%cursor-after (apply string-index-right text test range) range))

(define (srfi130:string-skip-right text test . range)
  (%cursor-after (apply string-skip-right text test range) range))

(define (string-for-each-cursor proc text . range)
  (for-each (lambda (index) (proc (%cursor index))) (%positions text range)))

(define-syntax rx (syntax-rules () ((_ sre ...) (regexp (quasiquote (: sre ...))))))

(define (regexp-fold re proc result text . options)
  (let loop ((result result))
    (let ((found (regexp-search re text)) (index (string-length text)))
      (cond (found (loop (proc index found text result)))
            ((pair? options) ((car options) index #f text result))
            (else result)))))

;; Some systems take a procedure of the match for the replacement, or for a part of it.
(define (regexp-replace re text replacement . options)
  (let loop ()
    (let ((found (regexp-search re text))
          (part (if (pair? replacement) (%any-of replacement) replacement)))
      (when (and found (procedure? part)) (part found))
      (if (%perhaps?) (loop) (string-copy text)))))

(define (regexp-replace-all re text replacement . options) (regexp-replace re text replacement))
