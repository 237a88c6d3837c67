"""What the checkers of both sides share. It imports nothing from meshing or assembly."""
