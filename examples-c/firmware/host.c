// The board, on a desktop.
#include <stdio.h>

#include "board.h"

void board_print(const char *text) { fputs(text, stdout); }
void board_feed_watchdog(void) {}
void board_enter(void) {}
void board_leave(const char *job) { (void)job; }
