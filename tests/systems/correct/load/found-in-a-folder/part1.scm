(for-each (lambda (name) (environment-define system-global-environment name list)) '(expt))
