"""The pins of ready-made controller boards, one module each."""
