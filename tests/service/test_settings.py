import re
from dataclasses import fields
from pathlib import Path

import pytest

from service.settings import Settings, SetupError, variable

MANUAL = Path(__file__).parents[2] / "docs/operations.md"


def documented():
    """Each variable of the manual's tables, with its default."""
    return dict(re.findall(r"^\| `(LEXICODE_\w+)` \| (.*?) \|", MANUAL.read_text(), re.MULTILINE))


def test_the_manual_lists_every_setting_and_no_other():
    assert documented().keys() == {variable(setting.name) for setting in fields(Settings)}


def test_the_defaults_in_the_manual_are_the_real_ones():
    literal = {name: text.strip("`") for name, text in documented().items() if text[0] == "`"}
    assert len(literal) > 20
    assert Settings.from_env(literal) == Settings()


def test_values():
    settings = Settings.from_env(
        {
            "LEXICODE_MAX_BODY_BYTES": "2 MiB",
            "LEXICODE_API_KEYS": " a1,b2  c3 ",
            "LEXICODE_OPEN_READING": "Yes",
            "LEXICODE_MAX_LENGTH": "",
        }
    )
    assert (settings.max_body_bytes, settings.max_length) == (2 << 20, 65_536)
    assert (settings.api_keys, settings.open_reading) == (("a1", "b2", "c3"), True)
    assert "a1" not in repr(settings)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("LEXICODE_MAX_BODY_BYTES", "0"),
        ("LEXICODE_MAX_RING_SIZE", "4097"),
        ("LEXICODE_MAX_REQUESTS_PER_SECOND", "nan"),
        ("LEXICODE_OPEN_READING", "maybe"),
        ("LEXICODE_LOG_LEVEL", "loud"),
        ("LEXICODE_URL_PREFIX", "https://example.org/lexicode"),
        ("LEXICODE_URL_PREFIX", "//example.org"),
        ("LEXICODE_URL_PREFIX", "/a/../b"),
    ],
)
def test_a_wrong_value_is_named(name, text):
    with pytest.raises(SetupError, match=f"{name} must be .*, got .*{text}"):
        Settings.from_env({name: text})


@pytest.mark.parametrize(
    "keys",
    [
        {"LEXICODE_API_KEYS": "secrét"},
        {"LEXICODE_API_KEYS": "secret", "LEXICODE_READ_ONLY_KEYS": "secret"},
    ],
)
def test_a_wrong_key_is_not(keys):
    with pytest.raises(SetupError) as refusal:
        Settings.from_env(keys)
    assert "secr" not in str(refusal.value)
