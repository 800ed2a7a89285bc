swimming:
  reader:
    _target_: harlab.datasets.swimming.read
    files: ${..source.members}
  source:
    file: swimming.zip
    url: https://github.com/brunnergino/swimming-recognition-lap-counting/archive/468ee355675b51fb3b9ad9d992ef7b807ae1af4f.zip
    # The 134 of its 206 files that are under 4 MiB, by the ends of their names.
    members: >-
      (?x: processed_30hz_relabeled/\d+/\w+(?:
      00081 | 00322 | 00947 | 00961 | 01767 | 01976 | 02116 | 02676 | 03093 | 03316 | 04282 | 04346
      | 04432 | 04993 | 05449 | 06196 | 06365 | 06916 | 09691 | 10369 | 11257 | 12724 | 14398 |
      15813 | 16130 | 16214 | 16300 | 16309 | 17177 | 17732 | 18833 | 19256 | 20323 | 20939 | 20975
      | 22920 | 25049 | 26330 | 27195 | 27587 | 29656 | 31445 | 34543 | 35425 | 35726 | 36755 |
      36941 | 37042 | 37140 | 37440 | 37555 | 38123 | 39058 | 40378 | 40493 | 41538 | 42767 | 43548
      | 43889 | 44205 | 44496 | 45192 | 45279 | 45383 | 49149 | 49865 | 51538 | 51652 | 51894 |
      52687 | 53094 | 53665 | 55197 | 55785 | 56490 | 56605 | 56811 | 57636 | 57870 | 59376 | 59622
      | 61601 | 61628 | 61830 | 63217 | 63467 | 63469 | 63938 | 64517 | 64914 | 65048 | 65313 |
      66099 | 68766 | 69049 | 70440 | 71276 | 71531 | 71924 | 71955 | 72051 | 72116 | 72314 | 73261
      | 73495 | 73646 | 74704 | 75308 | 78256 | 78278 | 78531 | 81117 | 82683 | 82772 | 84535 |
      87609 | 88770 | 88833 | 89264 | 89686 | 90534 | 91392 | 93563 | 93578 | 94495 | 95113 | 95793
      | 96277 | 96311 | 96425 | 97592 | 97834 | 97927 | 98681
      )\.csv)
    members_sha256: f4fc71bacb5a441ab11ccd3b67aa7ff722fca6ac9f298ebe1e559471f54a5814
  credit: Swimming with a smartwatch, by Brunner and others (2019), "Swimming Style Recognition and Lane Counting Using a Smartwatch"
  terms: No licence is stated.
