(define-integrable (two) 2)
