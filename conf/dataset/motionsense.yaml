motionsense:
  reader:
    _target_: harlab.datasets.motionsense.read
    with_gravity: true
  source:
    file: A_DeviceMotion_data.zip
    url: https://raw.githubusercontent.com/mmalekzadeh/motion-sense/2a0c72755f898ae509e5cb3a1cd58f8c55db5499/data/A_DeviceMotion_data.zip
    sha256: bc632abddbb1e92db31daa7b740710bc8f756f90febe385e6f1dc32ff8d92285
  credit: MotionSense, by Malekzadeh, Clegg, Cavallaro and Haddadi (2019)
  terms: MIT licence.
