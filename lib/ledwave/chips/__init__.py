"""A module per datasheet, and what their drivers share. Nothing here knows a firmware."""
