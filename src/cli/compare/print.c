#include "cli/compare/print.h"

#include "cli/compare/estimate.h"
#include "cli/table.h"
#include "scenario/json.h"
#include "scenario/text.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    LABEL_BYTES = 256,
    FIGURE_WIDTH = 15,
    JSON_DECIMALS = 5
};

static const struct metric_form {
    const char *key, *heading, *change_heading;
    double scale; /* in the table */
    int decimals;
} forms[N_METRICS] = {
    [METRIC_GOODPUT] = {"cell_goodput_mbps", "goodput Mbit/s", "goodput", 1, 2},
    [METRIC_GEOMETRIC_MEAN] = {"geometric_mean_ue_mbps", "geometric mean", "geometric mean", 1, 3},
    [METRIC_WORST_UE] = {"worst_ue_mbps", "worst UE", "worst UE", 1, 3},
    [METRIC_BLER] = {"first_tx_bler", "BLER %", "BLER", 100, 1},
    [METRIC_DELAY] = {"mean_delay_ms", "delay ms", "delay", 1, 1},
};

static estimate mean_of(const trials *done, uint32_t variant, metric which)
{
    return estimate_mean(done->results[variant].by_seed[which], done->n_seeds);
}

static estimate change_of(const trials *done, uint32_t variant, metric which)
{
    return estimate_change(done->results[variant].by_seed[which], done->results[0].by_seed[which],
                           done->n_seeds);
}

static void figure_cell(table *out, estimate figure, double scale, int decimals, bool is_change)
{
    char storage[LABEL_BYTES];
    text_buffer text = text_begin(storage, sizeof storage);
    if (isnan(figure.mean)) {
        text_add(&text, "-");
    } else {
        text_add(&text, "%s%s%.*f", is_change && fabs(figure.mean) > figure.margin ? "* " : "",
                 is_change && figure.mean >= 0.0 ? "+" : "", decimals, scale * figure.mean);
    }
    if (!isnan(figure.margin)) {
        text_add(&text, " ± %.*f", decimals, scale * figure.margin);
    }
    table_cell(out, "%s", storage);
}

static uint32_t count_shown_metrics(const trials *done)
{
    for (uint32_t variant = 0; variant < done->set->count; variant++) {
        if (!isnan(mean_of(done, variant, METRIC_DELAY).mean)) {
            return N_METRICS;
        }
    }
    return METRIC_DELAY;
}

static void print_table(const trials *done, bool of_changes)
{
    const variants *set = done->set;
    const uint32_t n_metrics = count_shown_metrics(done);
    table_column columns[VARIANTS_MAX_AXES + N_METRICS];
    char headings[VARIANTS_MAX_AXES][LABEL_BYTES];
    for (uint32_t axis = 0; axis < set->n_axes; axis++) {
        text_buffer heading = text_begin(headings[axis], LABEL_BYTES);
        text_add_printable(&heading, set->axes[axis].key);
        columns[axis] = (table_column){headings[axis], 0, true};
        for (uint32_t i = 0; i < set->axes[axis].n_values; i++) {
            const size_t width = strlen(set->axes[axis].values[i]);
            columns[axis].width = width > columns[axis].width ? width : columns[axis].width;
        }
    }
    for (metric m = 0; m < n_metrics; m++) {
        columns[set->n_axes + m] = (table_column){
            of_changes ? forms[m].change_heading : forms[m].heading, FIGURE_WIDTH, false};
    }
    table out = table_begin(columns, set->n_axes + n_metrics);
    for (uint32_t variant = of_changes; variant < set->count; variant++) {
        for (uint32_t axis = 0; axis < set->n_axes; axis++) {
            table_cell(&out, "%s", variants_value(set, variant, axis));
        }
        for (metric m = 0; m < n_metrics; m++) {
            if (of_changes) {
                figure_cell(&out, change_of(done, variant, m), 100.0, 1, true);
            } else {
                figure_cell(&out, mean_of(done, variant, m), forms[m].scale, forms[m].decimals,
                            false);
            }
        }
    }
}

void compare_print_tables(const trials *done)
{
    print_table(done, false);
    if (done->set->count > 1) {
        puts("\nChange from the first row, in percent of it:");
        print_table(done, true);
    }
    if (done->n_seeds == 1) {
        printf("\nSeed %" PRIu64 " alone, which gives no confidence interval.\n", done->first_seed);
        return;
    }
    printf("\nMeans over seeds %" PRIu64 " to %" PRIu64 ", with 95%% confidence intervals.%s\n",
           done->first_seed, done->first_seed + done->n_seeds - 1,
           done->set->count > 1 ? " *: the interval leaves out 0." : "");
}

static void write_metric(json *out, const trials *done, uint32_t variant, metric which)
{
    const estimate figure = mean_of(done, variant, which);
    json_begin_object(out, forms[which].key);
    json_real(out, "mean", figure.mean, JSON_DECIMALS);
    json_real(out, "ci95", figure.margin, JSON_DECIMALS);
    if (variant > 0) {
        const estimate change = change_of(done, variant, which);
        json_real(out, "change", change.mean, JSON_DECIMALS);
        json_real(out, "change_ci95", change.margin, JSON_DECIMALS);
    }
    json_begin_array(out, "by_seed");
    for (uint32_t seed = 0; seed < done->n_seeds; seed++) {
        json_real(out, NULL, done->results[variant].by_seed[which][seed], JSON_DECIMALS);
    }
    json_end_array(out);
    json_end_object(out);
}

void compare_print_json(const trials *done)
{
    const variants *set = done->set;
    json out = {.file = stdout};
    for (uint32_t variant = 0; variant < set->count; variant++) {
        json_begin_object(&out, NULL);
        json_begin_object(&out, "variant");
        for (uint32_t axis = 0; axis < set->n_axes; axis++) {
            json_text(&out, set->axes[axis].key, variants_value(set, variant, axis));
        }
        json_end_object(&out);
        json_integer(&out, "first_seed", (int64_t)done->first_seed);
        json_integer(&out, "seeds", done->n_seeds);
        json_real(&out, "duration_s", set->scenarios[variant].sim.duration_s, 3);
        json_integer(&out, "illegal_grants", (int64_t)done->results[variant].illegal_grants);
        for (metric m = 0; m < N_METRICS; m++) {
            write_metric(&out, done, variant, m);
        }
        json_end_object(&out);
    }
}
