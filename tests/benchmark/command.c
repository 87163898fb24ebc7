/* Prints the nanoseconds of sup_next_command in the states where it gives a command, which cost most.
 * Where it never does, any state counts. Link it with a generated sup.c. */
#include "timing.h"

enum { STEPS = 200000, KEPT = 2000, CALLS = 200000 };

static sup_t states[KEPT];

/* A random run that often waits as long as it may. */
static int collect_states(void)
{
    sup_t supervisor;
    int count = 0;
    start(&supervisor);
    for (int step = 0; step < STEPS && count < KEPT; step++) {
        states[count] = supervisor;
        count += sup_next_command(&supervisor) >= 0;
        if (rand() % 4 == 0) {
            sup_advance(&supervisor, (uint32_t)rand());
        } else if (!sup_step(&supervisor, random_event(&supervisor))) {
            start(&supervisor);
        }
    }
    return count > 0 ? count : 1;
}

int main(void)
{
    const int count = collect_states();
    volatile int command;
    double best = 0;
    for (int round = 0; round < ROUNDS; round++) {
        const double began = processor_nanoseconds();
        for (int call = 0; call < CALLS; call++) {
            command = sup_next_command(&states[call % count]);
        }
        const double each = (processor_nanoseconds() - began) / CALLS;
        best = round == 0 || each < best ? each : best;
    }
    (void)command;
    printf("%.1f\n", best);
    return EXIT_SUCCESS;
}
