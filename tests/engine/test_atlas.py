"""The atlas that ships with the package, and the command that makes and proves one."""

import random
from collections import defaultdict

import pytest
from click.testing import CliRunner

from lexengine import SpecError, linear_code
from lexengine.hunts import Found, atlas
from lexengine.hunts.__main__ import main
from lexengine.hunts.shipped import ATLAS, TABLES, replace_tables


@pytest.mark.parametrize("ring", TABLES)
def test_a_table_is_whole_and_a_sample_of_it_is_proved_again(ring):
    entries, lengths = list(atlas([ring])), defaultdict(list)
    for found in entries:
        lengths[found.length].append((found.minimum_weight, found.size))
    assert [*lengths] == [*range(1, TABLES[ring][1] + 1)]
    for length, pairs in lengths.items():
        distances, sizes = zip(*pairs, strict=True)
        assert sizes[0] == entries[0].spec.ring.size ** length
        assert [*distances] == sorted({*distances}) and [*sizes] == sorted({*sizes}, reverse=True)
    for found in random.Random(ring).sample(entries, 8):
        bare = linear_code(ring, found.spec.start, weight=TABLES[ring][0])
        assert (bare.size, bare.minimum_weight()) == (found.size, found.minimum_weight)


def test_it_is_small_and_knows_its_rings():
    assert ATLAS.stat().st_size <= 3_000_000
    assert next(atlas(["GF(4)"])).spec.ring.name == "F4"
    with pytest.raises(SpecError, match="the atlas has F2, F3"):
        next(atlas(["F11"]))


def test_the_command_improves_a_file_and_notices_a_false_entry(tmp_path):
    file = tmp_path / "atlas.json.xz"

    def run(*arguments):
        return CliRunner().invoke(main, [*arguments, "--file", str(file)])

    kept = [found for found in atlas(["F7"]) if found.length == 8]
    replace_tables({"F7": kept, "F8": list(atlas(["F8"]))[:3]}, file)
    assert run("make", "F7", "--seconds", "2").exit_code == 0
    hashes = {found.spec.hash for found in atlas(["F7"], file)}
    assert hashes > {found.spec.hash for found in kept}
    assert "F8: 3 codes proved" in run("prove").output
    code = kept[2].code()
    replace_tables({"F7": [Found.of(code, kept[2].minimum_weight + 1, "a slip")]}, file)
    refused = run("prove", "F7")
    assert refused.exit_code == 1 and "minimum weight 3, and the file says 4" in refused.output
