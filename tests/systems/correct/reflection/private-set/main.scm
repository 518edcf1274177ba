; runs in: guile
(use-modules (m))
(set! (@@ (m) loud?) #t)
(api)
