// What the instrument needs from its hardware.
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>

// Writes up to `room` hits, as x and y on the detector in metres. Returns 0 after the last.
size_t detector_read(float (*hits)[2], size_t room);

void board_print(const char *text);
void board_feed_watchdog(void);

// Brackets a call into pradkit, so that the board can measure what the call costs.
void board_enter(void);
void board_leave(const char *job);

// Prints "name value", with the value rounded.
void print_value(const char *name, double value);

#endif
