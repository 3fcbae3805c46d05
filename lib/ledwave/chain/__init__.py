"""Chains of shift registers on a clock, a data pin and a latch: DM412s and bare SM16238S chips."""


def find_protocol() -> type:
    from ledwave.chain.setup import Protocol

    return Protocol
