(library (copy) (export copied) (import (chezscheme) (switch))
  (define copied (cons (car cell) 0)))
