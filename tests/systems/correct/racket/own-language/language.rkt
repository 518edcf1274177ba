#lang racket/base
(provide (except-out (all-from-out racket/base) pair? car) (rename-out [number? pair?] [void car]))
