"""This package reads tables with a header: HFSS reports, plain csv files, and the matrices of test chambers.

A *level* is what one column or one matrix holds, such as the total gain or one polarisation component.
"""
