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

OVERLAP = 0.538  # how often light vectors cover each coset, as a share of their logarithm
OVERLAP_ROWS = 1.41  # the same, on a basis of rows
OVERLAP_ZERO = 0.405  # the same, if P[0] is true and the ring is no field
OVERLAP_FEW = 0.931  # few words cannot cover them as often
OVERLAP_WORDS = 1.51  # the logarithm of the words that the overlap adds
SPARE = 1.44  # a factor on the cosets, as e to the power of some check digits
SPARE_ZERO = 0.967  # the same, if P[0] is true and the ring is no field
SPARE_ROWS = 4.67
SPARE_DUAL = 0.892  # a further one, if the words must be orthogonal
SPARE_HALF = 3.23  # the rows by which a minimum weight keeps such a code below half the length
SPARE_DIVIDED = 3.57  # the further one, if a divisor has factors that nothing else settles
GRIESMER = 0.915  # e to the power of the rows beyond that bound
GRIESMER_ZERO = 0.799
DIVIDED = 0.568  # the highest rate that each such factor leaves

# What the searches over a ring take, beside the steps above.

BUILD = 0.000152
TABLE_LEVEL = 7.25e-05
TABLE_SWEEPS = 0.641  # a level also folds, and fills new memory
TABLE_SCANS = 11.0  # of each new cell, for each left ideal
TABLE_ROWS = 7.36  # the share of the length that a table on a basis of rows sweeps, twice over
TABLE_ELEMENT = 9.17e-08  # a level's numbering, for each element of the ring
LIGHT_FACTOR = 3.17
TREE_LEVELS = 2.35  # a factor on a level's fixed cost
TREE_PROOFS = 2.53  # the share of the complete lists that a level makes
TREE_ROWS = 0.141  # and for each element, since a row multiplies a list
TREE_SCAN = 4.23e-08  # for each pane
TREE_PRUNED = 0.99  # the walk visits this power of the windows
TREE_PRUNED_RING = 1.18  # the same, where scalars that are no units help
TREE_PRUNED_FAR = 0.467  # the power is less by this times the square of distance over mean weight
TREE_CROWDED = 0.199  # a pane takes longer by this power of the rows for each check column
TREE_SCAN_RING = 7.58e-11
TREE_LARGE_RING = 1.46  # times this power of its size
TREE_SCALARS = 1.94  # and by this power of the scalars that are units
TREE_RELIEF = 0.602  # how soon they do, for each row that a smaller ideal costs
TREE_CUTS = 0.0522  # on the words that agree with a branch in too many places
TREE_TWINS = 2.1  # a factor on the classes of equal columns
CENSUS_FACTOR = 73.4
WORDS_LEVEL = 0.00033  # for each prime factor of the ring's size
WORDS_LONG = 9090.0  # the length that costs as much
WORDS_STEP = 18.8  # in words, for each element
WORDS_SAMPLE = 776.0  # the words that are counted at each node
WORDS_RELIEF = 0.186  # the power of the share of the cosets that a smaller ideal has
WORDS_MATRIX = 7.82e-11  # for each entry of the echelon form of a subspace
WORDS_PROOFS = 3.11
WORDS_NODE = 4.64e-09  # for each word that is counted
WORDS_PRUNED = 0.747  # the walk visits this power of the cosets
WORDS_PRUNED_FAR = 0.194
WORDS_TWINS = 1.59
WORDS_SUBSPACE_TWINS = 0.919
WORDS_SUBSPACE_NODE = 1.73e-10
WORDS_SUBSPACE_PATH = 1.27e-08  # the nodes on the way down, for each position
WORDS_SUBSPACE_PRUNED = 0.717
WORDS_ROWS = 0.345

# Binary codes.

BINARY_SETUP = 0.000272
BINARY_ROW = 4e-07
SIEVE_REDUNDANCY = 3.52e-05
SIEVE_COLUMN = 2.08e-06
SIEVE_SYNDROME = 2.45e-09
PLANES_REDUNDANCY = 2.66e-05
PLANES_COLUMN = 6.02e-06
PLANES_SYNDROME_7 = 3.98e-10  # at distance 7 or 8
PLANES_SYNDROME_9 = 1.49e-10
PLANES_SYNDROME_11 = 2.96e-11
PLANES_LAGGING = 2.5  # how much slower each bit makes the planes that they are too small by
BINARY_OVERLAP = 34.8  # rows keep coming until balls of radius d - 2 cover the space so often
BINARY_TREE_LEVEL = 0.00105
BINARY_TREE_SYNDROME = 2.87e-07  # of those that are left when each unit of distance has halved them
BINARY_TREE_CUT = 0.0289  # a level whose mean distance exceeds the one asked for by 3
BINARY_TREE_BRANCHING = 2000.0  # and a factor for each further unit
CLASS_LEVEL = 5.39e-05
CLASS_PAIR = 4.8e-10  # for each pair of words
CLASS_BRANCHING = 6.96  # for each unit by which the mean distance exceeds the one asked for
CLASS_BRANCHING_FEW = 4.23  # the same, with six rows or fewer

# Analyses.

ANALYSIS = 0.00522
ANALYSIS_STEP = 0.000168
LISTING_FACTOR = 0.677  # on the price of a tile's words
LISTING_COLUMN = 1.15e-05
LISTED_ENTRY = 5e-09  # of a code that is a list of words
TRANSFORM_TERM = 4.5e-07  # in the MacWilliams transform
TRANSFORM_BIT = 1.14e-10
COVERING_FACTOR = 1.58  # on the sweeps of a coset table
SCREEN_LIST = 1.33e-08  # for each symbol of the lists whose sums are screened
SCREEN_PRODUCT = 1.64e-05  # and for each product of lists in a level
SETS_FACTOR = 0.542  # on the last level of each information set
PIVOT = 6.9e-05
PIVOT_ENTRY = 8.64e-09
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
CLASSIC_WORD = 5.75e-08  # for each entry of the code
CLASSIC_LEVEL = 0.000112
LITERAL_VECTOR = 5e-05
THREAD_GAIN = 0.85  # what each further thread adds
THREADED = 0.711  # less work than this stays mostly on one thread
