// A lineout whose left half is a tenth too bright has moved its middle a twentieth of the frame.
#include <pradkit.h>

#include <cmath>
#include <vector>

int main() {
  std::vector<float> counts(200, 90), deflection(200);
  for (int i = 0; i < 100; i++) counts[i] = 110;
  pradkit_setup setup;
  pradkit_images images;
  pradkit_maps maps;
  pradkit_setup_defaults(&setup, sizeof setup);
  pradkit_images_defaults(&images, sizeof images);
  pradkit_maps_defaults(&maps, sizeof maps);
  setup.source_distance = 0.01, setup.detector_distance = 0.2;
  setup.pixel_width = 1e-4, setup.energy = 3 * PRADKIT_MEV;
  images.image = pradkit_array_f32(counts.data(), 1, counts.size());
  maps.deflection_x = pradkit_array_f32(deflection.data(), 1, deflection.size());
  std::vector<char> workspace(pradkit_reconstruct_workspace_size(1, counts.size(), nullptr));
  int status = pradkit_reconstruct(&setup, nullptr, &images, &maps, nullptr, workspace.data(),
                                   workspace.size(), nullptr, 0);
  // The proton from 54.5 pixels lands at 54.5 / 1.1.
  double wanted = (54.5 / 1.1 - 54.5) * 1e-4 / 0.2;
  return status != PRADKIT_OK || std::fabs(deflection[54] / wanted - 1) > 1e-5;
}
