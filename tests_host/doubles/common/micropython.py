"""`micropython`, as far as both firmwares have it."""


def const(value):
    return value
