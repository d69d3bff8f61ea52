"""This package translates a batch that is one spectrum with the numbers that `vary`.

Each varied number is a column, and each result is a row. The columns are validated and translated as whole arrays.
"""
