"""Where transmitters and receivers stand, and the gains that follow: a cell, or links."""
