image: "20261220-074132-4114-001.png"
mode: raw
resolution: 0.10000000149011612
origin: [0, 0, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
