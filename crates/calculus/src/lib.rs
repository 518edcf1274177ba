//! The small machines of *Abstracting Abstract Machines*, written to be read beside its figures.
