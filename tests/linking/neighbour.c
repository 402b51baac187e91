// Calls two Rust static libraries in one program.
#include <pradkit.h>

int32_t neighbour_survives_a_panic(void);

int main(void) {
  return !(neighbour_survives_a_panic() && pradkit_reconstruct_workspace_size(8, 8, NULL) > 0);
}
