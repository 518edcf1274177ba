(define (staff music)
  #{ \new Staff { $music #(staff #{ c'4 #}) } #})
#|:f|#(define (f) (staff 1))
(#|?f|#f)
