"""A trial run shows that a script and its report work. Its sizes are tiny, and it fills no page."""

import os

VARIABLE = "LIVECUT_BENCH_TRIAL"
TRIAL = bool(os.environ.get(VARIABLE))


def sized(full, tiny):
    return tiny if TRIAL else full
