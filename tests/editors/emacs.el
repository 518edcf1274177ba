;;; -*- lexical-binding: t -*-

(require 'ert)
(require 'schemeflow)

(defun await (condition)
  "Return the first non-nil value of CONDITION, reading from the server meanwhile."
  (with-timeout (60 (error "Timed out"))
    (let (value)
      (while (not (setq value (funcall condition)))
        (accept-process-output nil 0.05))
      value)))

(defun go-to (text)
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0)))

(defun faces-at-point ()
  (flatten-tree (mapcar (lambda (overlay) (overlay-get overlay 'face)) (overlays-at (point)))))

(ert-deftest tour ()
  (find-file "tour.scm")
  ;; `eglot-ensure' waits for a command loop, which batch mode lacks.
  (apply #'eglot (eglot--guess-contact))
  (flymake-start)

  (ert-info ("a faded branch")
    (should (= 1 (length (await #'flymake-diagnostics))))
    (go-to "(display value)")
    (should (memq 'eglot-diagnostic-tag-unnecessary-face (faces-at-point))))

  (go-to "step value")
  (ert-info ("hover")
    ;; Through ElDoc, where the signature of the enclosing call must not hide it.
    (let* ((hover nil)
           (eldoc-display-functions
            (list (lambda (answers _) (setq hover (mapconcat #'car answers "\n"))))))
      (eldoc t)
      (await (lambda () hover))
      (dolist (name '("double" "square" "lambda"))
        (should (string-search name hover)))))

  (ert-info ("a definition with several targets")
    (should (equal '(3 4 5)
                   (mapcar (lambda (target) (xref-location-line (xref-item-location target)))
                           (xref-backend-definitions 'eglot (xref-backend-identifier-at-point 'eglot))))))

  (ert-info ("why, and a jump to its first step")
    (schemeflow-why)
    (with-current-buffer "*schemeflow why*"
      (should (string-match-p "tour.scm:3:[^z-a]*tour.scm:19:[^z-a]*tour.scm:11:" (buffer-string))))
    (next-error)
    (set-buffer "tour.scm")
    (should (= 3 (line-number-at-pos))))

  (ert-info ("an edit revives the branch")
    (go-to "#f")
    (delete-char 2)
    (insert "#t")
    ;; Eglot sends edits from an idle timer, and batch mode is never idle.
    (eglot--signal-textDocument/didChange)
    (await (lambda () (flymake-start) (null (flymake-diagnostics)))))

  (ert-info ("macro expansion")
    (find-file "macro.scm")
    (go-to "twice (newline)")
    (schemeflow-expand-macro)
    (with-current-buffer "*schemeflow expansion*"
      (should (string-search "(begin (newline) (newline))" (buffer-string)))))

  (let* ((intended (with-temp-buffer (insert-file-contents "program.scm") (buffer-string)))
         (flat (replace-regexp-in-string "^ +" "" intended)))
    (ert-info ("the status, of a file whose name Eglot does not escape")
      (write-region "(display 1)" nil "%3a1 [a].scm")
      (find-file "%3a1 [a].scm")
      (await (lambda () (member schemeflow-status '("program" "library")))))

    (ert-info ("typing a program with no indentation")
      (erase-buffer)
      (execute-kbd-macro (string-replace "\n" "\r" flat))
      (should (equal intended (buffer-string))))

    (ert-info ("indenting a buffer")
      (dolist (indent (list #'eglot-format-buffer (lambda () (indent-region 1 (point-max)))))
        (erase-buffer)
        (insert flat)
        (funcall indent)
        (should (equal intended (buffer-string))))))

  (eglot-shutdown (eglot-current-server))
  (should (eq indent-line-function #'lisp-indent-line)))

(defun shows-a-faded-branch-in-racket ()
  (apply #'eglot (eglot--guess-contact))
  (flymake-start)
  (should (= 1 (length (await #'flymake-diagnostics))))
  (go-to "(displayln")
  (should (memq 'eglot-diagnostic-tag-unnecessary-face (faces-at-point)))
  (eglot-shutdown (eglot-current-server))
  (kill-buffer))

(ert-deftest racket ()
  (find-file "module.rkt")
  (shows-a-faded-branch-in-racket)

  (ert-info ("beside a stand-in for Racket Mode")
    (define-derived-mode racket-mode prog-mode "Racket")
    (add-to-list 'auto-mode-alist '("\\.rkt\\'" . racket-mode))
    (schemeflow-serve-racket-mode)
    (find-file "module.rkt")
    (should (eq major-mode 'racket-mode))
    (shows-a-faded-branch-in-racket)))
