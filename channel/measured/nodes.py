"""The gains between links, from a measured matrix of signal strengths between nodes."""

import re
import reprlib
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from itertools import chain
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, Tag, ValidationInfo, model_validator

from ...inputs.errors import InputError, in_file, within
from ...inputs.limits import check_shape
from ...inputs.parameters import Parameters
from ..arrays import Bools, Floats, Ints
from ..streams import Streams
from ..units import from_db
from .measurement import BLANKS_WANTED, TRANSMIT_POWER_WANTED, Measurement, Reading
from .recording import Recording, cached_by_content, open_recording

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
    covered: Bools
    """The pairs that can be links, and so can interfere."""
    ids: list[str]
    reading: Reading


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
    def _check_against_file(self, info: ValidationInfo) -> Self:
        if self.unit != "dbm" and self.transmit_power_dbm is not None:
            raise InputError("applies only to the unit dbm", ("transmit_power_dbm",))
        with within("links"):
            check_shape((self.link_count, self.link_count))
        self.link_gains(Streams(seed=0))
        self._report(info, _read(self).reading)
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
        if recording.has_cells or values.ndim != 2 or values.dtype.kind == "c":
            raise InputError(f"needs a real matrix of node × node, not {recording.summary}")
        row_ids, column_ids = _node_ids(spec, recording)
        ids = list(dict.fromkeys(row_ids + column_ids))
        check_shape((len(ids), len(ids)))
        number = {name: node for node, name in enumerate(ids)}
        rows, columns = np.ix_([number[i] for i in row_ids], [number[i] for i in column_ids])
        # From a node to itself is no measurement, whatever stands there.
        levels = spec._levels(np.where(rows == columns, np.nan, values), recording.where)
    gain, covered = np.full((len(ids), len(ids)), np.nan), np.zeros((len(ids), len(ids)), bool)
    gain[rows, columns], covered[rows, columns] = levels, rows != columns
    if set(row_ids) & set(column_ids):
        covered = ~np.eye(len(ids), dtype=bool)

    what, warnings = f"{len(ids)} nodes", spec._impossible(levels, recording.where)
    if len(ids) == sum(values.shape):
        what += f", of which {len(row_ids)} are the rows and {len(column_ids)} the columns"
    if _look_measured(spec, values, rows == columns) and len(set(values[rows == columns])) > 1:
        warnings.append(
            "the gains from each node to itself look measured, and are ignored. If the rows and "
            "the columns are different nodes, give them different names"
        )
    reading = Reading(what, recording.left_out, warnings)
    if spec.transmitters == "rows":
        return _Network(gain, covered, ids, reading)
    return _Network(gain.T, covered.T, ids, reading)


def _node_ids(spec: RssiNetwork, recording: Recording) -> list[list[str]]:
    """The node of each row and of each column. Only a list of pairs may leave some out."""
    table, shape = recording.table, recording.values.shape
    row_ids, column_ids = table.ids if table else (None, None)
    if table and not row_ids:  # Words at the right are names if the header or the links have them.
        listed = () if isinstance(spec.links, DrawnLinks) else chain(*spec.links)
        names = set(column_ids or listed)
        row_ids = next((texts for texts in table.notes if names.intersection(texts)), None)
    given = [[_id(name) for name in ids] for ids in (row_ids, column_ids) if ids]
    given = given or [[*map(str, range(shape[0]))]]
    rows, columns = given[0], given[-1]
    for ids in rows, columns:
        if twice := [name for name, count in Counter(ids).items() if count > 1]:
            raise InputError(f"the node {twice[0]!r} is there twice")
    if spec.index is not None:
        return [rows, columns]
    if set(rows).isdisjoint(columns):
        # tx1, tx2 against rx1, rx2 are the same nodes only if none of them hears itself.
        diagonal = np.eye(*shape, dtype=bool)
        apart = shape[0] != shape[1] or _look_measured(spec, recording.values, diagonal)
        return [rows, columns if apart else rows]
    if shape[0] != shape[1]:
        raise InputError(f"needs as many rows as columns of nodes, not {shape[0]} × {shape[1]}")
    if lone := set(rows).difference(columns):
        raise InputError(f"the node {min(lone)!r} has a row but no column")
    return [rows, columns]


def _look_measured(spec: RssiNetwork, values: np.ndarray, chosen: Bools) -> bool:
    """Whether the chosen values are gains, and not blanks, zeros, ones or the receiver's floor."""
    gains = spec._convert(values)
    own, others = gains[chosen], gains[~chosen & (gains > 0)]
    is_filler = len(set(own)) == 1 and (own[0] >= 1 or own[0] <= others.min(initial=0.5))
    return bool((np.isfinite(own) & (own > 0)).any()) and not is_filler


def _id(text: str) -> str:
    """One spelling for 7, 07 and 7.0."""
    if re.fullmatch(r"\d{1,30}([.,]\d+)?([eE][-+]?\d\d?)?", text):
        number = Decimal(text.replace(",", "."))
        return str(int(number)) if number == int(number) else text
    return text


def _refuse_blanks(network: _Network, nodes: Ints | None) -> None:
    needed = network.covered.copy()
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
