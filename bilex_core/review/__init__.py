"""Human review of word pairs: the log's entries, what follows from them, and the queue."""
