// The lock on an Arduino Mega 2560, whose 54 pins are enough for its 43 terminals.
// Switches and buttons connect their pins to ground. The emergency stop breaks that connection,
// so a cut wire stops the lock too.
#include "board.h"
#include "buttons.h"
#include "controller.h"

const int FIRST_INPUT_PIN = 2;
const int FIRST_OUTPUT_PIN = 22;
const int FIRST_BUTTON_PIN = FIRST_OUTPUT_PIN + SUP_OUTPUT_COUNT;
const int BUTTONS = 2 * BUTTONS_OF_A_HEAD;
const unsigned long TICK_MS = 100;

sup_t supervisor;
unsigned long lastTick;

int32_t board_input(int input) {
  return digitalRead(FIRST_INPUT_PIN + input) == (input == SUP_INPUT_EMERGENCY_STOP ? HIGH : LOW);
}

bool board_button(int event) {
  for (int button = 0; button < BUTTONS; button++) {
    if (buttons[button / BUTTONS_OF_A_HEAD][button % BUTTONS_OF_A_HEAD] == event) {
      return digitalRead(FIRST_BUTTON_PIN + button) == LOW;
    }
  }
  return false;
}

void board_output(int output, int32_t value) {
  digitalWrite(FIRST_OUTPUT_PIN + output, value != 0 ? HIGH : LOW);
}

void setup() {
  for (int input = 0; input < SUP_INPUT_COUNT; input++) {
    pinMode(FIRST_INPUT_PIN + input, INPUT_PULLUP);
  }
  for (int button = 0; button < BUTTONS; button++) {
    pinMode(FIRST_BUTTON_PIN + button, INPUT_PULLUP);
  }
  for (int output = 0; output < SUP_OUTPUT_COUNT; output++) {
    pinMode(FIRST_OUTPUT_PIN + output, OUTPUT);
  }
  sup_init(&supervisor);
  lastTick = millis();
}

void loop() {
  // Adding the period, and not reading the clock, is what avoids drift.
  const bool tickHasGoneBy = millis() - lastTick >= TICK_MS;
  if (tickHasGoneBy) {
    lastTick += TICK_MS;
  }
  controller_scan(&supervisor, tickHasGoneBy);
}
