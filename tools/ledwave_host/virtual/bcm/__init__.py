"""Virtual shift-register panels, whose controller makes the grey levels by timing OE."""
