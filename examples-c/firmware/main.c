// An instrument with no heap: it bins hits, reconstructs the image in single precision while it
// feeds a watchdog, and reports B_rms and the regime.
#include <pradkit.h>

#include "board.h"

enum { N = 64, BINS = 12, BURST = 128 };

// The two jobs take turns in one workspace.
static union {
  char reconstruct[PRADKIT_LEAN_WORKSPACE_SIZE(N, N, float)];
  char assess[PRADKIT_SPECTRUM_WORKSPACE_SIZE(N, N, BINS, float)];
} work;
static uint16_t counts[N][N];
static float hits[BURST][2], alpha_x[N][N], alpha_y[N][N];
static char message[PRADKIT_MESSAGE_SIZE];

static const pradkit_setup setup = {.size = sizeof setup,
                                    .source_distance = 1 * PRADKIT_CM,
                                    .detector_distance = 19 * PRADKIT_CM,
                                    .pixel_width = 20 * PRADKIT_MM / N,
                                    .depth = 1 * PRADKIT_MM,
                                    .energy = 14.7 * PRADKIT_MEV};
static pradkit_images images = {.size = sizeof images};
static pradkit_maps maps = {.size = sizeof maps};
static pradkit_report report = {.size = sizeof report};
static pradkit_summary summary = {.size = sizeof summary};
static pradkit_assessment assessment = {.size = sizeof assessment};

// Makes one call, and gives up if it fails.
#define RUN(job, ...)                                                 \
  do {                                                                \
    board_enter();                                                    \
    int32_t status = pradkit_##job(__VA_ARGS__, message, sizeof message); \
    board_leave(#job);                                                \
    board_feed_watchdog();                                            \
    if (status < 0 || status == PRADKIT_NOT_CONVERGED) return 0;      \
  } while (0)

static int measure(void) {
  images.image = pradkit_array_2d(counts, PRADKIT_U16, N, N);
  for (size_t count; (count = detector_read(hits, BURST)) > 0;)
    RUN(bin_hits, &setup, pradkit_array_f32(*hits, count, 2), images.image, NULL);

  pradkit_reconstruct_options options;
  pradkit_reconstruct_options_defaults(&options, sizeof options);
  options.lean = 1;
  options.precision = PRADKIT_F32;
  maps.deflection_x = pradkit_array_f32(*alpha_x, N, N);
  maps.deflection_y = pradkit_array_f32(*alpha_y, N, N);
  RUN(reconstruct_init, &setup, &options, &images, &work, sizeof work);
  while (!report.done) RUN(reconstruct_step, 1, &report, &work, sizeof work);
  RUN(reconstruct_finish, &maps, &report, &work, sizeof work);

  pradkit_spectrum_options spectrum;
  pradkit_spectrum_options_defaults(&spectrum, sizeof spectrum);
  spectrum.bins = BINS;
  spectrum.precision = PRADKIT_F32;
  RUN(assess, &setup, &spectrum, &images, maps.deflection_x, maps.deflection_y, NULL, &summary,
      &assessment, &work, sizeof work);
  return 1;
}

// Newlib's printf would bring in a heap.
void print_value(const char *name, double value) {
  char digits[16] = {0}, *first = digits + sizeof digits - 1;
  *--first = '\n';
  uint32_t rest = (uint32_t)(value + 0.5);
  do *--first = (char)('0' + rest % 10);
  while (rest /= 10);
  *--first = ' ';
  board_print(name);
  board_print(first);
}

int main(void) {
  if (!measure()) {
    board_print(message);
    return 1;
  }
  print_value("steps", report.iterations);
  print_value("rms_deflection_nanoradians", 1e9 * report.rms_deflection);
  print_value("b_rms_microtesla", 1e6 * summary.b_rms);
  print_value("correlation_length_nanometres", 1e9 * summary.correlation_length);
  board_print("regime ");
  board_print(pradkit_regime_name(assessment.regime));
  board_print("\n");
  return 0;
}
