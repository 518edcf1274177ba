(import (chibi))

(check (let-optionals* '(1) (first (second (+ first 1)) . rest) (list first second rest)) (1 2 ()))
(check (protect (caught ((symbol? caught) caught)) (raise 'up)) up)
