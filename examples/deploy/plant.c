/* A simulated delivery vehicle. It obeys every command, and knows none of the rules. */
#include "plant.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "sup.h"

struct road {
    int from, to, leave, arrive, fastest, slowest;
};

static const struct road roads[] = {
    {0, 1, SUP_EVENT_LEAVE_01, SUP_EVENT_ARRIVE_01, 1, 1},
    {1, 0, SUP_EVENT_LEAVE_10, SUP_EVENT_ARRIVE_10, 1, 1},
    {1, 2, SUP_EVENT_LEAVE_12, SUP_EVENT_ARRIVE_12, 1, 2},
    {1, 4, SUP_EVENT_LEAVE_14, SUP_EVENT_ARRIVE_14, 1, 1},
    {2, 1, SUP_EVENT_LEAVE_21, SUP_EVENT_ARRIVE_21, 1, 2},
    {2, 3, SUP_EVENT_LEAVE_23, SUP_EVENT_ARRIVE_23, 1, 1},
    {3, 1, SUP_EVENT_LEAVE_31, SUP_EVENT_ARRIVE_31, 1, 2},
    {3, 2, SUP_EVENT_LEAVE_32, SUP_EVENT_ARRIVE_32, 1, 1},
    {3, 4, SUP_EVENT_LEAVE_34, SUP_EVENT_ARRIVE_34, 1, 2},
    {4, 0, SUP_EVENT_LEAVE_40, SUP_EVENT_ARRIVE_40, 2, 2},
    {4, 1, SUP_EVENT_LEAVE_41, SUP_EVENT_ARRIVE_41, 1, 1},
    {4, 3, SUP_EVENT_LEAVE_43, SUP_EVENT_ARRIVE_43, 1, 1},
};

enum { ROAD_COUNT = sizeof roads / sizeof roads[0], DRIVING = -1 };

/* For how many ticks something has been so, and the most ever. */
struct stretch {
    int ticks, longest;
};

static int zone = 0;
static const struct road *trip;
static int ticks_to_go;
static int closed_road_trips;
static struct stretch uncharged, unserved, in_zone_4;

/* Not rand(), so that a run is the same on every machine. */
static int random_below(int count)
{
    static uint32_t seed = 1;
    seed = seed * 1664525u + 1013904223u;
    return (int)(seed >> 17) % count;
}

static void measure(struct stretch *stretch, bool holds, int ticks)
{
    stretch->ticks = holds ? stretch->ticks + ticks : 0;
    if (stretch->ticks > stretch->longest) {
        stretch->longest = stretch->ticks;
    }
}

static void observe(int ticks)
{
    measure(&uncharged, zone != 0, ticks);
    measure(&unserved, zone != 1 && zone != 2, ticks);
    measure(&in_zone_4, zone == 4, ticks);
}

int plant_poll(void)
{
    if (zone != DRIVING || ticks_to_go > 0) {
        return -1;
    }
    zone = trip->to;
    observe(0);
    return trip->arrive;
}

int plant_request(void)
{
    const struct road *road = &roads[random_below(ROAD_COUNT)];
    return road->from == zone ? road->leave : -1;
}

void plant_command(int event)
{
    for (trip = roads; trip < roads + ROAD_COUNT; trip++) {
        if (trip->leave == event && trip->from == zone) {
            zone = DRIVING;
            ticks_to_go = trip->fastest + random_below(trip->slowest - trip->fastest + 1);
            closed_road_trips += event == SUP_EVENT_LEAVE_34 || event == SUP_EVENT_LEAVE_41;
            observe(0);
            return;
        }
    }
    fprintf(stderr, "the vehicle cannot %s from here\n", sup_event_name(event));
    exit(EXIT_FAILURE);
}

void plant_wait_for_tick(void)
{
    ticks_to_go -= ticks_to_go > 0;
    observe(1);
}

void plant_report(void)
{
    printf("trips on a closed road: %d\n", closed_road_trips);
    printf("most ticks in zone 4: %d\n", in_zone_4.longest);
    printf("most ticks away from service: %d\n", unserved.longest);
    printf("most ticks away from the charger: %d\n", uncharged.longest);
}
