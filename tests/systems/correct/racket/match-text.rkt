; runs in: racket
#lang racket
(define (kind v)
  (match v
    [(pregexp "^(\\d+)(x)?" (list _ digits mark))
     (if (string? digits) (display "@1y ") (display "@1n "))
     (if mark (display "@2y ") (display "@2n "))]
    [(regexp #rx"^a") (if (bytes? v) (display "@3y ") (display "@3n "))]
    [(regexp "b" found) (if found (display "@4y ") (display "@4n "))]
    [_ (if (symbol? v) (display "@5y ") (display "@5n "))]))
(for-each kind (list "1x" #"2" "a" #"a" "b" "c" 'a (string->path "a")))
(define cell (box 1))
(define pair (mcons 1 1))
(define (look)
  (if (match cell [(box content) content]) (display "@6y ") (display "@6n "))
  (if (match pair [(mcons _ second) second]) (display "@7y ") (display "@7n ")))
(look)
(set-box! cell #f)
(set-mcdr! pair #f)
(look)
(if (match (box-immutable #f) [(box x) x] [_ #t]) (display "@8y ") (display "@8n "))
(if (match '#&#f [(box x) x] [_ #t]) (display "@9y ") (display "@9n "))
(if (match (cons 1 2) [(mcons _ _) #t] [_ #f]) (display "@10y ") (display "@10n "))
