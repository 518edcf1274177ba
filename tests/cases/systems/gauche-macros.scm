(use gauche.test)
(define-syntax twice
  (er-macro-transformer (^[form r c] (quasirename r `(let1 f ,(cadr form) (f (f 1)))))))
(define (apply-in-a-string f) #"~(f 1)")
(define (choose f text)
  (rxmatch-case text
    (#/(a)(b)/ (#f first second) (#|?inc|#f first))
    (test string? => (^x (#|?inc|#f x)))
    (else #f)))
(define-condition-type <oops> <error> oops? (cause oops-cause))
#|:inc|#(define (inc n) n)
(define (typed f x) (typecase x (<integer> (#|?inc|#f x)) (else 0)))
(test* "all" 1 (list (twice inc) (choose inc "ab") (typed inc 1) (apply-in-a-string inc)))
