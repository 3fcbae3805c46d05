"""Bit-banging already sends each picture once, a line at a time."""

from ledwave.backends.spwm_bitbang import Route as Route
