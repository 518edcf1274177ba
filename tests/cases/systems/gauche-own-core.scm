(define-module m (use srfi.13) (use scheme.list) (export f))
(select-module m)
;; The modules pass on Gauche's own procedures, which take one more argument than those of R7RS.
(define (f s l) (list (string-ref s 0 #f) (reverse l '(a))))
