"""Every setting. The field `lease_seconds` is read from `LEXICODE_LEASE_SECONDS`, and so on."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from lexengine.base import LexicodeError, host, read_amount, show
from lexengine.spec import Bounds

_SWITCHES = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(
    ("0", "false", "no", "off"), False
)
_CHOICES = {
    "log_level": ("debug", "info", "warning", "error"),
    "log_format": ("auto", "json", "text"),
}
_URL_PREFIX = re.compile(r"(/(?!\.+(/|$))[A-Za-z0-9._~-]+)*/?")
_CEILINGS = {"max_nesting": 48, "max_ring_size": Bounds.ring_size, "max_length": Bounds.length}


class SetupError(LexicodeError):
    """The service cannot start as it is set up. The message says what to change."""


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "lexicode"


@dataclass(frozen=True)
class Settings:
    # Where things are
    data_dir: Path = field(default_factory=_default_data_dir)
    database_url: str = field(default="", repr=False)  # default: SQLite in data_dir
    broker_url: str = field(default="", repr=False)  # default: `serve` starts its own
    host_dir: Path | None = None  # where a host's workers note what they use
    database_timeout_seconds: float = 10.0

    # What is stored
    atlas: bool = True
    prune_after_days: float | None = None

    # The API
    api_processes: int = 2
    api_threads: int = 64
    api_cache_bytes: int = 128 << 20
    keep_alive_seconds: int = 75  # longer than proxies keep theirs, so that they close first
    url_prefix: str = ""  # the path under which a proxy shows the service

    # Access
    api_keys: tuple[str, ...] = field(default=(), repr=False)
    read_only_keys: tuple[str, ...] = field(default=(), repr=False)
    open_reading: bool = False
    allow_keyless: bool = False
    allowed_hosts: tuple[str, ...] = ()

    # Limits
    max_body_bytes: int = 16 << 20
    max_batch_bytes: int = 64 << 20
    max_nesting: int = Bounds.depth
    max_ring_size: int = Bounds.ring_size
    max_length: int = Bounds.length
    max_queued_jobs: int = 100_000
    max_live_batches: int = 100
    max_requests_per_second: float = 20_000.0
    max_check_seconds: float = 10.0
    client_timeout_seconds: float = 30.0

    # Logs
    log_level: str = "info"
    log_format: str = "auto"

    # Workers
    cores: int = field(default_factory=host.cores)
    memory_bytes: int = field(default_factory=host.default_budget)  # for all of a host's jobs
    short_processes: int = field(default_factory=lambda: min(max(2, host.cores()), 8))
    medium_processes: int = field(default_factory=lambda: max(2, host.cores() // 4))
    long_processes: int = field(default_factory=lambda: max(2, host.cores() // 4))
    batch_processes: int = field(default_factory=host.cores)
    batch_long_processes: int = field(default_factory=lambda: max(2, host.cores() // 2))
    warm_up: bool = True

    # Jobs
    job_seconds: float = 7 * 86_400.0
    short_seconds: float = 2.0
    medium_seconds: float = 60.0
    heartbeat_seconds: float = 0.5
    checkpoint_seconds: float = 2.0
    lease_seconds: float = 15.0
    sweep_seconds: float = 1.0
    stop_seconds: float = 8.0
    max_attempts: int = 5

    def __post_init__(self) -> None:
        if self.lease_seconds < 2 * self.heartbeat_seconds:
            raise SetupError(
                f"LEXICODE_LEASE_SECONDS must be at least twice LEXICODE_HEARTBEAT_SECONDS "
                f"({self.heartbeat_seconds:g}), got {self.lease_seconds:g}"
            )
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)).lower() not in choices:
                raise _wrong(name, f"one of {', '.join(choices)}", value)
        for name, ceiling in _CEILINGS.items():
            if (value := getattr(self, name)) > ceiling:
                raise _wrong(name, f"at most {ceiling:,}", value)
        if not _URL_PREFIX.fullmatch(self.url_prefix):
            rule = "a path such as /lexicode, of letters, digits and the signs . _ ~ -"
            raise _wrong("url_prefix", rule, self.url_prefix)
        object.__setattr__(self, "url_prefix", self.url_prefix.rstrip("/"))
        if not all(key.isascii() and key.isprintable() for key in self.keys):
            raise SetupError("a key must be made of ASCII letters, digits and signs")
        if set(self.api_keys) & set(self.read_only_keys):
            raise SetupError("a key is in both LEXICODE_API_KEYS and LEXICODE_READ_ONLY_KEYS")

    @property
    def keys(self) -> tuple[str, ...]:
        return self.api_keys + self.read_only_keys

    @property
    def bounds(self) -> Bounds:
        """The limits on the specs that clients send."""
        return Bounds(ring_size=self.max_ring_size, length=self.max_length, depth=self.max_nesting)

    @property
    def short_memory_bytes(self) -> int:
        """The part of the budget that is kept for short jobs. As much is kept for medium ones."""
        return self.memory_bytes // 16

    @property
    def job_memory_bytes(self) -> int:
        """The most that one job may take."""
        return self.memory_bytes - 2 * self.short_memory_bytes

    @classmethod
    def from_env(cls, environ: Mapping[str, str] = os.environ) -> Settings:
        """An empty variable counts as not set."""
        values = {}
        for setting in fields(cls):
            if text := environ.get(variable(setting.name), "").strip():
                read, rule = _READERS[str(setting.type).removesuffix(" | None")]
                try:
                    values[setting.name] = read(text)
                except (ValueError, KeyError):
                    raise _wrong(setting.name, rule, text) from None
        return cls(**values)


def variable(setting: str) -> str:
    return f"LEXICODE_{setting.upper()}"


def _wrong(setting: str, rule: str, value: object) -> SetupError:
    return SetupError(f"{variable(setting)} must be {rule}, got {show(value)}")


def read_positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def read_switch(text: str) -> bool:
    return _SWITCHES[text.lower()]


_READERS: dict[str, tuple[Callable[[str], Any], str]] = {
    "int": (read_amount, "a positive whole number, such as 4 or 512MiB"),
    "float": (read_positive, "a positive number"),
    "bool": (read_switch, "true or false"),
    "str": (str, "text"),
    "Path": (lambda text: Path(text).expanduser().absolute(), "a path"),
    "tuple[str, ...]": (lambda text: tuple(text.replace(",", " ").split()), "a list"),
}
