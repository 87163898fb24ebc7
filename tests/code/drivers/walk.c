/* A random run, on the host or on an AVR. It prints a hash of every answer. */
#include <stdio.h>

#include "sup.h"

#ifdef __AVR__
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

static int send(char c, FILE *stream)
{
    (void)stream;
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = c;
    return 0;
}

static FILE uart = FDEV_SETUP_STREAM(send, NULL, _FDEV_SETUP_WRITE);
#endif

static uint32_t hash;

static uint32_t mix(uint32_t value)
{
    hash = (hash ^ value) * UINT32_C(16777619) + 1;
    return hash >> 8;
}

static void mix_text(const char *text)
{
    while (*text != '\0') {
        mix((unsigned char)*text++);
    }
}

int main(void)
{
    static sup_t s;
    char text[SUP_REASON_SIZE];
    unsigned commands = 0;
#ifdef __AVR__
    UCSR0B = _BV(TXEN0);
    stdout = &uart;
#endif
    sup_init(&s);
    for (int step = 0; step < 300; step++) {
        int chosen = sup_next_command(&s), choices = 0;
        commands += chosen >= 0;
        mix((uint32_t)(int32_t)chosen);
        for (int event = 0; event < SUP_EVENT_COUNT; event++) {
            const int reason = sup_refusal(&s, event);
            mix_text(sup_reason_text(reason, text));
            if (sup_enabled(&s, event) && mix(1) % (uint32_t)++choices == 0) {
                chosen = event;
            }
        }
#ifdef HAS_SIGNALS
        const int input = (int)(mix(2) % SUP_INPUT_COUNT);
        sup_set_input(&s, input, (int32_t)(mix(3) % 2));
        mix((uint32_t)sup_output(&s, step % SUP_OUTPUT_COUNT));
#endif
        mix(sup_take_due(&s));
        mix(sup_step(&s, chosen));
        mix((uint32_t)sup_activity(&s, step % SUP_COMPONENT_COUNT));
        if (step % 4 == 0) {
            mix(sup_advance(&s, sup_idle_ticks(&s) % 100000));
        }
    }
    printf("hash %lu after %u commands\n", (unsigned long)hash, commands);
#ifdef __AVR__
    /* The simulator ends when nothing can wake the processor. */
    cli();
    sleep_mode();
#endif
    return 0;
}
