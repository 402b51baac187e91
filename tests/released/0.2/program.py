"""Written against version 0.2. It must keep working as it is, so do not edit it."""

import pickle
import warnings

import numpy as np

import pradkit

warnings.simplefilter("error", pradkit.DoubtWarning)
AT = {"source_distance": "1cm", "detector_distance": "19cm", "pixel": "300um"}
FIELD = {"cocoon": "5T,150um", "box": "1.2mm", "method": "deposit", "protons": 1e9}
fast = pradkit.simulate(energy="14.7MeV", pixels=64, save_field=True, **FIELD, **AT)
slow = pradkit.simulate(energy="3MeV", pixels=64, **FIELD, **AT)

mask = np.zeros((64, 64), bool)
mask[2, 3] = True
one = pradkit.reconstruct(
    fast, mask=mask.tolist(), depth="1mm", region=np.s_[4:60, 4:60]
)
both = pradkit.fit([fast.image, slow.image], energies=["14.7MeV", "3MeV"], **AT)
for result in (one, pickle.loads(pickle.dumps(both))):
    assert isinstance(result, pradkit.Reconstruction)
    assert np.linalg.norm(result.bx - fast.bx) < 0.06 * np.linalg.norm(fast.bx)
    assert result.claim == result.summary["claim"] == "recovered"
    assert result.report.startswith(b"\x89PNG") and len(result.x) == 64
assert (
    one.masked_pixels == 1 and one.spectrum["k_rad_per_m"].size and one.b_rms_tesla > 0
)
assert both.prediction_2.shape == (64, 64)
assert isinstance(pradkit.compare(fast, slow), pradkit.Result)
assert pradkit.stack(["aluminium 13um", "HD-V2"]).layers[0]["energy_mev"] > 1
