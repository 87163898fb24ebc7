/* Nothing here knows of the lock: every rule is in the model. */
#include "controller.h"

#include "board.h"

/* Takes the timers that have run out, and issues what the policy asks for. */
static void settle(sup_t *supervisor)
{
    do {
        sup_take_due(supervisor);
    } while (sup_step(supervisor, sup_next_command(supervisor)));
}

void controller_scan(sup_t *supervisor, bool tick_has_gone_by)
{
    for (int input = 0; input < SUP_INPUT_COUNT; input++) {
        sup_set_input(supervisor, input, board_input(input));
    }
    settle(supervisor);
    if (tick_has_gone_by) {
        sup_step(supervisor, SUP_EVENT_TICK);
        settle(supervisor);
    }
    for (int event = 0; event < SUP_EVENT_COUNT; event++) {
        if (board_button(event) && sup_step(supervisor, event)) {
            settle(supervisor);
        }
    }
    for (int output = 0; output < SUP_OUTPUT_COUNT; output++) {
        board_output(output, sup_output(supervisor, output));
    }
}
