"""`ledwave probe`: finds a panel's settings from what a person says it shows."""
