"""What the app takes, and how much it does at once. docs/app.md lists the same."""

from tccfem.fe.limits import MEMORY_LIMIT

FILES = 20  # beside one case
FILE_BYTES = 20_000_000  # of them all
REQUEST_BYTES = 30_000_000  # those files in base 64, and their case
LONG_JOBS = 3  # at once
QUICK_JOBS = 3  # at once; more wait for their turn
KEPT_JOBS = 100  # whose results can still be fetched
JOB_SECONDS = 30 * 60
JOB_BYTES = 1.5 * MEMORY_LIMIT  # so that a solver refuses a large mesh itself, with its advice
LAYOUTS = 8
STEPS = 500  # of a value that is varied
