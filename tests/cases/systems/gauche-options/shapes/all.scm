(define-module shapes.all (extend shapes.circle))
