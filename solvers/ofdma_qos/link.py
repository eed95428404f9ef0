"""The link model of an instance. It defines the modes, for the checker and the solvers alike."""

from ...channel.retransmission import Link
from .instance import Instance


def link_of(instance: Instance) -> Link:
    return Link(
        protocol=instance.protocol,
        packet_symbols=instance.subcarriers_per_subchannel * instance.symbols,
        max_transmissions=instance.max_transmissions,
        beta=instance.beta,
        outage=instance.outage,
        tti_s=instance.tti_s,
        round_trip_s=instance.round_trip_s,
    )
