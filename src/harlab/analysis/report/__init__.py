"""The outputs of `harlab predict`: text, JSON, a table of windows and a page."""
