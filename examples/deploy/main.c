/*
 * A controller's main loop: the delivery vehicle under its supervisor.
 * From the root of the repository:
 *
 *   tdes synth examples/vehicle.tdes -o sup.c
 *   cc -I. sup.c examples/deploy/main.c examples/deploy/plant.c -o vehicle
 *   ./vehicle
 */
#include <stdio.h>
#include <stdlib.h>

#include "plant.h"
#include "sup.h"

#define TICKS 100000L

static sup_t supervisor;
static long granted, refused, forced;

/* The plant's events and the ticks are facts. If one is refused, the model is wrong. */
static void observe(int event)
{
    if (!sup_step(&supervisor, event)) {
        fprintf(stderr, "emergency stop: the model does not allow %s now\n", sup_event_name(event));
        exit(EXIT_FAILURE);
    }
}

/* A command reaches the plant only if the supervisor accepts it. */
static bool command(int event)
{
    if (!sup_step(&supervisor, event)) {
        return false;
    }
    plant_command(event);
    return true;
}

/* A real controller calls this many times between two ticks. */
static void scan(void)
{
    for (int event = plant_poll(); event >= 0; event = plant_poll()) {
        observe(event);
    }

    const int wish = plant_request();
    if (wish >= 0) {
        if (command(wish)) {
            granted++;
        } else {
            refused++;
        }
    }

    /* Act without being asked where a promise calls for it. sup_choose would keep the promises
     * too, but may first issue commands that have nothing to do with them. */
    while (command(sup_next_command(&supervisor))) {
        forced++;
    }
}

int main(void)
{
    sup_init(&supervisor);
    for (long tick = 0; tick < TICKS; tick++) {
        scan();
        plant_wait_for_tick();
        observe(SUP_EVENT_TICK);
    }
    printf("%ld ticks: %ld requests granted, %ld refused, %ld commands forced\n", TICKS, granted,
           refused, forced);
    plant_report();
    return EXIT_SUCCESS;
}
