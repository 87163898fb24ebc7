/* A controller for any model whose events are all inputs, commands and internal timers. */
#ifndef CONTROLLER_H
#define CONTROLLER_H

#include "sup.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Call it several times in each tick, and say when a tick has gone by. */
void controller_scan(sup_t *supervisor, bool tick_has_gone_by);

#ifdef __cplusplus
}
#endif

#endif
