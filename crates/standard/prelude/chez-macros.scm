;;; What Chez Scheme offers to macro transformers.
