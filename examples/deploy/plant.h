/* What the main loop needs of the hardware. plant.c simulates it. */
#ifndef PLANT_H
#define PLANT_H

/* The next event that the sensors have seen, or -1. */
int plant_poll(void);

/* A command that the dispatcher would like, safe or not, or -1. */
int plant_request(void);

void plant_command(int event);

void plant_wait_for_tick(void);

/* Prints what the vehicle went through, measured without the supervisor. */
void plant_report(void);

#endif
