/* Prints the nanoseconds that one sup_step takes. Link it with a generated sup.c. */
#define _POSIX_C_SOURCE 199309L

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "sup.h"

enum { STEPS = 200000, ROUNDS = 5 };

static int run[STEPS];

/* Finding enabled events costs more than taking them, so the run is chosen before it is timed. */
static int choose_run(void)
{
    sup_t supervisor;
    sup_init(&supervisor);
    srand(1);
    for (int length = 0; length < STEPS; length++) {
        int choices = 0;
        for (int event = 0; event < SUP_EVENT_COUNT; event++) {
            if (sup_enabled(&supervisor, event) && rand() % ++choices == 0) {
                run[length] = event;
            }
        }
        if (choices == 0 || !sup_step(&supervisor, run[length])) {
            return length;
        }
    }
    return STEPS;
}

static double processor_nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

int main(void)
{
    if (choose_run() < STEPS) {
        fputs("the run came to an end, so there is too little to time\n", stderr);
        return EXIT_FAILURE;
    }
    double best = 0;
    for (int round = 0; round < ROUNDS; round++) {
        sup_t supervisor;
        sup_init(&supervisor);
        const double start = processor_nanoseconds();
        for (int step = 0; step < STEPS; step++) {
            if (!sup_step(&supervisor, run[step])) {
                fputs("the same run was refused the second time\n", stderr);
                return EXIT_FAILURE;
            }
        }
        const double each = (processor_nanoseconds() - start) / STEPS;
        best = round == 0 || each < best ? each : best;
    }
    printf("%.1f\n", best);
    return EXIT_SUCCESS;
}
