;;; schemeflow.el --- Flow analysis for Scheme, through Eglot  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))
;; Keywords: languages, lisp, tools

;;; Commentary:

;; Makes schemeflow the server that Eglot starts in `scheme-mode', and adds
;; the commands `schemeflow-why' and `schemeflow-expand-macro'.
;;
;;   (require 'schemeflow)
;;   (add-hook 'scheme-mode-hook #'eglot-ensure)

;;; Code:

(require 'compile)
(require 'eglot)
(require 'scheme)
(require 'seq)

(defgroup schemeflow nil
  "Flow analysis for Scheme."
  :group 'scheme)

(defcustom schemeflow-program "schemeflow"
  "The schemeflow executable: a name in `exec-path', or a file name."
  :type 'string
  :risky t)

(defun schemeflow--contact (&rest _)
  "Return the command that starts the server."
  (list (or (executable-find schemeflow-program t)
            (user-error "Cannot find `%s': install it with cargo, or set `schemeflow-program'"
                        schemeflow-program))
        "lsp"))

(add-to-list 'eglot-server-programs '(scheme-mode . schemeflow--contact))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.\\(?:sld\\|sls\\|sps\\)\\'" . scheme-mode))

(defun schemeflow--show-every-answer ()
  "Make ElDoc show diagnostics and hover as well as the signature.
Older versions of Eglot show only the signature when there is one,
and in Scheme point is nearly always inside some call."
  (when (and (eglot-managed-p) (derived-mode-p 'scheme-mode) (not (eglot--stay-out-of-p 'eldoc)))
    (setq-local eldoc-documentation-strategy #'eldoc-documentation-compose)))

(add-hook 'eglot-managed-mode-hook #'schemeflow--show-every-answer)

(defun schemeflow--request (method)
  "Send METHOD for the position of point, and return the result."
  (let ((server (or (eglot-current-server)
                    (user-error "No server is running here: start one with M-x eglot"))))
    ;; Eglot holds edits back for a moment, and the answer must be about the text as it is.
    (eglot--signal-textDocument/didChange)
    (jsonrpc-request server method (eglot--TextDocumentPositionParams))))

(defalias 'schemeflow--uri-to-path
  (if (fboundp 'eglot-uri-to-path) 'eglot-uri-to-path 'eglot--uri-to-path))

(defun schemeflow--place (location directory)
  "Return LOCATION as FILE:LINE:COLUMN, with FILE relative to DIRECTORY."
  (let ((file (schemeflow--uri-to-path (plist-get location :uri)))
        (start (plist-get (plist-get location :range) :start)))
    (with-current-buffer (find-file-noselect file)
      (save-excursion
        (save-restriction
          (widen)
          (goto-char (eglot--lsp-position-to-point start))
          (format "%s:%d:%d" (file-relative-name file directory)
                  (line-number-at-pos) (1+ (- (point) (line-beginning-position)))))))))

(define-compilation-mode schemeflow-why-mode "Why"
  "The steps by which values get to a place.  \\[next-error] visits each in turn."
  (setq-local compilation-error-regexp-alist '(("^  \\(.+?\\):\\([0-9]+\\):\\([0-9]+\\): " 1 2 3 0)))
  (setq-local compilation-error-screen-columns nil)
  (setq-local compilation-context-lines t)
  (setq-local compilation-skip-threshold 0))

;;;###autoload
(defun schemeflow-why ()
  "List the steps by which each value gets to point."
  (interactive)
  (let ((chains (schemeflow--request :schemeflow/why))
        (directory default-directory)
        (inhibit-read-only t))
    (when (seq-empty-p chains)
      (user-error "No value is known to flow here"))
    (with-current-buffer (get-buffer-create "*schemeflow why*")
      (erase-buffer)
      (setq default-directory directory)
      (seq-doseq (chain chains)
        (insert (propertize (plist-get chain :subject) 'font-lock-face 'bold) "\n")
        (seq-doseq (step (plist-get chain :steps))
          (insert (format "  %s: %s\n" (schemeflow--place (plist-get step :location) directory)
                          (plist-get step :message)))))
      (goto-char (point-min))
      (schemeflow-why-mode)
      (setq next-error-last-buffer (current-buffer))
      (display-buffer (current-buffer)))))

;;;###autoload
(defun schemeflow-expand-macro ()
  "Show what the macro use around point becomes."
  (interactive)
  (let ((result (or (schemeflow--request :schemeflow/expandMacro)
                    (user-error "Point is not in a macro use")))
        (inhibit-read-only t))
    (with-current-buffer (get-buffer-create "*schemeflow expansion*")
      (erase-buffer)
      (insert (plist-get result :expansion))
      (goto-char (point-min))
      (delay-mode-hooks (scheme-mode))
      (font-lock-mode)
      (view-mode)
      (display-buffer (current-buffer)))))

(provide 'schemeflow)
;;; schemeflow.el ends here
