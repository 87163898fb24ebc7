/* The terminals of a controller. simulation/lock.c and lock.ino each provide them. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

int32_t board_input(int input);

/* Whether the button of a command is down. False for an event that has no button. */
bool board_button(int event);

void board_output(int output, int32_t value);

#ifdef __cplusplus
}
#endif

#endif
