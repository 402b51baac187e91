#include <pradkit.h>
#include <stdio.h>
#include <string.h>

static void show(const void *value, size_t size) {
  for (size_t i = 0; i < size; i++) printf("%02X", ((const unsigned char *)value)[i]);
  putchar('\n');
}

int main(void) {
@BODY@
  return 0;
}
