"""Virtual strips of one-wire pixels."""
