;;; What the patterns of `syntax-parse` run as, inside a transformer.
;;;
;;; A matcher takes the terms that are left of a list, the attributes found so far, and a procedure
;;; `next`. It calls `next` with the terms and attributes after its own, once for each way in which it
;;; matches, until that gives a true value.

;; The first term and the rest, or #f.
(define (%racket:split terms)
  (syntax-case terms () ((first . rest) (cons #'first #'rest)) (_ #f)))

(define (%racket:no-terms? terms) (syntax-case terms () (() #t) (_ #f)))

(define (%racket:count-terms terms)
  (let ((parts (%racket:split terms)))
    (if parts (+ 1 (%racket:count-terms (cdr parts))) 0)))

(define (%racket:terms-before rest terms)
  (let take ((terms terms) (count (- (%racket:count-terms terms) (%racket:count-terms rest))))
    (if (= count 0)
        '()
        (let ((parts (%racket:split terms))) (cons (car parts) (take (cdr parts) (- count 1)))))))

(define (%racket:atom-that accepts?)
  (lambda (term) (and (not (%racket:split term)) (accepts? (syntax->datum term)))))

(define (%racket:match-term name accepts?)
  (lambda (terms found next)
    (let ((parts (%racket:split terms)))
      (and parts
           (accepts? (car parts))
           (next (cdr parts) (cons (cons name (car parts)) found))))))

(define (%racket:match-nothing terms found next) (next terms found))

(define (%racket:match-then first second)
  (lambda (terms found next)
    (first terms found (lambda (rest found) (second rest found next)))))

(define (%racket:match-either first second)
  (lambda (terms found next) (or (first terms found next) (second terms found next))))

;; The second has to match just the terms that the first does.
(define (%racket:match-both first second)
  (lambda (terms found next)
    (first terms found
           (lambda (rest found)
             (second (%racket:terms-before rest terms) found
                     (lambda (left found) (and (%racket:no-terms? left) (next rest found))))))))

(define (%racket:match-not matcher)
  (%racket:match-term '_ (lambda (term) (not (matcher (list term) '() (lambda (rest found) #t))))))

;; One term that is a list. `ending` matches what `inside` leaves of it, as one term.
(define (%racket:match-list inside ending)
  (lambda (terms found next)
    (let ((parts (%racket:split terms)))
      (and parts
           (inside (car parts) found
                   (lambda (rest found)
                     (ending (list rest) found (lambda (none found) (next (cdr parts) found)))))))))

;; Nothing, with values for attributes. `defaults` gives them as an association list.
(define (%racket:match-default defaults)
  (lambda (terms found next) (next terms (append (defaults) found))))

;; As many times as it can, and at least `least`. Each of the names gets a list.
(define (%racket:match-many matcher least names)
  (lambda (terms found next)
    (let again ((terms terms) (rounds '()))
      (define (column name)
        (cons name (map (lambda (round) (%racket:attribute name round)) (reverse rounds))))
      (or (matcher terms '() (lambda (rest round) (again rest (cons round rounds))))
          (and (>= (length rounds) least)
               (next terms (append (map column names) found)))))))

;; `renamed` pairs each attribute of the class with its name here.
(define (%racket:match-class parser name is-splicing renamed)
  (lambda (terms found next)
    (parser terms
            (lambda (rest attributes)
              (define (own names) (cons (cdr names) (%racket:attribute (car names) attributes)))
              (define whole
                (if is-splicing (%racket:terms-before rest terms) (car (%racket:split terms))))
              (next rest (cons (cons name whole) (append (map own renamed) found)))))))

;; An attribute of an alternative that was not taken is #f.
(define (%racket:attribute name found)
  (let ((entry (assq name found))) (and entry (cdr entry))))

;; Racket rejects a template that uses an absent attribute, so any value of the right depth will do.
(define (%racket:for-template value depth)
  (cond ((= depth 0) value)
        ((not value) '())
        (else (map (lambda (inner) (%racket:for-template inner (- depth 1))) value))))
