"""Virtual chains of chips on a clock and a data line."""
