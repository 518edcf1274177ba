; runs in: mit
(declare (usual-integrations))
(define x 1)
(set! x)
