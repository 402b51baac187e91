// The board: Arm's MPS2 with a Cortex-M4F, as QEMU models it. Text goes out by semihosting.
#include <stdint.h>
#include <string.h>

#include "board.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define COPROCESSOR_ACCESS REGISTER(0xE000ED88)
#define WATCHDOG_LOAD REGISTER(0x40008000)
#define WATCHDOG_CONTROL REGISTER(0x40008008)
#define WATCHDOG_CLEAR REGISTER(0x4000800C)

enum { WRITE = 0x04, EXIT = 0x18, EXIT_GOOD = 0x20026, EXIT_BAD = 0x20023, CLOCK_HZ = 25000000 };
static const uint32_t PAINT = 0xC0FFEE55;

// From memory.ld.
extern uint32_t stack_bottom[], stack_top[], data_start[], data_end[], data_image[], bss_end[];
int main(void);

static void semihost(uint32_t operation, uintptr_t argument) {
  __asm__ volatile("mov r0, %0; mov r1, %1; bkpt 0xAB" ::"r"(operation), "r"(argument)
                   : "r0", "r1", "memory");
}

void board_print(const char *text) { semihost(WRITE, (uintptr_t)text); }
void board_feed_watchdog(void) { WATCHDOG_CLEAR = 1; }

// The linker sends each call that emulates double precision through a wrapper that counts it.
volatile uint32_t emulated;
#define COUNT(name)                                                                             \
  __asm__(".text\n.global __wrap___aeabi_" #name "\n.thumb_func\n__wrap___aeabi_" #name ":\n"   \
          "push {r0, r1}; movw r0, #:lower16:emulated; movt r0, #:upper16:emulated\n"           \
          "ldr r1, [r0]; add r1, r1, #1; str r1, [r0]; pop {r0, r1}; b.w __real___aeabi_" #name)
COUNT(dadd); COUNT(dsub); COUNT(dmul); COUNT(ddiv); COUNT(f2d); COUNT(d2f);
COUNT(dcmpeq); COUNT(dcmplt); COUNT(dcmple); COUNT(dcmpge); COUNT(dcmpgt);

// The worst call of each job.
static struct cost { const char *job; uint32_t stack, emulated; } costs[5];
static volatile uint32_t *callers_stack;

// Paints the free stack. Being a naked function, it has no frame that would offset the measure.
__attribute__((naked)) void board_enter(void) { __asm__("mov r0, sp; b paint"); }

void paint(uint32_t *from) {
  volatile uint32_t *here;
  __asm__ volatile("mov %0, sp" : "=r"(here));
  for (volatile uint32_t *word = stack_bottom; word < here; word++) *word = PAINT;
  callers_stack = from;
  emulated = 0;
}

void board_leave(const char *job) {
  volatile uint32_t *word = stack_bottom;
  while (*word == PAINT) word++;
  struct cost *cost = costs;
  while (cost->job && cost->job != job) cost++;
  uint32_t stack = (uint32_t)(callers_stack - word) * sizeof *word;
  cost->job = job;
  if (stack > cost->stack) cost->stack = stack;
  if (emulated > cost->emulated) cost->emulated = emulated;
}

static void fault(void) {
  board_print("a fault, or the watchdog went hungry\n");
  semihost(EXIT, EXIT_BAD);
}

void reset(void) {
  COPROCESSOR_ACCESS |= 0xFu << 20;
  __asm__ volatile("dsb; isb");
  memcpy(data_start, data_image, (uintptr_t)data_end - (uintptr_t)data_start);
  memset(data_end, 0, (uintptr_t)bss_end - (uintptr_t)data_end);
  WATCHDOG_LOAD = CLOCK_HZ;
  WATCHDOG_CONTROL = 1;

  int status = main();
  for (size_t i = 0; i < sizeof costs / sizeof *costs && costs[i].job; i++) {
    board_print("stack ");
    print_value(costs[i].job, costs[i].stack);
    board_print("emulated ");
    print_value(costs[i].job, costs[i].emulated);
  }
  semihost(EXIT, status == 0 ? EXIT_GOOD : EXIT_BAD);
}

// The watchdog raises the non-maskable interrupt.
__attribute__((section(".vectors"), used)) static const struct {
  uint32_t *stack;
  void (*reset)(void), (*non_maskable)(void), (*hard_fault)(void);
} VECTORS = {stack_top, reset, fault, fault};
