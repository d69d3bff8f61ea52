"""This package holds the routes, with one router for each topic."""

from service.routes import (
    channels,
    correlation,
    coverage,
    curves,
    downlink,
    link,
    network,
    patterns,
    scenario,
    scenario_channels,
    sites,
    status,
    time_frequency,
)
from service.routes.route import JobRoute

ROUTES = [
    route
    for topic in (
        status,
        correlation,
        curves,
        link,
        channels,
        time_frequency,
        downlink,
        network,
        coverage,
        scenario,
        scenario_channels,
        patterns,
        sites,
    )
    for route in topic.router.routes
]

OPERATIONS = {route.path.removeprefix("/v1/"): route for route in ROUTES if isinstance(route, JobRoute)}
"""These are the POST routes, by their paths below /v1/."""
