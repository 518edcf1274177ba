(library (switch) (export cell) (import (chezscheme))
  (define cell (cons #f 0)))
