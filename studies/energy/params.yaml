# The cadences at which each curve of conf/task/daily_life.yaml has a fitted point. With none, the
# activity's constant is fitted.
fitted:
  walking: [83, 150]
  running: [145, 200]
  upstairs: [50, 75]
  cycling: []
