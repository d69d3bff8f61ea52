"""The warning that a sector serves more users than it has ports."""

from collections.abc import Iterable

from core.system.network import Network
from core.warnings import ResultWarning, named


def overloaded_sectors(network: Network) -> dict[int, str]:
    """Return the label of each sector with more users than ports. Sectors that cooperate share their users."""
    if network.transmission.cooperation is not None:
        return {}
    source, served_users = network.source, network.association.served_users
    return {
        sector: source.label_of(sector)
        for sector, users in served_users.items()
        if len(users) > source.ports_of(sector)
    }


def overload_warnings(sweep: Iterable[dict[int, str]]) -> tuple[ResultWarning, ...]:
    """Return the warning about the `overloaded_sectors` of a network, at one or more downtilts."""
    overloaded = {sector: label for at_one_tilt in sweep for sector, label in at_one_tilt.items()}
    labels = [overloaded[sector] for sector in sorted(overloaded)]
    message = (
        f"{named('sector', labels)} {'has' if len(labels) == 1 else 'have'} more users than ports. All users are "
        "served at once, with no scheduler, so their rates are lower than time sharing would give; "
        "send fewer users or more ports"
    )
    return (ResultWarning("sector_overloaded", message),) if labels else ()
