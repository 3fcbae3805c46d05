"""An RP2040 without its processors. Section numbers refer to the RP2040 datasheet."""
