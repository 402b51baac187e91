// Stands in for the detector: protons that a few round lenses of field have deflected.
#include <stdint.h>

#include "board.h"

// x, y and radius as shares of the frame, and the strength.
static const float LENSES[][4] = {{-0.2f, -0.15f, 0.25f, 0.45f},
                                  {0.22f, 0.1f, 0.2f, -0.3f},
                                  {-0.1f, 0.25f, 0.15f, 0.35f},
                                  {0.2f, -0.28f, 0.12f, -0.25f}};
static const float FRAME = 0.02f;

static uint32_t left = 400000;
static uint64_t state = 1;

static float uniform(void) {
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (float)(uint32_t)(state >> 40) / 16777216.0f - 0.5f;
}

size_t detector_read(float (*hits)[2], size_t room) {
  size_t count = 0;
  for (; count < room && left > 0; count++, left--) {
    float x = uniform(), y = uniform(), shift_x = 0, shift_y = 0;
    for (size_t i = 0; i < sizeof LENSES / sizeof *LENSES; i++) {
      const float *lens = LENSES[i], dx = x - lens[0], dy = y - lens[1];
      float inside = 1 - (dx * dx + dy * dy) / (lens[2] * lens[2]);
      float push = inside > 0 ? lens[3] * inside * inside * inside : 0;
      shift_x += push * dx;
      shift_y += push * dy;
    }
    hits[count][0] = FRAME * (x + shift_x);
    hits[count][1] = FRAME * (y + shift_y);
  }
  return count;
}
