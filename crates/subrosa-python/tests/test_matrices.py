"""Matrix games, against Nashpy and known values."""

from decimal import Decimal
from fractions import Fraction

import nashpy
import numpy
import pytest

import subrosa


def payoff(number):
    """What `from_matrices` takes `number` for."""
    return subrosa.solve(subrosa.from_matrices([[number]])).exact_values[0]


def mixtures(solution):
    return [[float(odds) for odds in solution.probabilities(player)] for player in (0, 1)]


@pytest.mark.parametrize("shape", [(1, 4), (5, 1), (3, 7), (30, 30)])
def test_a_zero_sum_game_has_nashpys_strategies(shape):
    a = numpy.random.default_rng(1).normal(size=shape)
    ours = mixtures(subrosa.solve(subrosa.from_matrices(a)))
    for own, theirs in zip(ours, nashpy.Game(a).linear_program(), strict=True):
        assert own == pytest.approx(theirs, abs=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_a_general_sum_game_has_nashpys_equilibria(seed):
    a, b = numpy.random.default_rng(seed).random((2, 4, 5))
    game = subrosa.from_matrices(a, b)

    def rounded(pair):
        return tuple(numpy.concatenate(pair).round(7))

    theirs = {rounded(pair) for pair in nashpy.Game(a, b).vertex_enumeration()}
    assert {rounded(mixtures(found)) for found in subrosa.equilibria(game)} == theirs
    assert rounded(mixtures(subrosa.solve(game))) in theirs


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (True, 1),
        (-(10**40), -(10**40)),
        (2**63, 2**63),
        (Fraction(10**30, 7), Fraction(10**30, 7)),
        (Decimal("0.1234567890123456789"), Fraction("0.1234567890123456789")),
        (Decimal("1E+3"), 1000),
        (" -1/3 ", Fraction(-1, 3)),
        (-0.0, 0),
        (0.1 + 0.2, Fraction(3, 10)),
        (-22 / 7, Fraction(-22, 7)),
        (1234.56789, Fraction("1234.56789")),
        (1e23, 10**23),
        (1e-300, Fraction(1, 10**300)),
        (2**0.5, Fraction(2**0.5)),
        (numpy.uint64(2**64 - 1), 2**64 - 1),
        (numpy.float32(0.1), Fraction(1, 10)),
        (numpy.bool_(True), 1),
    ],
)
def test_each_kind_of_number_is_exact(given, meant):
    assert payoff(given) == meant


@pytest.mark.parametrize(
    "dtype", ["int8", "uint64", "bool", "float16", "float32", "longdouble", "object", "str"]
)
def test_each_dtype(dtype):
    game = subrosa.from_matrices(numpy.eye(3, dtype=int).astype(dtype))
    assert subrosa.solve(game).exact_values[0] == Fraction(1, 3)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_each_kind_of_container():
    rows = [[0.3, -0.1], [-0.2, 0.1]]
    array = numpy.array(rows)
    for a in (tuple(map(tuple, rows)), list(array), array.astype("float32"), numpy.matrix(rows)):
        assert subrosa.solve(subrosa.from_matrices(a)).exact_values[0] == Fraction(1, 70)
    flipped = subrosa.solve(subrosa.from_matrices(-array.T))
    assert flipped.probabilities("Player 2") == (Fraction(3, 7), Fraction(4, 7))


@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        ([], None, "at least one row"),
        ([[], []], None, "at least one row and one column"),
        ([[1, 2], [3]], None, r"a\[0\] has 2, and a\[1\] has 1"),
        ([[1, 2]], [[1], [2]], "is 2 by 1, and should be 1 by 2"),
        ([[1, 2]], [[1, float("nan")]], r"b\[0\]\[1\] is nan, which is not finite"),
        ([[Decimal("Infinity")]], None, r"a\[0\]\[0\] is Decimal"),
        (numpy.array([[1, numpy.inf]], "float32"), None, r"a\[0\]\[1\] is 'inf'"),
        ([[None]], None, "None, which is not a real number"),
        ([[1j]], None, "not a real number"),
        ([[numpy.complex64(1)]], None, r"a\[0\]\[0\]"),
        ([["1/0"]], None, "denominator is zero"),
        ([["1e999999999"]], None, "exponent is past the limit"),
        (numpy.ma.array([[1, 2]], mask=[[0, 1]]), None, r"a\[0\]\[1\] is None"),
        (numpy.zeros((2, 2, 2)), None, r"a\[0\]\[0\] is \[0.0, 0.0\]"),
        ([1, 2], None, r"a\[0\] must be a row of numbers, not int"),
        (["12", "34"], None, "not str"),
    ],
)
def test_bad_matrices_are_refused_with_the_place(a, b, message):
    with pytest.raises(subrosa.GameError, match=message):
        subrosa.from_matrices(a, b)


def test_limits():
    with pytest.raises(subrosa.TooLargeError, match="max_digits="):
        subrosa.from_matrices([[10**20_000]])
    with pytest.raises(subrosa.TooLargeError, match="max_nodes="):
        subrosa.from_matrices(numpy.eye(20), max_nodes=100)


@pytest.mark.parametrize(
    "vast",
    [
        pytest.param(numpy.broadcast_to(1.0, (10**6, 10**6)), id="view"),
        pytest.param(numpy.empty((10**10, 0)), id="empty rows"),
        pytest.param([[1], numpy.broadcast_to(1.0, (10**6, 10**6))], id="view as a row"),
        [range(10**30)],
        [[1], range(10**10)],
        [[1], *[range(10**6)] * 10**4],
        range(10**10),
    ],
)
def test_a_vast_matrix_that_takes_no_memory_is_refused_before_it_is_listed(vast):
    for matrices in ([vast], [[[1]], vast]):
        with pytest.raises(subrosa.TooLargeError, match="max_nodes="):
            subrosa.from_matrices(*matrices)


@pytest.mark.parametrize("a", [{0: [1]}, numpy.float64(3), "12", None])
def test_what_is_no_list_is_a_type_error(a):
    with pytest.raises(TypeError, match="a must be a list of rows"):
        subrosa.from_matrices(a)


def test_a_value_too_long_for_python_to_print_is_shown():
    listed = subrosa.equilibria(subrosa.from_matrices([[10**5000, 0], [0, 10**5000]]))
    assert "5.000000e+4999" in str(listed)


def test_a_sum_that_rounding_spoils_can_be_repaired():
    a = numpy.random.default_rng(0).normal(size=(6, 6))
    with pytest.warns(subrosa.GameWarning, match="constant_sum=True"):
        assert subrosa.solve(subrosa.from_matrices(a, 10 - a)).solver == "lemke"
    repaired = subrosa.solve(subrosa.from_matrices(a, 10 - a, constant_sum=True))
    assert (repaired.solver, sum(repaired.exact_values)) == ("lp", 10)
    with pytest.raises(subrosa.GameError, match="not nearly constant-sum"):
        subrosa.from_matrices(a, a, constant_sum=True)
