/* The link options once they are checked, with their defaults filled in. */
#ifndef LINK_SETTINGS_H
#define LINK_SETTINGS_H

#include "link/adapter.h"
#include "link/kernels.h"
#include "link/tracker_cell.h"

typedef struct link_settings {
    ltecsi_link_options options; /* with their defaults filled in */
    bool target_is_set;          /* the host has chosen target_bler */
    const link_kernels *simd;
    tracker_cell *cells; /* by the eNB's cell; only its own thread may touch them */
    /* What the library calls. It has `estimate` and `pick`, and its answers are in range. */
    ltecsi_adapter_ops ops;
    ltecsi_adapter_ops chosen; /* the table as it was given */
    uint32_t adapter; /* a serial number: when it changes, the adapter's states must be forgotten */
} link_settings;

/* `settings` are those in force, or zero. `simd` and `cells` stay. On false, so does the rest. */
bool link_settings_read(link_settings *settings, const ltecsi_link_options *options,
                        ltecsi_error *error);

/* Each accepts 0, which means the default, and refuses NaN. */
bool link_check_range(float value, float low, float high, const char *field, ltecsi_error *error);
bool link_check_target_bler(float target_bler, ltecsi_error *error);

#endif
