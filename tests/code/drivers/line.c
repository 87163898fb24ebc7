/* Takes a million random steps of a line, beside a plant and buffers of its own. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sup.h"

enum { IDLE = -1, FASTEST = 1, SLOWEST = 2 };

/* Buffer i follows machine i. Buffer 0 supplies the line, and the last collects from it. */
static long level[MACHINES + 1];
static int ticks_busy[MACHINES + 1];

static void require(bool holds, const char *otherwise)
{
    if (!holds) {
        puts(otherwise);
        exit(EXIT_FAILURE);
    }
}

static void tick(void)
{
    for (int machine = 1; machine <= MACHINES; machine++) {
        ticks_busy[machine] += ticks_busy[machine] != IDLE;
        require(ticks_busy[machine] <= SLOWEST, "time passes an upper bound");
        /* Nothing can keep it from finishing now, so its part needs a place already. */
        const bool has_room = machine == MACHINES || level[machine] < CAPACITY;
        require(ticks_busy[machine] < FASTEST || has_room, "a buffer can overflow");
    }
}

int main(void)
{
    int machines[SUP_EVENT_COUNT];
    bool starts[SUP_EVENT_COUNT];
    for (int event = SUP_EVENT_TICK + 1; event < SUP_EVENT_COUNT; event++) {
        char action[8];
        require(sscanf(sup_event_name(event), "M[%d].%7s", &machines[event], action) == 2, "a name");
        starts[event] = strcmp(action, "start") == 0;
        ticks_busy[machines[event]] = IDLE;
    }

    sup_t supervisor;
    sup_init(&supervisor);
    srand(1);
    long starts_on_a_full_buffer = 0;
    for (long steps = 0, tries = 0; steps < 1000000; tries++) {
        require(tries < 100000, "the line is stuck");
        const int event = rand() % SUP_EVENT_COUNT;
        const bool taken = sup_step(&supervisor, event);
        steps += taken;
        tries = taken ? 0 : tries;
        if (event == SUP_EVENT_TICK) {
            if (taken) {
                tick();
            }
            continue;
        }
        const int machine = machines[event];
        if (!starts[event]) {
            require(taken == (ticks_busy[machine] >= FASTEST), "a finish is not the plant's own");
            level[machine] += taken;
            ticks_busy[machine] = taken ? IDLE : ticks_busy[machine];
        } else if (taken) {
            require(ticks_busy[machine] == IDLE, "a busy machine starts");
            require(--level[machine - 1] >= 0 || machine == 1, "a buffer underflows");
            ticks_busy[machine] = 0;
            starts_on_a_full_buffer += machine < MACHINES && level[machine] == CAPACITY;
        }
    }
    printf("%ld %ld\n", starts_on_a_full_buffer, level[MACHINES]);
    return EXIT_SUCCESS;
}
