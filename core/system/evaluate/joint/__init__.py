"""The simulation of any scheme, in either direction. It draws channels, pilots and estimates as a textbook does.

`simulation` is the entry. It finds the mean gains by `moments`, sets the powers, and then averages the rate of each
draw by `instantaneous`. Both take their draws from a `cluster` of sectors.
"""
