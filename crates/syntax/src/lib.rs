//! Text in, a lossless rowan tree out. Never fails, and knows nothing of binding.
