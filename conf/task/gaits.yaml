# Ways of moving on foot, with the shuffle that the shipped model lacks.
name: gaits
classes:
  still: [sitting, standing, lying*]
  shuffling: [shuffling]
  walking: [walking]
  upstairs: [upstairs]
  downstairs: [downstairs]
  running: [jogging, running]
ignore: [miscellaneous]
