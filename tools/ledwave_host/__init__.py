"""The PC side of ledwave: the mock backend, traces and virtual chips."""
