import numpy as np
import pytest

from wavebound.inputs.errors import InputError
from wavebound.solvers.core.fields import Choice, Numbers

NUMBER = Numbers((), "positive")
VECTOR = Numbers(("user",), "non-negative", one_for_all=True)
CUBE = Numbers(("user", "subcarrier", "slot"), "non-negative")
PAIRS = Numbers(("user", 2), "whole")
SHARED = Numbers(("user", "subcarrier"), "positive", first_axis_optional=True)


@pytest.mark.parametrize(
    ("form", "given", "shape"),
    [
        (NUMBER, (1, 1), ()),
        (VECTOR, (), (3,)),
        (VECTOR, (1, 1), (3,)),
        (VECTOR, (1, 3), (3,)),
        (VECTOR, (3, 1), (3,)),
        (CUBE, (3, 4), (3, 4, 1)),
        (SHARED, (1, 4), (4,)),
        (SHARED, (4, 1), (4,)),
        (SHARED, (3, 1), (3, 1)),
        (SHARED, (3, 1, 1), (3, 1)),
    ],
)
def test_shapes_by_matlabs_habits(form, given, shape):
    assert np.shape(form.convert(np.ones(given), {"user": 3})) == shape


def test_one_canonical_form():
    given = np.asfortranarray(np.arange(6, dtype=">f4").reshape(3, 2))
    converted = PAIRS.convert(given, {})
    assert converted.dtype == np.int64
    assert converted.tolist() == given.tolist()
    assert converted.flags.c_contiguous
    with pytest.raises(ValueError, match="WRITEABLE"):
        converted.flags.writeable = True


def test_numbers_in_any_wrapping():
    assert NUMBER.convert(10**30, {}) == 1e30
    assert VECTOR.convert([np.float32(1), np.array(2.0), 10**30], {}).tolist() == [1, 2, 1e30]
    assert PAIRS.convert([np.arange(2), (2, 3)], {}).tolist() == [[0, 1], [2, 3]]
    assert PAIRS.convert([4, 5], {"user": 1}).tolist() == [[4, 5]]


@pytest.mark.parametrize(
    ("form", "given", "message"),
    [
        (VECTOR, [1, float("nan"), 1], r"^\[1\]: must be finite and not negative, not nan"),
        (VECTOR, [1, 1, -2], r"^\[2\]: .* not -2"),
        (VECTOR, [1, None, 1], r"^\[1\]: must be a number, not null"),
        (VECTOR, [1, True, 1], r"^\[1\]: must be a number, not True"),
        (VECTOR, [1, "5", 1], "not '5'"),
        (VECTOR, [1, 1j, 1], "must be real"),
        (VECTOR, [1, 10**400, 1], "too large"),
        (VECTOR, [1, 2], r"one number or the shape user \(3\), not 2"),
        (VECTOR, [], "not 0"),
        (NUMBER, True, "only numbers"),
        (NUMBER, [[0]], "^must be finite and positive"),
        (PAIRS, [[0, 1], [2, 3], [4]], "unequal length"),
        (PAIRS, [[0, 1], [2, 3], [4, 5.5]], r"^\[2\]\[1\]: must be a whole number"),
        (CUBE, np.ones((3, 2, 2, 2)), "not 3 × 2 × 2 × 2"),
        (CUBE, np.broadcast_to(1, (3, 10**5, 10**5)), "too large"),
        (CUBE, [[[1] * 1000] * 1000] * 1000, "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_mistakes_are_named(form, given, message):
    with pytest.raises(InputError, match=message):
        form.convert(given, {"user": 3})


def test_choices():
    assert Choice(("arq", "harq")).convert(np.array(["HARQ"]), {}) == "harq"
    assert Choice((True, False)).convert(np.zeros((1, 1)), {}) is False
    with pytest.raises(InputError, match="must be 1 or 2, not 3"):
        Choice((1, 2)).convert(3, {})
