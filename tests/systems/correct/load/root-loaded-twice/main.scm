; runs in: guile
(load "state.scm")
(load "state.scm")
(report)
