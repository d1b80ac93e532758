#include "scenario/error.h"

#include "scenario/file_limits.h"
#include "scenario/text.h"

bool scenario_error_set(scenario_error *error, const char *file, uint32_t line, const char *format,
                        ...)
{
    char raw[sizeof error->message];
    text_buffer formatted = text_begin(raw, sizeof raw);
    if (file && line > 0) {
        text_add(&formatted, "%.600s:%u: ", file, line);
    } else if (file) {
        text_add(&formatted, "%.600s: ", file);
    }
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&formatted, format, arguments);
    va_end(arguments);

    text_buffer message = text_begin(error->message, sizeof error->message);
    text_add_printable(&message, raw);
    error->line = line;
    return false;
}

bool scenario_error_no_memory(scenario_error *error, const char *file)
{
    return scenario_error_set(error, file, 0,
                              "out of memory; a file may take up to %d MiB once it is read",
                              LIMIT_MEMORY_MIB);
}
