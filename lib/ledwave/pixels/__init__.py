"""Colours, gamma, the pixel buffer and layouts. Nothing here knows a chip or a pin."""
