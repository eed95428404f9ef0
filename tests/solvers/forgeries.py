"""Ways to edit a certificate, none of which may make it prove something false."""

import copy

import numpy as np

_BRANCHES = {
    "scfdma": [("cell", "user", "slot", "subcarrier")],
    "stdma": [("slot", "link"), ("list",), ("airtime", "group", "slots")],
    "ofdma_rate": [
        *[("fix",), ("start",), ("serve",), ("served", "user")],
        *[("size", "user", "size"), ("owner", "user", "subcarrier")],
    ],
    "ofdma_qos": [("fix",), ("mode", "user", "subchannel")],
    "noma": [("fix",), ("seat", "user", "subcarrier"), ("seats", "user", "seats")],
    "interference": [("full",), ("level", "link"), ("level", "link")],
}


def forged(certificate, rng):
    """After one to three random edits."""
    certificate = copy.deepcopy(certificate)
    for edit in rng.choice(_EDITS, rng.integers(1, 4)):
        if nodes := certificate["nodes"]:
            edit(nodes, int(rng.integers(len(nodes))), certificate["problem"], rng)
    return certificate


def _is_priced(value):
    return isinstance(value, float) or (
        isinstance(value, list) and bool(value) and _is_priced(value[0])
    )


def _change_prices(node, change):
    with np.errstate(all="ignore"):
        node |= {k: change(k, np.array(v)).tolist() for k, v in node.items() if _is_priced(v)}


def _scale(nodes, place, problem, rng):
    factor = rng.choice([0, 1e-200, 0.5, 0.999, 1.001, 2, 1e6, 1e100, 1e240, -1])
    for node in nodes:
        _change_prices(node, lambda _, value: factor * value)


def _scale_one_field(nodes, place, problem, rng):
    factors = dict.fromkeys(nodes[place], 1.0)
    factors[rng.choice([*factors, ""])] = rng.choice([0, 0.3, 1.1, 3, 1e9, 1e200, -1])
    _change_prices(nodes[place], lambda name, value: factors[name] * value)


def _shake(nodes, place, problem, rng):
    spread = rng.choice([1e-3, 0.1, 2])
    for node in nodes:
        _change_prices(node, lambda _, value: value * rng.lognormal(0, spread, value.shape))


def _randomise(nodes, place, problem, rng):
    _change_prices(nodes[place], lambda _, v: rng.normal(1, 1, v.shape) * (abs(v).max() or 1))


def _overstate_goals(nodes, place, problem, rng):
    for node in nodes:
        _change_prices(node, lambda name, value: value * (1e3 if name == "goal" else 1))


def _spoil(nodes, place, problem, rng):
    bad = rng.choice([np.nan, np.inf, -np.inf])
    _change_prices(nodes[place], lambda _, v: np.where(rng.random(v.shape) < 0.5, bad, v))


def _invent_points(nodes, place, problem, rng):
    for node in nodes:
        node["points"] = rng.integers(1001, size=len(node.get("points", ()))).tolist()


def _drop(nodes, place, problem, rng):
    del nodes[place]


def _repeat(nodes, place, problem, rng):
    nodes[place] = copy.deepcopy(nodes[rng.integers(len(nodes))])


def _invent_cliques_or_a_crowd(nodes, place, problem, rng):
    first = int(rng.integers(2))
    clique = [*rng.integers(2, size=2).tolist(), first, first + int(rng.integers(1, 3))]
    price = float(np.max(nodes[place].get("goal", 1.0))) * rng.random()
    crowd = rng.integers(2, size=5).tolist()
    nodes[place] |= {"cliques": clique, "clique": [price], "crowd": crowd}


def _invent_branch(nodes, place, problem, rng):
    """A leaf becomes a branch, with the leaf's prices below it."""
    if "branch" in (leaf := nodes[place]):
        return
    kind, *indices = _BRANCHES[problem][rng.integers(len(_BRANCHES[problem]))]
    groups = [np.flatnonzero(rng.random(3) < 0.6).tolist() for _ in range(rng.integers(3))]
    branch = leaf | {name: int(rng.integers(3)) for name in indices}
    branch |= {
        "branch": kind,
        "cutoff": float(rng.choice([0, -1, 1]) * 10 ** rng.uniform(-6, 6)),
        "threshold": float(rng.normal(0.5, 1)),
        "groups": groups,
        "modes": rng.integers(8, size=4).tolist(),
        "users": rng.permutation(2)[: rng.integers(1, 3)].tolist(),
        "inner": 1,
        "levels": [rng.random()],
        "points": rng.integers(1001, size=6 * rng.integers(2)).tolist(),
        "exact": bool(rng.integers(2)),
    }
    parts = {"fix": 1, "start": 1, "serve": 1, "list": 1, "slot": len(groups)}.get(kind, 2)
    parts = 3 if problem == "interference" else parts
    nodes[place : place + 1] = [branch, *(copy.deepcopy(leaf) for _ in range(parts))]


_EDITS = [
    *(_scale, _scale_one_field, _shake, _randomise, _overstate_goals, _spoil, _drop, _repeat),
    *(_invent_points, _invent_cliques_or_a_crowd, _invent_branch, _invent_branch, _invent_branch),
]
