"""The gains between links, from a measured matrix of signal strengths between nodes."""

import re
import reprlib
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from ...inputs.errors import InputError, in_file, within
from ...inputs.limits import check_shape
from ...inputs.parameters import Parameters
from ...inputs.tables.table import Table
from ..arrays import Floats, Ints
from ..streams import Streams
from ..units import from_db
from .measurement import BLANKS_WANTED, TRANSMIT_POWER_WANTED, Measurement
from .recording import cached_by_content, open_recording

Node = Annotated[str, BeforeValidator(lambda node: _id(str(node)))]
"""An id as the file writes it, or the row's number from 0 in a file without ids."""

_NEEDED = {
    "unit": "`unit`: dbm (received power), db (gain), loss_db (path loss) or linear (power gain)",
    "transmitters": "`transmitters`: rows or columns, whichever stands for the sending node",
    "links": "`links`: pairs [transmitter, receiver], or {count: N} to draw N measured links",
}


class DrawnLinks(Parameters):
    """Links drawn anew in each drop, uniformly among the pairs with a measured value."""

    count: int = Field(ge=1)
    min_gain_db: float | None = None
    """Only pairs with at least this gain are drawn."""


def _form(links: Any) -> str:
    return "drawn" if isinstance(links, Mapping | DrawnLinks) else "listed"


Links = Annotated[
    Annotated[tuple[tuple[Node, Node], ...], Field(min_length=1), Tag("listed")]
    | Annotated[DrawnLinks, Tag("drawn")],
    Discriminator(_form),
]


class _Network(NamedTuple):
    gain: Floats
    """transmitter × receiver, with NaN for a blank."""
    ids: list[str]


class RssiNetwork(Measurement):
    """A node × node matrix, and the links between its nodes."""

    unit: Literal["dbm", "db", "loss_db", "linear"]
    """Received power in dBm, or the gain in dB, as a loss in dB or as a power ratio."""
    transmitters: Literal["rows", "columns"]
    """The axis of the sending nodes."""
    links: Links
    """Pairs of transmitter and receiver, by the file's ids, or `{count: N}`."""

    @classmethod
    def _missing(cls, data: Mapping[str, Any]) -> list[str]:
        missing = [text for key, text in _NEEDED.items() if key not in data]
        return missing + [TRANSMIT_POWER_WANTED] * (
            str(data.get("unit")).lower() == "dbm" and data.get("transmit_power_dbm") is None
        )

    @model_validator(mode="after")
    def _check_against_file(self) -> Self:
        if self.unit != "dbm" and self.transmit_power_dbm is not None:
            raise InputError("applies only to the unit dbm", ("transmit_power_dbm",))
        with within("links"):
            check_shape((self.link_count, self.link_count))
        self.link_gains(Streams(seed=0))
        return self

    @property
    def link_count(self) -> int:
        return self.links.count if isinstance(self.links, DrawnLinks) else len(self.links)

    def link_gains(self, streams: Streams) -> tuple[Floats, Ints]:
        """`gain[i, j]`, from the transmitter of link j to the receiver of link i, and the nodes.

        Nodes are numbered by their rows, from 0. The gain from a node to itself is given as 0.
        """
        network = _read(self)
        if isinstance(self.links, DrawnLinks):
            nodes = self._drawn(self.links, network, streams)
        else:
            nodes = self._listed(self.links, network)
        gain = network.gain[nodes[None, :, 0], nodes[:, None, 1]]
        if self.blanks is None:
            # Whether drawn links meet a blank must not depend on the drop.
            _refuse_blanks(network, None if isinstance(self.links, DrawnLinks) else nodes)
        gain = np.where(np.isnan(gain), self._blank_level, gain)
        gain[nodes[None, :, 0] == nodes[:, None, 1]] = 0.0
        return gain, nodes

    def _listed(self, links: tuple[tuple[str, str], ...], network: _Network) -> Ints:
        rows = {name: row for row, name in enumerate(network.ids)}
        for index, (sender, receiver) in enumerate(links):
            with within("links", index):
                for node in sender, receiver:
                    if node not in rows:
                        ids = reprlib.repr(network.ids[:-1]).strip("[]")
                        raise InputError(
                            f"unknown node {node!r}; the ids are {ids}, {network.ids[-1]!r}"
                        )
                if sender == receiver:
                    raise InputError("needs two different nodes")
                if np.isnan(network.gain[rows[sender], rows[receiver]]):
                    raise InputError(
                        f"{self.file.name} is blank from node {sender} to node {receiver}, and "
                        "a link needs a measured gain of its own"
                    )
        return np.array([[rows[sender], rows[receiver]] for sender, receiver in links], np.int64)

    def _drawn(self, links: DrawnLinks, network: _Network, streams: Streams) -> Ints:
        usable = network.gain > 0
        if links.min_gain_db is not None:
            usable &= network.gain >= from_db(links.min_gain_db)
        pairs = np.argwhere(usable)
        if len(pairs) < links.count:
            raise InputError(f"{self.file.name} has only {len(pairs)} such links", ("links",))
        return streams.per_drop("links").permutation(pairs)[: links.count].astype(np.int64)


@cached_by_content
def _read(spec: RssiNetwork) -> _Network:
    recording = open_recording(spec.file, spec.variable, spec.index, spec, blanks_are_data=True)
    with in_file(spec.file.name):
        values = recording.values
        if not isinstance(values, np.ndarray) or values.ndim != 2 or values.dtype.kind == "c":
            raise InputError(f"needs a real matrix of node × node, not {recording.summary}")
        row_ids, column_ids = _node_ids(recording.table, values.shape, spec.index is not None)
        ids = list(dict.fromkeys(row_ids + column_ids))
        check_shape((len(ids), len(ids)))
        number = {name: node for node, name in enumerate(ids)}
        rows, columns = np.ix_([number[i] for i in row_ids], [number[i] for i in column_ids])
        gain = np.full((len(ids), len(ids)), np.nan)
        # The diagonal is no measurement, whatever stands there.
        gain[rows, columns] = spec._levels(
            np.where(rows == columns, np.nan, values), recording.where
        )
    return _Network(gain if spec.transmitters == "rows" else gain.T, ids)


def _node_ids(table: Table | None, shape: tuple[int, ...], listed: bool) -> list[list[str]]:
    """The node of each row and of each column. Only a list of pairs may leave some out."""
    given = [[_id(name) for name in ids] for ids in table.ids if ids] if table else []
    given = given or [[*map(str, range(shape[0]))]]
    rows, columns = given[0], given[-1]
    for ids in rows, columns:
        if twice := [name for name, count in Counter(ids).items() if count > 1]:
            raise InputError(f"the node {twice[0]!r} is there twice")
    if listed:
        return [rows, columns]
    if shape[0] != shape[1]:
        raise InputError(f"needs as many rows as columns of nodes, not {shape[0]} × {shape[1]}")
    if set(rows).isdisjoint(columns):  # Such as tx1, tx2 against rx1, rx2.
        return [rows, rows]
    if lone := set(rows).difference(columns):
        raise InputError(f"the node {min(lone)!r} has a row but no column")
    return [rows, columns]


def _id(text: str) -> str:
    """One spelling for 7, 07 and 7.0."""
    if re.fullmatch(r"\d{1,30}([.,]\d+)?([eE][-+]?\d\d?)?", text):
        number = Decimal(text.replace(",", "."))
        return str(int(number)) if number == int(number) else text
    return text


def _refuse_blanks(network: _Network, nodes: Ints | None) -> None:
    needed = ~np.eye(len(network.ids), dtype=bool)
    if nodes is not None:
        apart = ~(nodes[:, None, :, None] == nodes[None, :, None, :]).any(axis=(2, 3))
        receiving, sending = np.nonzero(apart)
        needed[:] = False
        needed[nodes[sending, 0], nodes[receiving, 1]] = True
    if (blank := np.argwhere(needed & np.isnan(network.gain))).size:
        sender, receiver = (network.ids[node] for node in blank[0])
        raise InputError(
            f"the gain from node {sender} to node {receiver} is blank; {BLANKS_WANTED}"
        )
