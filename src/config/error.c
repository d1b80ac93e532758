#include "config/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_clear(ltecsi_error *error)
{
    if (error != NULL) {
        error->field[0] = '\0';
        error->reason[0] = '\0';
    }
}

__attribute__((format(printf, 3, 0))) static void fill(ltecsi_error *error, const char *field,
                                                       const char *format, va_list arguments)
{
    if (error != NULL) {
        (void)snprintf(error->field, sizeof error->field, "%s", field);
        (void)vsnprintf(error->reason, sizeof error->reason, format, arguments);
    }
}

ltecsi_status error_set(ltecsi_error *error, ltecsi_status status, const char *field,
                        const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fill(error, field, format, arguments);
    va_end(arguments);
    return status;
}

bool error_refuse(ltecsi_error *error, const char *field, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fill(error, field, format, arguments);
    va_end(arguments);
    return false;
}

bool error_within(ltecsi_error *error, const char *format, ...)
{
    if (error == NULL) {
        return false;
    }
    char inner[sizeof error->field];
    memcpy(inner, error->field, sizeof inner);

    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->field, sizeof error->field, format, arguments);
    va_end(arguments);

    const size_t used = strlen(error->field);
    if (inner[0] != '\0' &&
        snprintf(error->field + used, sizeof error->field - used, ".%s", inner) < 0) {
        error->field[used] = '\0';
    }
    return false;
}
