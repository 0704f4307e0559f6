;;; segue.el --- Segue Scheme for Eglot and dap-mode  -*- lexical-binding: t -*-

;;; Commentary:

;; Load this file from your init file.  Then, in a Scheme buffer, `M-x eglot' starts the language
;; server, `M-x dap-breakpoint-toggle' sets a breakpoint and `M-x segue-debug' debugs the file.

;;; Code:

(defvar eglot-server-programs)
(declare-function dap-debug "ext:dap-mode")
(declare-function dap-register-debug-provider "ext:dap-mode")
(declare-function dap-register-debug-template "ext:dap-mode")

(defgroup segue nil
  "Segue Scheme."
  :group 'scheme)

(defcustom segue-program "segue"
  "The Segue binary: a name on the variable `exec-path', or a file name."
  :type 'string
  :risky t)

(add-to-list 'auto-mode-alist '("\\.\\(sld\\|sls\\|sps\\)\\'" . scheme-mode))

(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs
               (cons 'scheme-mode (lambda (&rest _) (list segue-program "lsp")))))

(defun segue--complete-launch (configuration)
  "Return CONFIGURATION with the adapter's command, and with this file if it names none."
  (append configuration
          (list :dap-server-path (list segue-program "dap"))
          (unless (plist-get configuration :program)
            (list :program (or buffer-file-name (user-error "This buffer has no file"))))
          (unless (plist-get configuration :cwd)
            (list :cwd (expand-file-name default-directory)))))

(with-eval-after-load 'dap-mode
  ;; dap-mode 0.7 fails on an adapter that has exception filters unless this is loaded too.
  (require 'dap-ui)
  (dap-register-debug-provider "segue" #'segue--complete-launch)
  (dap-register-debug-template "Segue: this file" (list :type "segue" :request "launch")))

;;;###autoload
(defun segue-debug ()
  "Save this buffer and debug its file with dap-mode."
  (interactive)
  (require 'dap-mode)
  (save-buffer)
  (dap-debug (list :type "segue" :request "launch" :name "Segue")))

(provide 'segue)
;;; segue.el ends here
