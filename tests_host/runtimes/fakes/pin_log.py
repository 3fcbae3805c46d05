"""Every write to a fake pin, in order, as 2 x GPIO + level."""

writes = []
