;;; schemeflow.el --- Flow analysis for Scheme, through Eglot  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))
;; Keywords: languages, lisp, tools

;;; Commentary:

;; Makes schemeflow the server that Eglot starts in `scheme-mode', has it indent,
;; shows its status in the mode line, and adds the commands
;; `schemeflow-why' and `schemeflow-expand-macro'.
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

(defcustom schemeflow-indent t
  "Whether RET and TAB ask the server for a line's column.
If nil, they use the rules of `scheme-mode'."
  :type 'boolean)

(defun schemeflow--contact (&rest _)
  "Return the command that starts the server."
  (list 'schemeflow-server
        (or (executable-find schemeflow-program t)
            (user-error "Cannot find `%s': install it, or set `schemeflow-program'"
                        schemeflow-program))
        "lsp"))

(defclass schemeflow-server (eglot-lsp-server) ()
  :documentation "A schemeflow process.")

(cl-defmethod eglot-client-capabilities :around ((_server schemeflow-server))
  "Ask for `schemeflow/status' too."
  (plist-put (cl-call-next-method) :experimental '(:statusNotification t)))

(add-to-list 'eglot-server-programs '(scheme-mode . schemeflow--contact))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.\\(?:sld\\|sls\\|sps\\)\\'" . scheme-mode))

;; Last in the list, so that Racket Mode keeps these files if it is installed.
;;;###autoload
(add-to-list 'auto-mode-alist '("\\.rkt\\'" . scheme-mode) t)

;;;###autoload
(defun schemeflow-serve-racket-mode ()
  "Start schemeflow in the buffers of Racket Mode.
Eglot runs one server in a buffer, so it takes the place of any other."
  (add-to-list 'eglot-server-programs '(racket-mode . schemeflow--contact))
  (add-hook 'racket-mode-hook #'eglot-ensure))

(defun schemeflow--show-every-answer ()
  "Make ElDoc show diagnostics and hover as well as the signature.
Older versions of Eglot show only the signature when there is one,
and in Scheme point is nearly always inside some call."
  (when (and (eglot-managed-p) (derived-mode-p 'scheme-mode 'racket-mode)
             (not (eglot--stay-out-of-p 'eldoc)))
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

;;;; Status

(defvar-local schemeflow-status nil
  "What the server is doing with this buffer, in a word or two.")

(cl-defmethod eglot-handle-notification
  ((_server schemeflow-server) (_method (eql schemeflow/status))
   &key uri settled limited kind &allow-other-keys)
  "Keep the status of the buffer that visits URI."
  (when-let ((buffer (find-buffer-visiting (schemeflow--uri-to-path uri))))
    (with-current-buffer buffer
      (setq schemeflow-status
            (if (eq settled t)
                (concat (or kind "not analysed") (and (eq limited t) ", limited"))
              "analysing"))
      (force-mode-line-update))))

(add-to-list 'mode-line-misc-info '(schemeflow-status ("[flow: " schemeflow-status "] ")))

;;;; Indentation

(defun schemeflow--indentation-edits ()
  "Return the server's edits for the line of point, or `fail' if it gives none in time."
  (condition-case nil
      (progn
        (eglot--signal-textDocument/didChange)
        (or (jsonrpc-request (eglot-current-server) :textDocument/onTypeFormatting
                             `(,@(eglot--TextDocumentPositionParams)
                               :ch "\n" :options (:tabSize ,tab-width :insertSpaces t))
                             :timeout 1)
            'fail))
    (jsonrpc-error 'fail)))

(defun schemeflow--indent-line ()
  "Indent the line of point as the server says."
  (let ((edits (schemeflow--indentation-edits))
        (line (1- (line-number-at-pos nil t))))
    (if (eq edits 'fail)
        (lisp-indent-line)
      (seq-doseq (edit edits)
        (when (= line (plist-get (plist-get (plist-get edit :range) :start) :line))
          (save-excursion
            (forward-line 0)
            (delete-region (point) (progn (skip-chars-forward " \t") (point)))
            (insert (plist-get edit :newText)))))
      (when (< (current-column) (current-indentation))
        (back-to-indentation)))))

(defun schemeflow--set-up-buffer ()
  "Follow Eglot in taking this buffer on, or in letting it go."
  (cond ((not (and (eglot-managed-p) (cl-typep (eglot-current-server) 'schemeflow-server)))
         (setq schemeflow-status nil)
         (remove-function (local 'indent-line-function) #'schemeflow--indent-line)
         (remove-function (local 'indent-region-function) #'eglot-format))
        ((and schemeflow-indent (derived-mode-p 'scheme-mode))
         (add-function :override (local 'indent-line-function) #'schemeflow--indent-line)
         (add-function :override (local 'indent-region-function) #'eglot-format))))

(add-hook 'eglot-managed-mode-hook #'schemeflow--set-up-buffer)

;;;; Commands

(defun schemeflow--place (location directory)
  "Return LOCATION as FILE:LINE:COLUMN, with FILE relative to DIRECTORY."
  (let ((file (schemeflow--uri-to-path (plist-get location :uri)))
        (start (plist-get (plist-get location :range) :start)))
    (with-current-buffer (find-file-noselect file)
      (save-excursion
        (save-restriction
          (widen)
          (goto-char (eglot--lsp-position-to-point start))
          (format "%s:%d:%d"
                  ;; A line break in a name would start a step of its own.
                  (string-replace "\n" "\\n" (file-relative-name file directory))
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
