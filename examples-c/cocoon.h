// The experiment that the examples share: 14.7 MeV protons cross a cocoon of field in a 2 mm box.
#ifndef COCOON_H
#define COCOON_H

#include <pradkit.h>
#include <stdio.h>
#include <stdlib.h>

enum { PIXELS = 64 };
static const double BOX = 2 * PRADKIT_MM, RADIUS = 0.3 * PRADKIT_MM, STRENGTH = -20;

// Stops at an error, with the library's sentence.
static inline void require(int32_t status, const char *message) {
  if (status < 0) {
    fprintf(stderr, "%s: %s\n", pradkit_status_name(status), message);
    exit(EXIT_FAILURE);
  }
}

// The detector sees the whole box, magnified 11 times.
static inline pradkit_setup cocoon_setup(void) {
  return (pradkit_setup){.size = sizeof(pradkit_setup),
                         .source_distance = 2 * PRADKIT_CM,
                         .detector_distance = 20 * PRADKIT_CM,
                         .pixel_width = 11 * BOX / PIXELS,
                         .energy = 14.7 * PRADKIT_MEV};
}

static inline pradkit_field cocoon_field(void) {
  return (pradkit_field){.size = sizeof(pradkit_field),
                         .model = PRADKIT_MODEL_COCOON,
                         .box_size = {BOX, BOX, BOX},
                         .strength = STRENGTH,
                         .width = RADIUS};
}

// Returns a prepared scene, which the caller frees.
static inline void *cocoon_scene(size_t *size) {
  char message[PRADKIT_MESSAGE_SIZE];
  pradkit_field field = cocoon_field();
  *size = pradkit_scene_size(&field, 1, PRADKIT_AUTO);
  void *scene = malloc(*size);
  require(pradkit_scene_prepare(&field, 1, PRADKIT_AUTO, scene, *size, message, sizeof message),
          message);
  return scene;
}

// Adds one of `parts` equal shares of the protons to `counts`.
static inline void trace_share(const void *scene, size_t scene_size, int64_t protons, int part,
                               int parts, int64_t *counts) {
  char message[PRADKIT_MESSAGE_SIZE];
  pradkit_setup setup = cocoon_setup();
  pradkit_shot shot;
  pradkit_shot_defaults(&shot, sizeof shot);
  shot.protons = protons;
  pradkit_exposure exposure = {.size = sizeof exposure,
                               .image = pradkit_array_2d(counts, PRADKIT_I64, PIXELS, PIXELS)};
  int64_t first = protons * part / parts, end = protons * (part + 1) / parts;
  size_t size = pradkit_trace_workspace_size();
  void *workspace = malloc(size);
  require(pradkit_trace(scene, scene_size, &setup, &shot, NULL, first, end - first, &exposure, NULL,
                        workspace, size, message, sizeof message),
          message);
  free(workspace);
}

#endif
