"""Real boards: finding one, installing the library on it, and playing pictures there."""
