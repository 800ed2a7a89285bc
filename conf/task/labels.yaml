# The data's own labels are the classes, in alphabetical order.
name: labels
ignore: []
