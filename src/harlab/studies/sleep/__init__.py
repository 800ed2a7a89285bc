"""How well sleep is found, against polysomnography and on people who are awake."""
