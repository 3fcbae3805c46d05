"""What the boards add to `gc`. The heap is not simulated: it always looks roomy."""

_FREE_BYTES = 8_000_000
_USED_BYTES = 100_000

FUNCTIONS = {
    "mem_free": lambda: _FREE_BYTES,
    "mem_alloc": lambda: _USED_BYTES,
    "threshold": lambda amount=None: -1 if amount is None else None,
}
