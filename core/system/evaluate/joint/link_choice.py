"""Which links each pass of a simulation draws. Every array here marks links, in the shape (sectors, users)."""

from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Bools
from core.numerics.stopping import ErrorTarget
from core.system.coupling import Coupling
from core.system.evaluate.joint.network_clusters import NetworkClusters
from core.system.evaluate.joint.passes import MeanGainPass
from core.system.evaluate.joint.weak_links import always_drawn_users, strong_links

_SURVEY_DRAWS = 64
"""This many draws give the rough mean gains that tell which links are weak."""

_SURVEY_RUN = 100
"""The survey takes the seed of the run with this number, which no simulation reaches."""


class LinkChoice(NamedTuple):
    linked: Bools
    """These links exist. Under cooperation, every sector counts as linked to every user."""
    strong: Bools
    survey: Coupling | None
    """This rough coupling has told the strong links from the weak ones. It is None if there was no need."""


def chosen_links(clusters: NetworkClusters, target: ErrorTarget, allows_weak: bool) -> LinkChoice:
    """Return the links of a network, and the strong ones for this `target`. Unless it `allows_weak`, all are strong."""
    network = clusters.network
    linked, strong = np.zeros((2, *network.association.serves.shape), bool)
    for cluster in clusters:
        sectors = np.array(list(cluster.estimators))[:, None]
        linked[sectors, cluster.users] = True
        strong[sectors, always_drawn_users(cluster) if allows_weak else cluster.users] = True
    if not (linked & ~strong).any():
        return LinkChoice(linked, linked, None)
    survey = MeanGainPass(clusters, strong).run(_SURVEY_DRAWS, target.run_seed(_SURVEY_RUN)).coupling
    return LinkChoice(linked, linked & (strong | strong_links(network, survey, target.standard_error)), survey)
