/* DRIVE(name, NAME) defines drive_name, which follows one line of input. See cases.rs. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s: not %s\n", __func__, #condition), exit(1)))

static void print_hex(const char *text)
{
    for (; *text != '\0'; text++) {
        printf("%02x", (unsigned)(unsigned char)*text);
    }
    putchar('\n');
}

#define DRIVE(name, NAME) \
    static void wait_##name(const name##_t *state) \
    { \
        const int tick = strcmp(name##_event_name(0), "tick") == 0 ? 0 : -1; \
        const uint32_t idle = name##_idle_ticks(state); \
        name##_t single, jumped; \
        uint32_t passed = 0; \
        memcpy(&single, state, sizeof single); \
        REQUIRE(tick < 0 ? idle == NAME##_FOREVER : (idle > 0) == name##_enabled(state, tick)); \
        for (uint32_t ticks = 0; ticks < 64; ticks++) { \
            memcpy(&jumped, state, sizeof jumped); \
            REQUIRE(name##_advance(&jumped, ticks) == passed); \
            REQUIRE(memcmp(&jumped, &single, sizeof single) == 0); \
            for (int event = 0; ticks < idle && event < NAME##_EVENT_COUNT && event < 20; event++) { \
                REQUIRE(name##_enabled(&single, event) == name##_enabled(state, event)); \
            } \
            REQUIRE(ticks >= idle || name##_next_command(&single) == name##_next_command(state)); \
            passed += name##_step(&single, tick); \
        } \
    } \
    \
    static void drive_##name(void) \
    { \
        const int count = NAME##_EVENT_COUNT; \
        name##_t state, before; \
        int next; \
        for (int event = 0; event < count; event++) { \
            print_hex(name##_event_name(event)); \
        } \
        REQUIRE(*name##_event_name(-1) == '\0' && *name##_event_name(count) == '\0'); \
        memset(&state, 0xa5, sizeof state); \
        name##_init(&state); \
        do { \
            REQUIRE(scanf("%d", &next) == 1); \
            memcpy(&before, &state, sizeof state); \
            for (int event = -1; event <= count; event++) { \
                const bool enabled = name##_enabled(&state, event); \
                REQUIRE(enabled || !name##_step(&state, event)); \
                if (event >= 0 && event < count) { \
                    const int reason = name##_refusal(&state, event); \
                    REQUIRE(enabled == (reason == NAME##_REASON_NONE)); \
                    putchar(enabled ? '1' : reason <= NAME##_REASON_EARLY ? '0' : '-'); \
                } else { \
                    REQUIRE(!enabled); \
                } \
            } \
            printf(" %d %d", name##_must_force(&state), name##_choose(&state)); \
            printf(" %d\n", name##_next_command(&state)); \
            wait_##name(&state); \
            REQUIRE(memcmp(&before, &state, sizeof state) == 0); \
            if (next < 0) { \
                name##_init(&state); \
            } else { \
                REQUIRE(name##_step(&state, next)); \
            } \
        } while (getchar() == ' '); \
    }
