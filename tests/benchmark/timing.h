/* What the programs that time a generated supervisor share. With -DHAS_INPUTS it starts from inputs of 0. */
#define _POSIX_C_SOURCE 199309L

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "sup.h"

enum { ROUNDS = 5 };

static void start(sup_t *supervisor)
{
    sup_init(supervisor);
#ifdef HAS_INPUTS
    for (int input = 0; input < SUP_INPUT_COUNT; input++) {
        sup_set_input(supervisor, input, 0);
    }
#endif
}

/* An enabled event, or -1. */
static int random_event(const sup_t *supervisor)
{
    int chosen = -1;
    for (int event = 0, choices = 0; event < SUP_EVENT_COUNT; event++) {
        if (sup_enabled(supervisor, event) && rand() % ++choices == 0) {
            chosen = event;
        }
    }
    return chosen;
}

static double processor_nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}
