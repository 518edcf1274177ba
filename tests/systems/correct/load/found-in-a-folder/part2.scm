(display (expt 'x 2))
