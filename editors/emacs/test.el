;;; test.el --- Runs segue.el in a real Emacs  -*- lexical-binding: t -*-

;;; Commentary:

;; editors/test starts this, in an empty folder.

;;; Code:

(package-initialize)
(load (expand-file-name "segue.el" (file-name-directory load-file-name)) nil t)
(setq segue-program (getenv "SEGUE"))
(require 'ert)
(require 'eglot)
(require 'dap-mode)
(setq dap-auto-configure-features nil)

(defun segue-test-await (condition)
  "Return what CONDITION does once that is non-nil, or nil after a minute."
  (let ((deadline (+ (float-time) 60)))
    (while (and (not (funcall condition)) (< (float-time) deadline))
      (accept-process-output nil 0.05))
    (funcall condition)))

(defun segue-test-visit (name text)
  "Visit a new file NAME that holds TEXT."
  (write-region text nil name)
  (find-file name))

(ert-deftest segue-eglot-shows-a-diagnostic-until-it-is-mended ()
  (segue-test-visit "typo.sld" "(define (f total)\n  (list \"𝄞\" totl))\n")
  (apply #'eglot (eglot--guess-contact))
  ;; Batch mode has no idle timers to do these two things.
  (cl-flet ((errors ()
              (eglot--signal-textDocument/didChange)
              (flymake-start)
              (cl-loop for one in (flymake-diagnostics)
                       when (eq (flymake-diagnostic-type one) 'eglot-error)
                       collect (buffer-substring-no-properties
                                (flymake-diagnostic-beg one) (flymake-diagnostic-end one)))))
    (should (equal (segue-test-await #'errors) '("totl")))
    (search-forward "totl")
    (replace-match "total")
    (should (segue-test-await (lambda () (not (errors))))))
  (eglot-shutdown (eglot-current-server) nil 30))

(ert-deftest segue-dap-mode-stops-at-a-breakpoint ()
  (segue-test-visit "double.scm" "(define (double n)\n  (* n 2))\n(display (double 21))\n")
  (forward-line 1)
  (dap-breakpoint-add)
  (segue-debug)
  (let ((frame (segue-test-await
                (lambda () (-some-> (dap--cur-session) dap--debug-session-active-frame)))))
    (should frame)
    (should (equal (list (gethash "name" frame) (gethash "line" frame)) '("double" 2))))
  (dap-disconnect (dap--cur-session)))

(ert-run-tests-batch-and-exit "^segue-")
;;; test.el ends here
