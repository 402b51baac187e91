#!/bin/bash
# Written against version 0.2. It must keep working as it is, so do not edit it.
# It runs in an empty folder, with the command on the path.
set -euo pipefail
at=(--source-distance 1cm --detector-distance 19cm --pixel 300um)
for mev in 14.7 3; do
    pradkit simulate --cocoon 5T,150um --box 1.2mm --method deposit --protons 1e9 --pixels 64 \
        --energy ${mev}MeV "${at[@]}" --csv --pradformat --no-plot --out $mev
done
pradkit reconstruct 14.7/image.csv --energy 14.7MeV "${at[@]}" --depth 1mm --maps current,doubts \
    --fail-on-doubt --out one
ls one/{bx,by,current,doubts}.npy one/{spectrum,autocorrelation}.csv one/report.png
grep -q '"claim": "recovered"' one/summary.json
pradkit fit 14.7/image.npy 3/image.npy --energies 14.7MeV,3MeV "${at[@]}" --no-plot --out both
grep -q '"converged": true' both/summary.json
ls both/{bx,beam,prediction_2}.npy

cp 14.7/image.npy good.npy
echo nonsense > bad.csv
status=0
pradkit reconstruct good.npy bad.csv --energy 14.7MeV "${at[@]}" --no-plot --out several || status=$?
((status == 2))
ls several/good/bx.npy
