"""Has a board record its own pins while a driver runs, and gives that to the virtual chips."""
