; runs in: racket
(module main mzscheme
  (define-struct point (x y))
  (define p (make-point 1 2))
  (set-point-x! p #f)
  (if (point-x p) (display "@1y ") (display "@1n "))
  (if #t (display "@one "))
  (define table (make-hash-table 'equal))
  (hash-table-put! table "a" #f)
  (if (hash-table-get table (string #\a) 1) (display "@2y ") (display "@2n "))
  (define x #t)
  (fluid-let ((x #f)) (if x (display "@3y ") (display "@3n ")))
  (case (string #\a) (("a") (display "@equal ")) (else (display "@eqv "))))
