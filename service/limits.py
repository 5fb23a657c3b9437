"""What one request may ask of the server. Each limit is far above real use and far below the server's memory."""

MAX_BODY_BYTES = 4 * 2**20
MAX_NESTING = 16  # the deepest valid request has 4 levels
MAX_JSON_VALUES = 400_000  # in one body: the longest axis, or the largest sweep with 60 columns of its own
MAX_JSON_CONTAINERS = 50_000  # lists and objects; ten for each point of the largest sweep
MAX_JSON_KEYS = 1_000  # in one object; each unknown one would be a fault to describe
MAX_SWEEP_POINTS = 5_000
MAX_PAGE = 1_000
MAX_WAIT_SECONDS = 3_600

MAX_VALUES = 2_000_000  # in one evaluation: about 40 MB of JSON
MAX_AXIS = 200_000
MAX_MOMENTA = 5_000  # each costs up to a millisecond
MAX_INTEGRALS = 20_000  # times, Matsubara indices, or frequencies of dos, pair_dos and rf_ejection: each is an integral
BULK_PLACES = 3  # requests at one time on each route that can take long; the API's other threads are left to readers
UPKEEP_SECONDS = 10  # of measuring or deleting solves in one call; its answer says how many are left
