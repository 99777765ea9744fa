%YAML 1.1
---
# The two poses at 23 s come too fast.
title: First Steps
clip: song
speed: 30
author: Ghostplay
difficulty: medium
levels:
  - level: 0
    sequence:
      - {second: 2.0, obj: WP.C33CUC, track: 0}
      - {second: 2.9, obj: WP.C44CUC, track: 0}
      - {second: 3.8, obj: WP.C11CUC, track: 0}
      - {second: 4.7, obj: CN.3.9, track: 0}
      - {second: 5.6, obj: CN.-3.9, track: 0}
      - {second: 6.5, obj: WP.C38CUC, track: 0}
      - {second: 7.4, obj: WP.C83CUC, track: 0}
      - {second: 8.3, obj: WH.CRU, track: 0}
      - {second: 9.2, obj: WH.CLU, track: 0}
      - {second: 10.1, obj: WA.L.40, track: 0}
      - {second: 11.0, obj: WA.R.40, track: 0}
      - {second: 11.9, obj: WP.C22CDC, track: 0}
      - {second: 12.8, obj: WP.C55CUC, track: 0}
      - {second: 13.7, obj: WA.U.60, track: 0}
      - {second: 14.6, obj: WP.L33CUC, track: 0}
      - {second: 15.5, obj: WP.R33CUC, track: 0}
      - {second: 16.4, obj: WH.CBU, track: 0}
      - {second: 17.3, obj: WP.C44LUC, track: 0}
      - {second: 18.2, obj: WP.C44RUC, track: 0}
      - {second: 19.1, obj: WP.C00CUL, track: 0}
      - {second: 20.0, obj: WP.C00CUR, track: 0}
      - {second: 20.9, obj: CN.0.12, track: 0}
      - {second: 21.8, obj: WP.CAACUC, track: 0}
      - {second: 23.2, obj: WP.L11CUC, track: 0}
      - {second: 23.4, obj: WP.R55CUC, track: 0}
      - {second: 25.0, obj: WP.C33CUC, track: 0}
