// The call that python.py compares with. Like Python's, it allocates its workspace and its results.
#include <pradkit.h>
#include <stdlib.h>

void reconstruct(const double *image, int side) {
  size_t size = pradkit_reconstruct_workspace_size(side, side, NULL), pixels = (size_t)side * side;
  double *field = malloc(2 * pixels * sizeof *field);
  void *workspace = malloc(size);
  pradkit_setup setup = {.size = sizeof setup, .source_distance = 0.01, .detector_distance = 0.19,
                         .pixel_width = 20 * PRADKIT_UM, .energy = 14.7 * PRADKIT_MEV};
  pradkit_images in = {.size = sizeof in, .image = pradkit_array_f64(image, side, side)};
  pradkit_maps out = {.size = sizeof out, .field_x = pradkit_array_f64(field, side, side),
                      .field_y = pradkit_array_f64(field + pixels, side, side)};
  if (pradkit_reconstruct(&setup, NULL, &in, &out, NULL, workspace, size, NULL, 0) < 0) abort();
  free(workspace);
  free(field);
}
