"""Every measured constant of the engine. They steer choices and plans, and never a result.

Times are in seconds on one core. `python -m benchmarks.fit --write` measures this machine and
rewrites the numbers here, so each is positive and stands alone on its line.
"""

# Steps of the kernels. The searches choose by these too, so a fit moves them only with good reason.

LEVEL = 5.05e-05  # the interpreter's share of a level
SWEEP_BYTE = 4.95e-11  # for each cell and element
SWEEP_WIDE = 9.75e-10  # the same, for a wider cell
SWEEP_STATES = 4.17e-10  # and for each byte of a set of states
SCAN = 2.04e-10  # for each cell
FOLD = 2e-09  # for each cell
LIGHT_VECTOR = 1.06e-07  # to list and mark one
LIGHT_ENTRY = 5.69e-09  # and for each position of the length
WORDS_SETUP = 0.0005
ENTRY = 1.55e-09  # of a word that is tested
TREE_SETUP = 0.00101
TREE_MASK = 1.15e-10  # for each centre, point and radius
TREE_SUM = 9.52e-09  # for each scalar and pair of elements
TREE_LEVEL = 0.000506
TREE_FUEL = 6.14e-10  # a unit of the work that the walk counts
TREE_WORD = 3.14e-08  # of a level, for each word of the complete lists
TREE_PANE = 2e-08  # of 256 candidates
CENSUS_FIND = 5e-07  # to rank an admissible vector
CENSUS_PROOF = 2e-05  # for a pane that holds one
CLASSIC_WALK = 9.8e-10  # the units in which the classic searches count their work
CLASSIC_SIEVE = 1.46e-09
CLASSIC_SUPPORTS = 2e-09
CLASSIC_SETUP = 0.000303  # of the sieve
CLASSIC_POOL = 1e-06  # for each candidate

# The planner alone uses the rest. First, how a code over a ring grows.

OVERLAP = 0.474  # how often light vectors cover each coset, as a share of their logarithm
OVERLAP_ROWS = 0.33  # the same, on a basis of rows
SPARE = 1.53  # a factor on the cosets, as e to the power of some check digits
SPARE_ZERO = 1.12  # the same, if P[0] is true and the ring is no field
SPARE_ROWS = 2.77
SPARE_DUAL = 0.387  # a further one, if the words must be orthogonal
SPARE_HALF = 9.05  # and one that keeps such a code below half the length
SPARE_DIVIDED = 2.0  # and for each factor of a divisor that nothing else settles
GRIESMER = 0.999  # e to the power of the rows beyond that bound
GRIESMER_ZERO = 0.888
DIVIDED = 0.597  # the highest rate that each such factor leaves

# What the searches over a ring take, beside the steps above.

BUILD = 0.000666
TABLE_LEVEL = 0.000138
TABLE_SWEEPS = 1.33  # a level also folds, and fills new memory
TABLE_SCANS = 24.7  # of each new cell, for each left ideal
TABLE_ROWS = 2.81  # the share of the length that a table on a basis of rows sweeps, twice over
TABLE_ELEMENT = 8.53e-08  # a level's numbering, for each element of the ring
LIGHT_FACTOR = 6.59
TREE_LEVELS = 4.94  # a factor on a level's fixed cost
TREE_PROOFS = 0.381  # the share of the complete lists that a level makes
TREE_ROWS = 0.19  # and for each element, since a row multiplies a list
TREE_SCAN = 1.57e-08  # for each pane
TREE_PRUNED = 1.06  # the walk visits this power of the windows
TREE_PRUNED_RING = 1.17  # the same, where scalars that are no units help
TREE_PRUNED_FAR = 0.514  # the power is less by this times the square of distance over mean weight
TREE_CROWDED = 0.358  # a pane takes longer by this power of the rows for each check column
TREE_SCAN_RING = 3.16e-09
TREE_SCALARS = 1.31  # and by this power of the scalars that are units
TREE_RELIEF = 0.778  # the share of the spare cosets that those scalars rule out unseen
TREE_TWINS = 0.594  # a factor on the classes of equal columns
CENSUS_FACTOR = 13.2
WORDS_LEVEL = 0.00148
WORDS_MATRIX = 1.16e-09  # for each entry of the echelon form of a subspace
WORDS_PROOFS = 6.52
WORDS_NODE = 1.03e-09  # for each word that is counted
WORDS_PRUNED = 0.919  # the walk visits this power of the cosets
WORDS_PRUNED_FAR = 0.205
WORDS_TWINS = 0.872
WORDS_SUBSPACE_TWINS = 3.01
WORDS_SUBSPACE_NODE = 1.93e-09
WORDS_SUBSPACE_PRUNED = 1.05
WORDS_ROWS = 3.99

# Binary codes.

BINARY_SETUP = 0.000265
BINARY_ROW = 4e-07
SIEVE_REDUNDANCY = 8.23e-05
SIEVE_COLUMN = 3.25e-06
SIEVE_SYNDROME = 3.61e-09
PLANES_REDUNDANCY = 4.41e-05
PLANES_COLUMN = 2.43e-05
PLANES_SYNDROME_7 = 8.54e-10  # at distance 7 or 8
PLANES_SYNDROME_9 = 1.92e-10
PLANES_SYNDROME_11 = 4.8e-11
PLANES_LAGGING = 2.5  # how much slower each bit makes the planes that they are too small by
BINARY_OVERLAP = 34.6  # rows keep coming until balls of radius d - 2 cover the space so often
BINARY_TREE_LEVEL = 0.00301
BINARY_TREE_SYNDROME = 5.11e-07  # of those that are left when each unit of distance has halved them
CLASS_LEVEL = 0.00011
CLASS_PAIR = 6.3e-10  # for each pair of words
CLASS_BRANCHING = 21.0  # for each unit by which the mean distance exceeds the one asked for
CLASS_BRANCHING_FEW = 4.12  # the same, with six rows or fewer

# Analyses.

ANALYSIS = 0.001
ANALYSIS_STEP = 0.0001
LISTING_FACTOR = 1.0  # on the price of a tile's words
LISTING_COLUMN = 1e-05
LISTED_ENTRY = 5e-09  # of a code that is a list of words
TRANSFORM_TERM = 2e-07  # in the MacWilliams transform
TRANSFORM_BIT = 1e-10
COVERING_FACTOR = 1.2  # on the sweeps of a coset table
SCREEN_LIST = 3e-08  # for each symbol of the lists whose sums are screened
SCREEN_PRODUCT = 3e-06  # and for each product of lists in a level
SETS_FACTOR = 1.5  # on the last level of each information set
PIVOT = 2e-05
PIVOT_ENTRY = 5e-09
COLUMN_ENTRY = 3e-09  # in a test of a set of columns
COUNTS_NODE = 2e-08
COUNTS_AVERAGE = 1e-09
THEOREM_COSET = 1e-09  # for each element and coordinate
BASIS_ENTRY = 1e-09

# These size the tiles, which saved analyses count. So no fit moves them; see `packed.FORMAT`.

TILE_WORD = 5e-10
TILE_SYMBOL = 2e-11
TILE_WORD_PLAIN = 5e-08  # where no table of weights fits
TILE_SYMBOL_PLAIN = 1e-09
TILE_SUM = 1e-11
TILE_CHECK = 5e-12

# Other work.

GIVEN_ENTRY = 1e-09  # in the check of a span or a list of words
CLASSIC_WORD = 8.55e-08  # for each entry of the code
CLASSIC_LEVEL = 0.000252
LITERAL_VECTOR = 5e-05
THREAD_GAIN = 0.85  # what each further thread adds
THREADED = 0.02  # less work than this stays mostly on one thread
