//! The incremental driver and the editor features. Knows nothing of LSP, and does no I/O.
