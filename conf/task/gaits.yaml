# Ways of moving on foot. The shipped model tells neither up from down, nor a shuffle from a walk.
name: gaits
classes:
  still: [sitting, standing, lying*]
  shuffling: [shuffling]
  walking: [walking]
  upstairs: [upstairs]
  downstairs: [downstairs]
  running: [jogging, running]
ignore: [miscellaneous]
