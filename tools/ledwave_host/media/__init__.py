"""Pictures and animations: reading them, writing them, and drawing them in a terminal."""
