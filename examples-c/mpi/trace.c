// Traces a share of the protons on each rank, and checks the sum against one rank's image.
// An argument sets the number of protons.
#include <mpi.h>
#include <string.h>

#include "../cocoon.h"

static int64_t share[PIXELS * PIXELS], sum[PIXELS * PIXELS], serial[PIXELS * PIXELS];

int main(int argc, char **argv) {
  int rank, ranks, same = 1;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  int64_t protons = argc > 1 ? atoll(argv[1]) : 1000001;
  size_t size;
  void *scene = cocoon_scene(&size);

  MPI_Barrier(MPI_COMM_WORLD);
  double start = MPI_Wtime();
  trace_share(scene, size, protons, rank, ranks, share);
  MPI_Reduce(share, sum, PIXELS * PIXELS, MPI_INT64_T, MPI_SUM, 0, MPI_COMM_WORLD);
  double middle = MPI_Wtime();

  if (rank == 0) {
    trace_share(scene, size, protons, 0, 1, serial);
    same = memcmp(serial, sum, sizeof sum) == 0 && serial[0] > 0;
    printf("MPI: %d ranks give %s counts in %.3f s; speed-up %.2f\n", ranks,
           same ? "the same" : "different", middle - start, (MPI_Wtime() - middle) / (middle - start));
  }
  free(scene);
  MPI_Finalize();
  return same ? EXIT_SUCCESS : EXIT_FAILURE;
}
