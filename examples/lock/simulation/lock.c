/*
 * A day at a simulated lock. Its switches bounce, its keeper presses wrong buttons, and someone
 * hits the emergency stop now and then. It reports what really happened to the gates and the water,
 * whatever the controller saw.
 */
#include <stdio.h>
#include <stdlib.h>

#include "../board.h"
#include "../buttons.h"
#include "../controller.h"

/* Times are in scans of 10 ms. A drive's position is its travel from shut, in scans too. */
enum { TICK = 10, SECOND = 100, DAY = 24 * 3600 * SECOND };
enum { BOUNCE = 4, SWITCH_TRAVEL = 30, AJAR = SECOND, LIFT = 60 * SECOND, EQUAL = 20 };
enum { UPPER, LOWER };
enum { PADDLE, GATE };

struct drive {
    int at_open, at_closed, opening, closing, stroke, position;
};

#define DRIVE(NAME, stroke) \
    {SUP_INPUT_##NAME##_AT_OPEN, SUP_INPUT_##NAME##_AT_CLOSED, SUP_OUTPUT_##NAME##_OPENING, \
     SUP_OUTPUT_##NAME##_CLOSING, stroke, 0}

static struct drive drives[2][2] = {
    {DRIVE(UPPER_PADDLE, 10 * SECOND), DRIVE(UPPER_GATE, 30 * SECOND)},
    {DRIVE(LOWER_PADDLE, 10 * SECOND), DRIVE(LOWER_GATE, 30 * SECOND)},
};
static const int level_switch[2] = {SUP_INPUT_UPPER_LEVEL, SUP_INPUT_LOWER_LEVEL};
static const int greens[2][2] = {
    {SUP_OUTPUT_UPPER_ENTRY_GREEN, SUP_OUTPUT_UPPER_EXIT_GREEN},
    {SUP_OUTPUT_LOWER_ENTRY_GREEN, SUP_OUTPUT_LOWER_EXIT_GREEN},
};

static bool contact[SUP_INPUT_COUNT], relay[SUP_OUTPUT_COUNT];
static int bouncing[SUP_INPUT_COUNT];
static int water, pressed, emergency_left, emergency_age;
static long lockings, emergencies, both_open, forced_gates, false_greens, longest_reaction;

/* The same numbers on every machine. */
static int below(int bound)
{
    static uint32_t seed = 1;
    seed = seed * 1664525u + 1013904223u;
    return (int)((seed >> 8) % (uint32_t)bound);
}

int32_t board_input(int input)
{
    return bouncing[input] > 0 ? below(2) : contact[input];
}

bool board_button(int event)
{
    return event == pressed;
}

void board_output(int output, int32_t value)
{
    relay[output] = value != 0;
}

static void set_contact(int input, bool closed)
{
    bouncing[input] = closed != contact[input] ? BOUNCE : bouncing[input] - (bouncing[input] > 0);
    contact[input] = closed;
}

/* How much higher the water stands on one side of the head than on the other. */
static int difference(int head)
{
    return head == UPPER ? LIFT - water : water;
}

static bool is_open(int head)
{
    return drives[head][PADDLE].position > AJAR || drives[head][GATE].position > AJAR;
}

static void move(void)
{
    for (int head = UPPER; head <= LOWER; head++) {
        for (struct drive *drive = drives[head]; drive <= &drives[head][GATE]; drive++) {
            drive->position += relay[drive->opening] && drive->position < drive->stroke;
            drive->position -= relay[drive->closing] && drive->position > 0;
            set_contact(drive->at_closed, drive->position <= SWITCH_TRAVEL);
            set_contact(drive->at_open, drive->position >= drive->stroke - SWITCH_TRAVEL);
        }
        if (is_open(head) && difference(head) > 0) {
            water += head == UPPER ? 1 : -1;
        }
        set_contact(level_switch[head], difference(head) <= EQUAL);
    }
    if (emergency_left == 0 && below(600 * SECOND) == 0) {
        emergency_left = SECOND + below(20 * SECOND);
        emergency_age = 0;
        emergencies++;
    }
    emergency_left -= emergency_left > 0;
    emergency_age++;
    set_contact(SUP_INPUT_EMERGENCY_STOP, emergency_left > 0);
}

/* The keeper opens one head, shuts it, and turns to the other. */
static int right_button(void)
{
    static int head = LOWER;
    static int ship_passing;
    const struct drive *paddle = &drives[head][PADDLE], *gate = &drives[head][GATE];
    const int *far = buttons[1 - head], *near = buttons[head];
    if (!contact[drives[1 - head][GATE].at_closed]) {
        return far[relay[greens[1 - head][0]] ? ENTRY_DROP : relay[greens[1 - head][1]] ? EXIT_DROP : GATE_CLOSE];
    }
    if (!contact[drives[1 - head][PADDLE].at_closed]) {
        return far[PADDLE_CLOSE];
    }
    if (!contact[gate->at_open]) {
        return near[contact[paddle->at_open] ? GATE_OPEN : PADDLE_OPEN];
    }
    if (relay[greens[head][0]] && ++ship_passing == 30) {
        ship_passing = 0;
        head = 1 - head;
        lockings++;
    }
    return near[relay[greens[head][1]] ? EXIT_DROP : ENTRY_CLEAR];
}

static void inspect(void)
{
    both_open += is_open(UPPER) && is_open(LOWER);
    for (int head = UPPER; head <= LOWER; head++) {
        const struct drive *gate = &drives[head][GATE];
        forced_gates += relay[gate->opening] && difference(head) > EQUAL + AJAR;
        false_greens += (relay[greens[head][0]] || relay[greens[head][1]]) && gate->position < gate->stroke - AJAR;
    }
    for (int output = 0; output < SUP_OUTPUT_COUNT; output++) {
        if (relay[output] && emergency_left > 0 && emergency_age > longest_reaction) {
            longest_reaction = emergency_age;
        }
    }
}

int main(int argc, char **argv)
{
    const long scans = argc > 1 ? atol(argv[1]) * 3600 * SECOND : DAY;
    sup_t supervisor;
    sup_init(&supervisor);
    for (long scan = 1; scan <= scans; scan++) {
        move();
        pressed = -1;
        if (scan % SECOND == 0) {
            pressed = below(10) == 0 ? buttons[below(2)][below(BUTTONS_OF_A_HEAD)] : right_button();
        }
        controller_scan(&supervisor, scan % TICK == 0);
        inspect();
    }
    printf("%ld lockings, %ld emergency stops\n", lockings, emergencies);
    printf("scans with both heads open: %ld\n", both_open);
    printf("scans with a gate pushing against water: %ld\n", forced_gates);
    printf("scans with green before a gate that is not open: %ld\n", false_greens);
    printf("longest from the emergency stop until all is off: %ld ms\n", 10 * longest_reaction);
    return both_open + forced_gates + false_greens == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
