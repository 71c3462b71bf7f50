"""Every measured constant of the searches. They steer choices and plans, and never a result.

Times are in seconds on one core. `python -m benchmarks.fit --write` measures this machine and
rewrites the numbers here, so each is positive and stands alone on its line.
"""

# Steps of the kernels. The searches choose by these too, so a fit moves them only with good reason.

LEVEL = 5.02e-05  # the interpreter's share of a level
SWEEP_BYTE = 5.07e-11  # for each cell and element
SWEEP_WIDE = 9.69e-10  # the same, for a wider cell
SWEEP_STATES = 4.09e-10  # and for each byte of a set of states
SCAN = 2.05e-10  # for each cell
FOLD = 2e-09  # for each cell
LIGHT_VECTOR = 1.04e-07  # to list and mark one
LIGHT_ENTRY = 5.81e-09  # and for each position of the length
WORDS_SETUP = 0.0005
ENTRY = 1.55e-09  # of a word that is tested
TREE_SETUP = 0.00101
TREE_MASK = 1.15e-10  # for each centre, point and radius
TREE_SUM = 1e-08  # for each scalar and pair of elements
TREE_LEVEL = 0.000506
TREE_FUEL = 6.11e-10  # a unit of the work that the walk counts
TREE_WORD = 3.12e-08  # of a level, for each word of the complete lists
TREE_PANE = 2.01e-08  # of 256 candidates
CENSUS_FIND = 5e-07  # to rank an admissible vector
CENSUS_PROOF = 2e-05  # for a pane that holds one
CLASSIC_WALK = 9.9e-10  # the units in which the classic searches count their work
CLASSIC_SIEVE = 1.32e-09
CLASSIC_SUPPORTS = 2e-09
CLASSIC_SETUP = 0.000302  # of the sieve
CLASSIC_POOL = 1e-06  # for each candidate

# The planner alone uses the rest. First, how a code over a ring grows.

OVERLAP = 0.515  # how often light vectors cover each coset, as a share of their logarithm
OVERLAP_ROWS = 0.322  # the same, on a basis of rows
SPARE = 1.55  # a factor on the cosets, as e to the power of some check digits
SPARE_ZERO = 1.2  # the same, if P[0] is true and the ring is no field
SPARE_ROWS = 2.76
SPARE_DUAL = 2.61  # a further one, if the words must be orthogonal
SPARE_HALF = 4.73  # and one that keeps such a code below half the length
SPARE_DIVIDED = 2.06  # and for each factor of a divisor that nothing else settles
GRIESMER = 0.996  # e to the power of the rows beyond that bound
GRIESMER_ZERO = 0.917
DIVIDED = 0.594  # the highest rate that each such factor leaves

# What the searches over a ring take, beside the steps above.

BUILD = 0.000586
TABLE_LEVEL = 0.000136
TABLE_SWEEPS = 1.37  # a level also folds, and fills new memory
TABLE_SCANS = 22.4  # of each new cell, for each left ideal
TABLE_ROWS = 3.15  # the share of the length that a table on a basis of rows sweeps, twice over
TABLE_ELEMENT = 9.69e-08  # a level's numbering, for each element of the ring
LIGHT_FACTOR = 6.35
TREE_LEVELS = 4.97  # a factor on a level's fixed cost
TREE_PROOFS = 0.254  # the share of the complete lists that a level makes
TREE_ROWS = 0.235  # and for each element, since a row multiplies a list
TREE_SCAN = 2.62e-08  # for each pane
TREE_PRUNED = 1.08  # the walk visits this power of the windows
TREE_PRUNED_RING = 1.15  # the same, where scalars that are no units help
TREE_PRUNED_FAR = 0.5  # the power is less by this times the square of distance over mean weight
TREE_CROWDED = 0.268  # a pane takes longer by this power of the rows for each check column
TREE_SCAN_RING = 1.2e-08
TREE_SCALARS = 0.9  # and by this power of the scalars that are units
TREE_RELIEF = 0.9  # the share of the spare cosets that those scalars rule out unseen
TREE_TWINS = 0.575  # a factor on the classes of equal columns
CENSUS_FACTOR = 11.0
WORDS_LEVEL = 0.00129
WORDS_MATRIX = 1.38e-09  # for each entry of the echelon form of a subspace
WORDS_PROOFS = 2.33
WORDS_NODE = 1.09e-09  # for each word that is counted
WORDS_PRUNED = 0.918  # the walk visits this power of the cosets
WORDS_PRUNED_FAR = 0.205
WORDS_TWINS = 0.921
WORDS_SUBSPACE_TWINS = 2.79
WORDS_SUBSPACE_NODE = 1.9e-09
WORDS_SUBSPACE_PRUNED = 1.05
WORDS_ROWS = 7.06

# Binary codes.

BINARY_SETUP = 0.000222
BINARY_ROW = 4e-07
SIEVE_REDUNDANCY = 9.23e-05
SIEVE_COLUMN = 3.47e-06
SIEVE_SYNDROME = 3.62e-09
PLANES_REDUNDANCY = 4.01e-05
PLANES_COLUMN = 2.33e-05
PLANES_SYNDROME_7 = 6.57e-10  # at distance 7 or 8
PLANES_SYNDROME_9 = 1.98e-10
PLANES_SYNDROME_11 = 6.03e-11
PLANES_LAGGING = 2.5  # how much slower each bit makes the planes that they are too small by
BINARY_OVERLAP = 34.6  # rows keep coming until balls of radius d - 2 cover the space so often
BINARY_TREE_LEVEL = 0.0038
BINARY_TREE_SYNDROME = 3.02e-07  # of those that are left when each unit of distance has halved them
CLASS_LEVEL = 0.000113
CLASS_PAIR = 6.08e-10  # for each pair of words
CLASS_BRANCHING = 20.0  # for each unit by which the mean distance exceeds the one asked for
CLASS_BRANCHING_FEW = 4.05  # the same, with six rows or fewer

# Other work.

CLASSIC_WORD = 8.97e-08  # for each entry of the code
CLASSIC_LEVEL = 0.000237
LITERAL_VECTOR = 5e-05
THREAD_GAIN = 0.85  # what each further thread adds
THREADED = 0.02  # less work than this stays mostly on one thread
