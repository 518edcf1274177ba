; runs in: chez
(include "util.scm")
(load "lib.scm")
(run)
