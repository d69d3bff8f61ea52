"""The cache: a bounded LRU in each process, and Redis behind it."""
