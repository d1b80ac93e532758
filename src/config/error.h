/* Filling in an ltecsi_error. Every function accepts NULL for it. */
#ifndef CONFIG_ERROR_H
#define CONFIG_ERROR_H

#include "spec/spare.h"

#define ERROR_PRINTF(format_position)                                                              \
    __attribute__((format(printf, format_position, (format_position) + 1)))

void error_clear(ltecsi_error *error);

/* Returns `status`, so that a caller can say `return error_set(...)`. `field` may be "". */
ltecsi_status error_set(ltecsi_error *error, ltecsi_status status, const char *field,
                        const char *format, ...) ERROR_PRINTF(4);

/* Refuses a configuration. Returns false, so that checks can be joined with &&. */
bool error_refuse(ltecsi_error *error, const char *field, const char *format, ...) ERROR_PRINTF(3);

/* True, or refuses a struct whose `spare` is not zero. */
#define CHECK_SPARE(object, error)                                                                 \
    (SPARE_IS_ZERO(object) ||                                                                      \
     error_refuse(error, "spare",                                                                  \
                  "it is not zero: the struct was not cleared first, or it sets a member that "    \
                  "ltecsi " LTECSI_VERSION " does not have"))

/* Puts the key that holds the field in front of it: "k" becomes "sCells[0].k". Returns false. */
bool error_within(ltecsi_error *error, const char *format, ...) ERROR_PRINTF(2);

#endif
