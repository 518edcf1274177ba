(use-modules (first) (second))
(display (#|?replacement|#name))
