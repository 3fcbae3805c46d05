"""Captures of S-PWM panels."""
