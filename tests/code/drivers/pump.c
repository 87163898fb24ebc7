/* Obeys a script for pump.tdes, and prints what the supervisor says after each line. */
#include <stdio.h>

#include "sup.h"

int main(void)
{
    sup_t s;
    char verb;
    int a, b;
    sup_init(&s);
    while (scanf(" %c %d %d", &verb, &a, &b) == 3) {
        int32_t first[SUP_FIRST_COUNT];
        unsigned answer = 0;
        first[SUP_FIRST_PUMP] = a;
        first[SUP_FIRST_PUMP_WORN] = b;
        switch (verb) {
        case 'r': sup_init(&s); break;
        case 'f': answer = sup_start(&s, first); break;
        case 'i': sup_set_input(&s, a == 0 ? SUP_INPUT_BUTTON : SUP_INPUT_LEVEL, b); break;
        case 'e': answer = sup_step(&s, a); break;
        case 'a': answer = sup_advance(&s, (uint32_t)a); break;
        default: answer = sup_take_due(&s); break;
        }
        printf("%u ", answer);
        for (int event = 0; event < SUP_EVENT_COUNT; event++) {
            printf("%d", sup_enabled(&s, event));
        }
        printf(" %d %d", sup_started(&s), sup_must_force(&s));
        for (int output = 0; output < SUP_OUTPUT_COUNT; output++) {
            printf(" %d", (int)sup_output(&s, output));
        }
        putchar('\n');
    }
    return SUP_VALUE_SPEED_FAST == 2 && SUP_VALUE_PUMP_RAMPING == 1 ? 0 : 1;
}
