"""Virtual S-PWM panels, whose chips hold a frame and make their own PWM."""
