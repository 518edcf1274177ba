(module outer (dec)
  (import scheme (chicken module))
  (reexport inner)
  #|:dec|#(define (dec #!key (step 1)) (- step)))
