#include "cli/command.h"

#include "scenario/text.h"

#include <stdio.h>

exit_status command_fail(const char *format, ...)
{
    char raw[sizeof(scenario_error)];
    text_buffer formatted = text_begin(raw, sizeof raw);
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&formatted, format, arguments);
    va_end(arguments);

    char safe[sizeof raw];
    text_buffer printable = text_begin(safe, sizeof safe);
    text_add_printable(&printable, raw);
    fflush(stdout);
    fprintf(stderr, "ltecsi: %s\n", safe);
    return EXIT_INVALID;
}
