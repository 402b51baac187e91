#!/bin/bash
# Written against version 0.1. It must keep working as it is, so do not edit it.
# It runs in an empty folder, with the command on the path.
set -euo pipefail
beam=(--source-distance 1cm --detector-distance 31cm --energy 3.3MeV)
pradkit field --out field --b-rms 3kG --box 1mm --nodes 48 --envelope 3
pradkit simulate --field field/B.npy --box 1mm --out shot "${beam[@]}" --protons 1e6 --pixels 64 --csv
pradkit reconstruct shot/image.csv --out result "${beam[@]}" --pixel 500um --depth 1mm
ls result/{bx.npy,by.npy,spectrum.csv,report.png}
grep -q '"converged": true' result/summary.json
grep -Eq '"b_rms_tesla": 0\.[234]' result/summary.json
