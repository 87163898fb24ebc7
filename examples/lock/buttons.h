/* The lock keeper's desk: a button for each command. */
#ifndef BUTTONS_H
#define BUTTONS_H

#include "sup.h"

/* The buttons of one head, in the order of the rows below. */
enum {
    PADDLE_OPEN, PADDLE_CLOSE, PADDLE_STOP,
    GATE_OPEN, GATE_CLOSE, GATE_STOP,
    ENTRY_CLEAR, ENTRY_DROP, EXIT_CLEAR, EXIT_DROP,
    BUTTONS_OF_A_HEAD
};

#define BUTTONS_OF(HEAD) \
    { \
        SUP_EVENT_##HEAD##_PADDLE_MOTOR_OPEN, SUP_EVENT_##HEAD##_PADDLE_MOTOR_CLOSE, \
        SUP_EVENT_##HEAD##_PADDLE_MOTOR_STOP, SUP_EVENT_##HEAD##_GATE_MOTOR_OPEN, \
        SUP_EVENT_##HEAD##_GATE_MOTOR_CLOSE, SUP_EVENT_##HEAD##_GATE_MOTOR_STOP, \
        SUP_EVENT_##HEAD##_ENTRY_LAMP_CLEAR, SUP_EVENT_##HEAD##_ENTRY_LAMP_DROP, \
        SUP_EVENT_##HEAD##_EXIT_LAMP_CLEAR, SUP_EVENT_##HEAD##_EXIT_LAMP_DROP, \
    }

static const int buttons[2][BUTTONS_OF_A_HEAD] = {BUTTONS_OF(UPPER), BUTTONS_OF(LOWER)};

#endif
