"""A batch that is one spectrum with the numbers that `vary`. Its columns are validated and translated as columns."""
