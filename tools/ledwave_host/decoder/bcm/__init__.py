"""Captures of shift-register panels."""
