"""The cache has two tiers: a bounded LRU cache in each process, and Redis behind it."""
