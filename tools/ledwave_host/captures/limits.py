"""How large a capture may be. docs/captures.md states the same numbers."""

FILE_BYTES = 16_000_000_000
UNPACKED_BYTES = 8_000_000_000  # the samples in a .sr file, or all of a .gz or .xz file
PACKED_SESSION = 256_000_000  # a .sr file inside a .gz or .xz file
XZ_MEMORY = 1 << 27  # twice what xz -9 needs
EDGES = 80_000_000  # of all matched channels together; each takes 8 bytes of memory
CHANNELS = 4096  # of a CSV or .sr file
UNNAMED_CHANNELS = 64  # all are read when no name tells which to read
NAMESAKES = 100_000  # a VCD's signals whose names could be the connector's
LINE_BYTES = 1 << 20
HEADER_BYTES = 1 << 20  # a .sr file's metadata, or one definition in a VCD
DEFINITIONS_BYTES = 256_000_000
TIME_NS = 10**18
RATE_HZ = 1e12

SHORTEN = "export a shorter part: a second is enough"


def check(what: str, value: int, limit: int, fix: str = SHORTEN) -> None:
    if value > limit:
        raise ValueError(f"it has {value:,} {what}, above the limit of {limit:,}; {fix}")


def check_channels(count: int) -> None:
    check("channels or more", count, CHANNELS, "export only the connector's signals")
