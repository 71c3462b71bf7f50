"""The first promise: a program written against the release keeps working."""

import pytest

from tests.released import program
from tests.released.stored import losses, read_json

RELEASED = read_json("library")


def breaks(old, new):
    """The released parameters that a call can no longer use, and new ones that it must."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            is_kept = any(kind == own for _, own, _ in new)
        elif kind == "KEYWORD_ONLY":
            is_kept = name in now and default in (None, now[name][2])
        else:
            is_kept = now.get(name, ())[:2] == (place, kind)
            is_kept = is_kept and (default is None or now[name][2] is not None)
        if not is_kept:
            yield name
    added = (parameter for parameter in new if parameter[0] not in [name for name, *_ in old])
    yield from (name for name, kind, default in added if default is None and "VAR_" not in kind)


@pytest.mark.parametrize("part", ["names", "members"])
def test_python_names_and_parameters_stay(part):
    old, new = RELEASED[part], getattr(program, f"python_{part}")()
    assert sorted(old.keys() - new.keys()) == []
    broken = {name: [*breaks(old[name], new[name])] for name in old if old[name]}
    assert {name: lost for name, lost in broken.items() if lost} == {}


def test_flags_stay_and_none_becomes_required():
    old, new = RELEASED["commands"], program.commands()
    assert sorted(old.keys() - new.keys()) == []
    commands = {name.split()[0] for name in old}
    for name, now in new.items():
        was = old.get(name, now | {"required": name.split()[0] not in commands})
        assert now["is_flag"] == was["is_flag"] and now["required"] <= was["required"], name
        assert not now["choices"] or set(was["choices"]) <= set(now["choices"]), name


def test_the_library_gives_the_same_answers_and_hashes():
    assert losses(RELEASED["answers"], program.library_answers()) == []


def test_the_comparisons_notice_a_break():
    kept = {"size": "4", "rows": [[1, 0]], "free": True}
    assert losses(kept, kept | {"new": 1}) == []
    for change in {"size": 4}, {"rows": [[1, 1]]}, {"rows": []}, {"free": 1}:
        assert losses(kept, kept | change)
    assert losses(kept, {})
    first, second = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert [*breaks([first], [first, second])] == []
    assert [*breaks([first, second], [second, first])] == ["a", "b"]
    assert [*breaks([], [first])] == ["a"]
