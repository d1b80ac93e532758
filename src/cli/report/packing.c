#include "cli/report/packing.h"

#include <math.h>

/* Nothing that JSON or a script element would have to escape. */
const char packing_alphabet[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
                                "!#$%'()*+,-./:;=?@[]^_`{|}";

enum {
    TOP_LEVEL = sizeof packing_alphabet - 2,
    SHORTEST_RUN = 3,
    EXACT_DECIMALS = 12
};

static void pack(const double *values, uint32_t count, double lowest, double step, char *text)
{
    char symbols[PACKING_MAX_VALUES];
    for (uint32_t i = 0; i < count; i++) {
        symbols[i] = ' ';
        if (!isnan(values[i])) {
            symbols[i] = packing_alphabet[lround((values[i] - lowest) / step)];
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        *text++ = symbols[i];
        uint32_t repeats = 0;
        while (repeats < TOP_LEVEL && i + repeats + 1 < count &&
               symbols[i + repeats + 1] == symbols[i]) {
            repeats++;
        }
        if (repeats >= SHORTEST_RUN) {
            *text++ = '~';
            *text++ = packing_alphabet[repeats];
            i += repeats;
        }
    }
    *text = '\0';
}

void packing_write(json *out, const char *key, const double *values, uint32_t count, double finest)
{
    double lowest = NAN, highest = NAN;
    for (uint32_t i = 0; i < count; i++) {
        lowest = fmin(lowest, values[i]);
        highest = fmax(highest, values[i]);
    }
    double step = finest;
    while (highest / step - floor(lowest / step) > TOP_LEVEL) {
        step *= 2.0;
    }
    lowest = isnan(lowest) ? 0.0 : floor(lowest / step) * step;
    char text[PACKING_MAX_VALUES + 1];
    pack(values, count, lowest, step, text);

    char number[32];
    json_begin_array(out, key);
    snprintf(number, sizeof number, "%.*g", EXACT_DECIMALS, lowest);
    json_literal(out, NULL, number);
    snprintf(number, sizeof number, "%.*g", EXACT_DECIMALS, step);
    json_literal(out, NULL, number);
    json_text(out, NULL, text);
    json_end_array(out);
}
