"""Change windows as another phone or another gait would, many windows at once."""
