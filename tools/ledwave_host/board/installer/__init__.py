"""The steps of `ledwave install`: select files, compile them, and bring a board up to date."""
