"""The studies that the routes run: the rates of a network, a sweep of downtilts, and a drop of links."""
