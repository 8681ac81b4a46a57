import pytest

import conn_lib as cl
from conn_book.chapter import rules
from conn_book.chapter.parameters import (
    check_parameters,
    declared_parameters,
)


@pytest.mark.parametrize(
    ("rule", "value", "expected"),
    [
        (rules.whole(), 1e6, 1_000_000),
        (rules.whole(), "1e6", 1_000_000),
        (rules.whole(), str(2**70 + 1), 2**70 + 1),
        (rules.real(0, 5), 2, 2.0),
        (rules.flag(), "false", False),
        (rules.flag(), True, True),
        (rules.choice("a", "b"), "b", "b"),
        (rules.listed(rules.real(), 2, 2), "[4, 8]", [4.0, 8.0]),
        (rules.listed(rules.whole()), 3, [3]),
        (rules.listed(rules.choice("a", "b")), "['a', 'b']", ["a", "b"]),
    ],
)
def test_values_are_converted(rule, value, expected):
    assert repr(rule("p", value)) == repr(expected)


@pytest.mark.parametrize(
    ("rule", "value"),
    [
        (rules.whole(), 2.5),
        (rules.whole(), True),
        (rules.whole(0), -1),
        (rules.whole(), "many"),
        (rules.real(), "nan"),
        (rules.real(), None),
        (rules.flag(), "maybe"),
        (rules.choice("a"), "c"),
        (rules.listed(rules.real(), 2, 2), "4"),
    ],
)
def test_bad_values_are_refused_by_name(rule, value):
    with pytest.raises(cl.InputError, match="my_name"):
        rule("my_name", value)


def test_only_injected_names_can_be_misspelt():
    space = {"seed": 1.0, "mine": 2, "_ih": ["mine = 2"]}
    check_parameters(space, {"seed": rules.whole()})
    assert repr(space["seed"]) == "1"
    space["_ih"].append("# Parameters\nsede = 3")
    with pytest.raises(cl.InputError, match=r"'sede'.*nearest is 'seed'"):
        check_parameters(space, {"seed": rules.whole()})
    space["_ih"].append("# Parameters\nseed = 3")
    check_parameters(space, {"seed": rules.whole()})


def test_a_parameters_cell_is_parsed():
    (item,) = declared_parameters('tag: str = "é#"  # a label').values()
    assert (item.type, item.default, item.help) == ("str", "é#", "a label")
    with pytest.raises(cl.InputError, match="name: type"):
        declared_parameters("n = 3")
