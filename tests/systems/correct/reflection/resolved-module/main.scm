; runs in: guile
(use-modules (m))
((module-ref (resolve-module '(m)) 'helper) #t)
