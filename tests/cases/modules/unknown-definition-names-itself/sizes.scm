(define-module (sizes) #:export (size))
;; This form of `case-lambda*` is unknown code, which mentions the name that it defines.
(define size
  (case-lambda*
    ((a #:optional b) (size a b 1))
    ((a b c) c)))
