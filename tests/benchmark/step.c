/* Prints the nanoseconds that one sup_step takes. Link it with a generated sup.c. */
#include "timing.h"

enum { STEPS = 200000 };

static int run[STEPS];

/* Finding enabled events costs more than taking them, so the run is chosen before it is timed. */
static int choose_run(void)
{
    sup_t supervisor;
    start(&supervisor);
    for (int length = 0; length < STEPS; length++) {
        run[length] = random_event(&supervisor);
        if (!sup_step(&supervisor, run[length])) {
            return length;
        }
    }
    return STEPS;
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
        start(&supervisor);
        const double began = processor_nanoseconds();
        for (int step = 0; step < STEPS; step++) {
            if (!sup_step(&supervisor, run[step])) {
                fputs("the same run was refused the second time\n", stderr);
                return EXIT_FAILURE;
            }
        }
        const double each = (processor_nanoseconds() - began) / STEPS;
        best = round == 0 || each < best ? each : best;
    }
    printf("%.1f\n", best);
    return EXIT_SUCCESS;
}
