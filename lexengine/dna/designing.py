"""From a request to its set of barcodes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from lexengine import codes
from lexengine.base.arrays import Elements
from lexengine.base.control import Run
from lexengine.base.errors import SpecError
from lexengine.base.progress import Progress
from lexengine.codes.classic import TooManyWords
from lexengine.dna.letters import spelled
from lexengine.dna.request import Design, parse_design
from lexengine.library.code import ClassicCode
from lexengine.library.running import run_for
from lexengine.search.classic.estimate import counts, estimate
from lexengine.search.classic.listing import listed
from lexengine.search.construct import construct
from lexengine.spec import Limits, Spec
from lexengine.spec.classic import MAX_ENTRIES, MAX_PACKED_LENGTH

_SHORT = 10  # up to this length a lexicode takes no time, and has more words than draws find
# The longest lexicode that is built when draws find too few words, or leave too little choice.
_FALLBACK_SECONDS, _CHOICE_SECONDS = 120, 5
_LONGEST_SECONDS = 86_400
_MOST_GROWTH = 6  # no letter makes a set this many times larger
_MOST_GAIN = 4  # no lexicode is this many times larger than what draws find


class Barcodes(ClassicCode):
    """A code that is also the list of its `sequences`.

    >>> found = barcodes(4, 3)
    >>> len(found), found[0], found.size
    (12, 'AACC', 12)
    """

    @cached_property
    def sequences(self) -> list[str]:
        return [text.decode() for block in self.rows.blocks() for text in spelled(block)]

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[str]:
        return iter(self.sequences)

    def __getitem__(self, place: Any) -> Any:
        return self.sequences[place]

    def __repr__(self) -> str:
        return f"<Barcodes: {self.size:,} of length {self.length}>"


def _in_reach(spec: Spec, seconds: float) -> bool:
    """Whether the whole lexicode may be had. The answer is the same on every machine."""
    if spec.rules.pool is not None:
        return True
    fits = counts(spec, spec.length).words < math.log(2 * MAX_ENTRIES / spec.length)
    return fits and estimate(spec, spec.length, 1 << 30).seconds <= seconds


def check_reach(request: Design) -> None:
    """Refuse at once a whole set that is too large to build or to keep."""
    is_whole = request.count is None and request.seconds is None
    if is_whole and not _in_reach(request.spec(), _LONGEST_SECONDS):
        rule = "the whole set at this length is out of reach; give a count, or seconds"
        raise SpecError("/length", f"{rule}; got {request.length}")


def _lexicode(spec: Spec, run: Run) -> Elements:
    """Its words, or as many of them as a code may have."""
    try:
        return construct(spec, run).rows.dense()
    except TooManyWords as error:
        if error.partial is None:
            raise
        return np.asarray(error.partial.rows.dense())
    finally:
        run.checkpoint.drop()


def _larger(request: Design, spec: Spec, words: Elements | None, run: Run) -> Elements | None:
    from lexengine.search.classic.larger import larger_sets, warm_up

    def keep(larger: Elements, how: str) -> None:
        nonlocal words
        words = larger

    warm_up()
    limit = run.clock.limit
    run.clock.limit = min(limit or math.inf, run.clock.elapsed + (request.seconds or 0))
    try:
        larger_sets(spec, request.seed, run, words, keep, request.count)
    finally:
        run.clock.limit = limit
    return words


def _supply(request: Design, spec: Spec, count: int, run: Run) -> Elements:
    """Words to choose from: `count` or more, or else the most that were found."""
    from lexengine.search.classic.draws import drawn_words, with_spares

    if spec.length <= _SHORT or spec.rules.pool is not None:
        return _lexicode(spec, run)
    words = drawn_words(spec, count, request.seed, run)
    could_do = len(words) < count <= _MOST_GAIN * len(words) + 4
    is_asked = len(words) < count and spec.length == request.length  # then its size is told
    patience = _FALLBACK_SECONDS if could_do or is_asked else _CHOICE_SECONDS
    if len(words) < with_spares(count) and _in_reach(spec, patience):
        return max(words, _lexicode(spec, run), key=len)
    return words


def _shortest(
    request: Design, count: int, length: int, size: int, run: Run
) -> tuple[Spec, Elements] | None:
    """The first length after this one, which has `size` words, at which `count` are found."""
    hope = size + 4
    for longer in range(length + 1, min(MAX_PACKED_LENGTH, MAX_ENTRIES // count) + 1):
        hope *= _MOST_GROWTH
        if request.gc_range(longer) and (hope >= count or longer <= _SHORT):
            words = _supply(request, spec := request.spec(longer), count, run)
            if len(words) >= count:
                return spec, words
            hope = _MOST_GAIN * len(words) + 4
    return None


def _too_few(request: Design, count: int, size: int, run: Run) -> SpecError:
    advice = "a lower distance or looser filters would give more"
    if request.length is None:
        return SpecError("/count", f"no length gives {count:,} barcodes; {advice}")
    is_free = not {"start", "pool"} & request.document.keys()
    if is_free and (found := _shortest(request, count, request.length, size, run)):
        advice = f"length {found[0].length} would do"
    got = f"length {request.length} gives only {size:,} barcodes, not {count:,}"
    return SpecError("/count", f"{got}; {advice}")


def _counted(request: Design, count: int, run: Run) -> codes.Code:
    from lexengine.search.classic.draws import evenest

    if request.length is not None:
        words = _supply(request, spec := request.spec(), count, run)
    elif found := _shortest(request, count, request.document["distance"] - 1, 1, run):
        spec, words = found
    else:
        raise _too_few(request, count, 0, run)
    if len(words) < count and request.seconds:
        larger = _larger(request, spec, words, run)
        words = words if larger is None else larger
    if len(words) < count:
        raise _too_few(request, count, len(words), run)
    return listed(spec, evenest(spec, words, count, request.seed))


def _uncounted(request: Design, run: Run) -> codes.Code:
    check_reach(request)
    spec = request.spec()
    if request.seconds is None:
        return construct(spec, run)
    first = _lexicode(spec, run) if _in_reach(spec, _FALLBACK_SECONDS) else None
    words = _larger(request, spec, first, run)
    if words is None or not len(words):
        raise SpecError("/seconds", "no word that passes the filters was found in that time")
    return listed(spec, words)


def design(request: Design, run: Run) -> Barcodes:
    count = request.count
    code = _uncounted(request, run) if count is None else _counted(request, count, run)
    return Barcodes(code.spec, code.rows, code.row_levels, code.gains, code.searched)


def barcodes(
    length: int | None = None,
    distance: int | None = None,
    *,
    threads: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    **fields: Any,
) -> Barcodes:
    """A set of DNA barcodes, any two of which are at least `distance` apart.

    The other keywords are `errors`, `metric`, `gc`, `max_run`, `allow_self_complementary`, `avoid`,
    `reverse_complements`, `start`, `pool`, `letters`, `basis`, `count`, `seconds` and `seed`; see
    docs/barcodes.md.

    >>> barcodes(8, 3, metric="levenshtein", gc="any", allow_self_complementary=True)[:2]
    ['AACAACAA', 'AACAAGCC']
    >>> barcodes(errors=1, count=96)
    <Barcodes: 96 of length 7>
    """
    request = parse_design({"length": length, "distance": distance, **fields})
    return design(request, run_for(Limits(), threads, on_progress))
