usc_had:
  reader:
    pattern: "**/Subject{person}/a{activity}t*.mat"
    options: {rate: 100, columns: [1, 2, 3], units: g, gyro_columns: [4, 5, 6], gyro_units: deg/s}
    labels: {
      1: walking, 2: walking_left, 3: walking_right, 4: upstairs, 5: downstairs, 6: running,
      7: jumping, 8: sitting, 9: standing, 10: lying, 11: lift_up, 12: lift_down}
  placement: waist
  source:
    file: usc-had.zip
    url: https://sipi.usc.edu/had/USC-HAD.zip
    members: Subject\d+/a\d+t\d\.mat
    members_sha256: aa7376d6fe1d381d68a1df2a432835fe7d961aa5353a8bbd19dafbe544569280
  credit: USC-HAD, by Zhang and Sawchuk (2012), "A Daily Activity Dataset for Ubiquitous Activity Recognition Using Wearable Sensors"
  terms: Its authors call it freely available. No licence is known.
