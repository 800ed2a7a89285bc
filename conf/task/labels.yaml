# The data's own labels are the classes, in alphabetical order.
name: labels
ignore: []
background: null  # A name for the class of unlabelled time, which is otherwise left out.
