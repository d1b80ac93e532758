/* Filling in an ltecsi_error. Every function accepts NULL for it. */
#ifndef CONFIG_ERROR_H
#define CONFIG_ERROR_H

#include "ltecsi/base.h"

#define ERROR_PRINTF(format_position)                                                              \
    __attribute__((format(printf, format_position, (format_position) + 1)))

void error_clear(ltecsi_error *error);

/* Returns `status`, so that a caller can say `return error_set(...)`. `field` may be "". */
ltecsi_status error_set(ltecsi_error *error, ltecsi_status status, const char *field,
                        const char *format, ...) ERROR_PRINTF(4);

/* Refuses a configuration. Returns false, so that checks can be joined with &&. */
bool error_refuse(ltecsi_error *error, const char *field, const char *format, ...) ERROR_PRINTF(3);

/* Puts the key that holds the field in front of it: "k" becomes "sCells[0].k". Returns false. */
bool error_within(ltecsi_error *error, const char *format, ...) ERROR_PRINTF(2);

#endif
