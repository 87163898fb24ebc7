/* Takes a million random steps of a line, and keeps its own count of each buffer. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sup.h"

int main(void)
{
    /* Buffer i follows machine i. The first supplies the line, and the last collects from it. */
    long level[MACHINES + 1] = {0};
    long fullest[MACHINES + 1] = {0};
    int buffer[SUP_EVENT_COUNT] = {0};
    int change[SUP_EVENT_COUNT] = {0};
    for (int event = 0; event < SUP_EVENT_COUNT; event++) {
        char action[8];
        if (sscanf(sup_event_name(event), "M[%d].%7s", &buffer[event], action) == 2) {
            change[event] = strcmp(action, "start") == 0 ? -1 : 1;
            buffer[event] -= change[event] < 0;
        }
    }

    sup_t supervisor;
    sup_init(&supervisor);
    bool busy[MACHINES + 1] = {false};
    srand(1);
    for (long steps = 0, tries = 0; steps < 1000000; tries++) {
        const int event = rand() % SUP_EVENT_COUNT;
        if (tries > 100000) {
            fputs("the line is stuck\n", stderr);
            return EXIT_FAILURE;
        }
        if (!sup_step(&supervisor, event)) {
            continue;
        }
        steps++;
        if (change[event] == 0) {
            continue;
        }
        tries = 0;
        const int at = buffer[event];
        const int machine = at + (change[event] < 0);
        level[at] += change[event];
        fullest[at] = level[at] > fullest[at] ? level[at] : fullest[at];
        busy[machine] = change[event] < 0;
        /* A busy machine cannot be kept from finishing, so its part needs a place already. */
        const bool overflows = machine < MACHINES && level[machine] + busy[machine] > CAPACITY;
        if (overflows || (at > 0 && level[at] < 0)) {
            fprintf(stderr, "%s takes a buffer out of range\n", sup_event_name(event));
            return EXIT_FAILURE;
        }
    }

    int filled = 0;
    for (int at = 1; at < MACHINES; at++) {
        filled += fullest[at] == CAPACITY;
    }
    printf("%d %ld\n", filled, level[MACHINES]);
    return EXIT_SUCCESS;
}
