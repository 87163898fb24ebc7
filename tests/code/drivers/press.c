/* Takes events by number, and -1 or -2 for a level of the guard. Prints the screen after each. */
#include <stdio.h>

#include "sup.h"

int main(void)
{
    char text[SUP_REASON_SIZE];
    sup_t s;
    int next;
    sup_init(&s);
    if (sup_activity(&s, -1) != -1 || sup_variable(&s, SUP_VARIABLE_COUNT) != 0
        || sup_slack(&s, SUP_DEADLINE_COUNT) != 0 || sup_refusal(&s, -1) != SUP_REASON_IMPOSSIBLE
        || *sup_reason_text(-1, text) != '\0' || *sup_reason_text(SUP_REASON_COUNT, text) != '\0') {
        return 1;
    }
    while (scanf("%d", &next) == 1) {
        if (next < 0) {
            sup_set_input(&s, SUP_INPUT_GUARD, next == -1);
        } else if (!sup_step(&s, next)) {
            return 1;
        }
        printf("%d %d %d %d %u", sup_activity(&s, SUP_COMPONENT_PRESS) == SUP_VALUE_PRESS_LOADED,
               sup_variable(&s, SUP_VARIABLE_PRESS_STROKES),
               sup_variable(&s, SUP_VARIABLE_PRESS_MODE) == SUP_VALUE_MODE_AUTO,
               sup_variable(&s, SUP_VARIABLE_GUARD), sup_slack(&s, SUP_DEADLINE_CLEARED));
        for (int event = 0; event < SUP_EVENT_COUNT; event++) {
            printf("|%s", sup_reason_text(sup_refusal(&s, event), text));
        }
        putchar('\n');
    }
    return 0;
}
