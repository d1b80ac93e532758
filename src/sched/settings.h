/* The scheduler's options once they are checked, with their defaults filled in. */
#ifndef SCHED_SETTINGS_H
#define SCHED_SETTINGS_H

#include "ltecsi/sched.h"

enum {
    MAX_FEEDBACK_TIMEOUT = 40,
    DEFAULT_PRIORITY = 9
};

/* On false, `filled` is as it was. */
bool sched_options_read(ltecsi_sched_options *filled, const ltecsi_sched_options *options,
                        ltecsi_error *error);
bool sched_qos_read(ltecsi_bearer_qos *filled, const ltecsi_bearer_qos *qos, ltecsi_error *error);

#endif
