"""Every measured constant of the searches. They steer choices and plans, and never a result.

Times are in seconds on one core. `python -m benchmarks.fit --write` measures this machine and
rewrites the numbers here, so each is positive and stands alone on its line.
"""

# Steps of the kernels. The searches choose by these too, so a fit moves them only with good reason.

LEVEL = 5e-05  # the interpreter's share of a level
SWEEP_BYTE = 5e-11  # for each cell and element
SWEEP_WIDE = 1e-09  # the same, for a wider cell
SWEEP_STATES = 4e-10  # and for each byte of a set of states
SCAN = 2e-10  # for each cell
FOLD = 2e-09  # for each cell
LIGHT_VECTOR = 1e-07  # to list and mark one
LIGHT_ENTRY = 6e-09  # and for each position of the length
WORDS_SETUP = 0.0005
ENTRY = 1.5e-09  # of a word that is tested
TREE_SETUP = 0.001
TREE_MASK = 1e-10  # for each centre, point and radius
TREE_LEVEL = 0.0005
TREE_FUEL = 6e-10  # a unit of the work that the walk counts
TREE_WORD = 3e-08  # of a level, for each word of the complete lists
TREE_PANE = 2e-08  # of 256 candidates
CENSUS_FIND = 5e-07  # to rank an admissible vector
CENSUS_PROOF = 2e-05  # for a pane that holds one
CLASSIC_WALK = 1e-09  # the units in which the classic searches count their work
CLASSIC_SIEVE = 1e-09
CLASSIC_SUPPORTS = 2e-09
CLASSIC_SETUP = 0.0003  # of the sieve
CLASSIC_POOL = 1e-06  # for each candidate

# The planner alone uses the rest. First, how a code over a ring grows.

OVERLAP = 1.0  # how often light vectors cover each coset, as a share of their logarithm
OVERLAP_ROWS = 0.3  # the same, on a basis of rows
SPARE = 1.9  # a factor on the cosets, as e to the power of some check digits
SPARE_ZERO = 1.5  # the same, if P[0] is true and the ring is no field
SPARE_ROWS = 2.7
SPARE_DUAL = 1.5  # a further one, if the words must be orthogonal
GRIESMER = 1.0  # e to the power of the rows beyond that bound
GRIESMER_ZERO = 1.5
DIVIDED = 0.5  # the share of the rate that each other prime factor of a divisor leaves

# What the searches over a ring take, beside the steps above.

BUILD = 0.0002
TABLE_LEVEL = 0.0001
TABLE_SWEEPS = 2.0  # a level also folds, and fills new memory
TABLE_SCANS = 3.0  # of each new cell, for each left ideal
TABLE_ROWS = 1.0  # the share of the length that a table on a basis of rows sweeps, twice over
TABLE_ELEMENT = 1e-07  # a level's numbering, for each element of the ring
LIGHT_FACTOR = 4.0
TREE_LEVELS = 1.5  # a factor on a level's fixed cost
TREE_PROOFS = 0.2  # the share of the complete lists that a level makes
TREE_ROWS = 0.02  # and for each element, since a row multiplies a list
TREE_SCAN = 3e-08  # for each pane
TREE_PRUNED = 1.0  # the walk visits this power of the windows
TREE_PRUNED_RING = 0.85  # the same, where scalars that are no units help
TREE_PRUNED_FAR = 0.3  # the power is less by this times the square of distance over mean weight
TREE_CROWDED = 1.0  # a pane takes longer by this power of the rows for each check column
TREE_SCAN_RING = 3e-08
TREE_SCALARS = 1.0  # and by this power of the scalars that are units
TREE_TWINS = 1.0  # a factor on the classes of equal columns
CENSUS_FACTOR = 1.5
WORDS_LEVEL = 0.0005
WORDS_MATRIX = 3e-09  # for each entry of the echelon form of a subspace
WORDS_PROOFS = 1.0
WORDS_NODE = 1.5e-09  # for each word that is counted
WORDS_PRUNED = 0.85  # the walk visits this power of the cosets
WORDS_TWINS = 1.0
WORDS_SUBSPACE_NODE = 1.5e-09
WORDS_SUBSPACE_PRUNED = 0.85
WORDS_ROWS = 1.0
WORDS_ROWS_OVERLAP = 1.5  # the last row comes when the cosets are covered this much more often

# Binary codes.

BINARY_SETUP = 0.00015
BINARY_ROW = 4e-07
SIEVE_REDUNDANCY = 0.00012
SIEVE_COLUMN = 4e-06
SIEVE_SYNDROME = 5.5e-09
PLANES_REDUNDANCY = 3e-05
PLANES_COLUMN = 1.5e-05
PLANES_SYNDROME_7 = 1.1e-09  # at distance 7 or 8
PLANES_SYNDROME_9 = 4e-10
PLANES_SYNDROME_11 = 1.5e-10
PLANES_LAGGING = 2.5  # how much slower each bit makes the planes that they are too small by
BINARY_OVERLAP = 35.0  # rows keep coming until balls of radius d - 2 cover the space so often
BINARY_TREE_LEVEL = 0.001
BINARY_TREE_SYNDROME = 1.3e-06  # of those that are left when each unit of distance has halved them
CLASS_LEVEL = 0.0002
CLASS_PAIR = 5e-10  # for each pair of words
CLASS_BRANCHING = 30.0  # for each unit by which the mean distance exceeds the one asked for
CLASS_BRANCHING_FEW = 4.0  # the same, with six rows or fewer

# Other work.

CLASSIC_WORD = 1e-08  # for each entry of the code
CLASSIC_LEVEL = 5e-05
LITERAL_VECTOR = 5e-05
THREAD_GAIN = 0.85  # what each further thread adds
THREADED = 0.02  # less work than this stays mostly on one thread
