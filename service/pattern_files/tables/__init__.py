"""Tables with a header: HFSS reports, plain csv files, and the matrices of test chambers."""
