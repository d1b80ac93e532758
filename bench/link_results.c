#include "link_results.h"

#include "scenario/json.h"

#include <math.h>

typedef struct figure {
    const char *key;
    double value;
    double at_least, at_most; /* 0: no such target */
} figure;

typedef struct figures {
    figure list[24];
} figures;

static double subband_gain(const cell_result *cell)
{
    return cell->ours.goodput / cell->wideband_loop.goodput;
}

static double subband_gain_at_defaults(const cell_result *cell)
{
    return cell->default_ours.goodput / cell->default_wideband_loop.goodput;
}

static double subband_gain_alone(const cell_result *cell)
{
    return cell->ours.goodput / cell->wideband.goodput;
}

/* Over some of the links. The ratios are geometric means. */
typedef struct link_means {
    double tuned, set_tuned, filtered, genie, worst;
    double loose; /* the goodput at a ceiling of 30% over that at 10% */
    double bler, worst_set_bler, strict_bler;
} link_means;

static bool is_long(const link_scenario *kind)
{
    return !contest_is_short(kind->traffic);
}

static bool is_interfered(const link_scenario *kind)
{
    return is_long(kind) && kind->steps.depth_db > 0 && !kind->steps.second_codeword_only;
}

static bool is_calm(const link_scenario *kind)
{
    return is_long(kind) && !is_interfered(kind);
}

static bool is_connection(const link_scenario *kind)
{
    return kind->traffic == TRAFFIC_CONNECTIONS;
}

static link_means mean_over(const results *all, bool (*counts)(const link_scenario *))
{
    link_means sum = {.worst = INFINITY};
    double n = 0;
    for (const link_result *link = all->links; link < all->links + all->n_links; link++) {
        if (counts(link->kind)) {
            sum.tuned += log(link->ours.goodput / link->outer_loop.goodput);
            sum.set_tuned += log(link->set.goodput / link->outer_loop.goodput);
            sum.filtered += log(link->ours.goodput / link->filtered.goodput);
            sum.genie += log(link->ours.goodput / link->genie);
            sum.loose += log(link->loose.goodput / link->ours.goodput);
            sum.worst = fmin(sum.worst, link->ours.goodput / link->outer_loop.goodput);
            sum.bler += link->ours.bler;
            sum.worst_set_bler = fmax(sum.worst_set_bler, link->set.bler);
            sum.strict_bler += link->strict.bler;
            n++;
        }
    }
    return (link_means){
        exp(sum.tuned / n), exp(sum.set_tuned / n), exp(sum.filtered / n), exp(sum.genie / n),
        sum.worst,          exp(sum.loose / n),     sum.bler / n,          sum.worst_set_bler,
        sum.strict_bler / n};
}

static figures summarise(const results *all)
{
    const link_means full = mean_over(all, is_long);
    if (all->recorded) {
        return (figures){{
            {"vs_tuned_olla", full.tuned, 0, 0},
            {"vs_filtered_olla", full.filtered, 0, 0},
            {"worst_vs_tuned_olla", full.worst, 1, 0},
            {"first_tx_bler", full.bler, 0, 0},
            {"share_of_genie", full.genie, 0, 0},
            {"gain_at_30_percent", full.loose, 0, 0},
        }};
    }
    const link_means brief = mean_over(all, is_connection);
    double slowest_ms = 0;
    for (uint32_t index = 0; index < CONVERGENCE_CASES; index++) {
        slowest_ms = fmax(slowest_ms, all->convergences[index].times.ours_ms);
    }
    double least_alone = INFINITY;
    for (uint32_t index = 0; index < CELL_SCENARIOS; index++) {
        least_alone = fmin(least_alone, subband_gain_alone(&all->cells[index]));
    }
    return (figures){{
        {"vs_tuned_olla", full.tuned, 1.075, 0},
        {"vs_tuned_olla_calm", mean_over(all, is_calm).tuned, 0, 0},
        {"vs_tuned_olla_interfered", mean_over(all, is_interfered).tuned, 0, 0},
        {"vs_filtered_olla", full.filtered, 1.015, 0},
        {"worst_vs_tuned_olla", full.worst, 1, 0},
        {"first_tx_bler", full.bler, 0, 0.105},
        {"connections_vs_tuned_olla", brief.tuned, 1.045, 0},
        {"connection_bler", brief.bler, 0, 0},
        {"connections_with_target_set", brief.set_tuned, 0, 0},
        {"worst_connection_bler_if_set", brief.worst_set_bler, 0, 0.125},
        {"connection_bler_at_1_percent", brief.strict_bler, 0, 0.0125},
        {"gain_at_30_percent", full.loose, 0, 0},
        {"subband_gain_eva5", subband_gain(&all->cells[CELL_EVA5]), 1.23, 0},
        {"subband_gain_eva70", subband_gain(&all->cells[CELL_EVA70]), 1, 0},
        {"convergence_ms", slowest_ms, 0, 25},
        {"share_of_genie", full.genie, 0, 0},
        {"first_tx_bler_at_1_percent", full.strict_bler, 0, 0},
        {"worst_subband_gain_same_adapter", least_alone, 0, 0},
        {"subband_gain_eva5_at_defaults", subband_gain_at_defaults(&all->cells[CELL_EVA5]), 0, 0},
    }};
}

static void print_links(const results *all)
{
    printf(
        "One link: goodput over that of the tuned outer loop, and first-transmission BLER in %%\n\n"
        "%-25s %13s %13s %13s %13s %13s %13s %6s\n",
        "scenario", "loop: step dB", "CQI table", "filtered loop", "ours", "ours at 1%",
        "ours at 30%", "genie");
    for (const link_result *link = all->links; link < all->links + all->n_links; link++) {
        const score *const others[] = {&link->table, &link->filtered, &link->ours, &link->strict,
                                       &link->loose};
        const score *loop = &link->outer_loop;
        printf("%-25.25s %6g (%4.1f)", link->kind->name, loop->options.step_db, 100 * loop->bler);
        for (size_t index = 0; index < sizeof others / sizeof others[0]; index++) {
            printf(" %6.3f (%4.1f)", others[index]->goodput / loop->goodput,
                   100 * others[index]->bler);
        }
        printf(" %6.3f\n", link->genie / loop->goodput);
    }
}

static void print_cells(const results *all)
{
    printf("\nTen UEs: geometric-mean goodput over wideband PF with the tuned outer loop\n\n"
           "%-25s %-44s %s\n%-25s %14s %14s %14s %14s %14s\n",
           "", " classic window and retransmissions", " the scheduler's defaults", "scenario",
           "loop, subband", "ours, wideband", "ours, subband", "loop, wideband", "ours, subband");
    for (const cell_result *cell = all->cells; cell < all->cells + CELL_SCENARIOS; cell++) {
        const score *const others[] = {&cell->subband_loop, &cell->wideband, &cell->ours,
                                       &cell->default_wideband_loop, &cell->default_ours};
        printf("%-25s", cell->kind->name);
        for (size_t index = 0; index < sizeof others / sizeof others[0]; index++) {
            printf("  %6.3f (%4.1f)", others[index]->goodput / cell->wideband_loop.goodput,
                   100 * others[index]->bler);
        }
        printf("\n");
    }
}

static void print_convergence(const results *all)
{
    printf("\nConvergence from a CQI bias, in ms\n\n%-25s %7s %14s %6s\n", "scenario", "bias dB",
           "default loop", "ours");
    for (uint32_t index = 0; index < CONVERGENCE_CASES; index++) {
        const convergence_result *one = &all->convergences[index];
        printf("%-25s %+7.0f %14.0f %6.0f\n", one->kind->name, one->bias_db,
               one->times.outer_loop_ms, one->times.ours_ms);
    }
}

void results_print(const results *all)
{
    print_links(all);
    if (!all->recorded) {
        print_cells(all);
        print_convergence(all);
    }
    printf("\nSeed %u\n\n", all->seed);
    const figures summary = summarise(all);
    for (const figure *one = summary.list; one->key; one++) {
        printf("%-32s %7.3f", one->key, one->value);
        if (one->at_least != 0 || one->at_most != 0) {
            const bool holds =
                one->at_least != 0 ? one->value >= one->at_least : one->value <= one->at_most;
            printf("  %s: at %s %g", holds ? "reached" : "MISSED",
                   one->at_least != 0 ? "least" : "most", one->at_least + one->at_most);
        }
        printf("\n");
    }
}

static void write_score(json *out, const char *key, const score *one)
{
    json_begin_object(out, key);
    json_real(out, "goodput", one->goodput, 4);
    json_real(out, "first_tx_bler", one->bler, 4);
    if (one->options.adapter == LTECSI_ADAPTER_OUTER_LOOP) {
        json_real(out, "step_db", one->options.step_db, 3);
        json_real(out, "cqi_smoothing", one->options.cqi_smoothing, 2);
        json_bool(out, "reported_rank", one->options.reported_rank);
    }
    json_end_object(out);
}

static void write_links(json *out, const results *all)
{
    json_begin_array(out, "links");
    for (const link_result *link = all->links; link < all->links + all->n_links; link++) {
        json_begin_object(out, NULL);
        json_text(out, "name", link->kind->name);
        json_real(out, "vs_tuned_olla", link->ours.goodput / link->outer_loop.goodput, 4);
        json_real(out, "share_of_genie", link->ours.goodput / link->genie, 4);
        write_score(out, "ours", &link->ours);
        write_score(out, "ours_with_target_set", &link->set);
        write_score(out, "ours_at_1_percent", &link->strict);
        write_score(out, "ours_at_30_percent", &link->loose);
        write_score(out, "tuned_olla", &link->outer_loop);
        write_score(out, "filtered_olla", &link->filtered);
        write_score(out, "cqi_table", &link->table);
        json_end_object(out);
    }
    json_end_array(out);
}

static void write_cells(json *out, const results *all)
{
    json_begin_array(out, "cells");
    for (const cell_result *cell = all->cells; cell < all->cells + CELL_SCENARIOS; cell++) {
        json_begin_object(out, NULL);
        json_text(out, "name", cell->kind->name);
        json_real(out, "subband_gain", subband_gain(cell), 4);
        json_real(out, "subband_gain_same_adapter", subband_gain_alone(cell), 4);
        write_score(out, "ours", &cell->ours);
        write_score(out, "ours_wideband", &cell->wideband);
        write_score(out, "olla_wideband", &cell->wideband_loop);
        write_score(out, "olla_subband", &cell->subband_loop);
        write_score(out, "ours_at_defaults", &cell->default_ours);
        write_score(out, "olla_wideband_at_defaults", &cell->default_wideband_loop);
        json_end_object(out);
    }
    json_end_array(out);
}

static void write_convergence(json *out, const results *all)
{
    json_begin_array(out, "convergence");
    for (uint32_t index = 0; index < CONVERGENCE_CASES; index++) {
        const convergence_result *one = &all->convergences[index];
        json_begin_object(out, NULL);
        json_text(out, "name", one->kind->name);
        json_real(out, "bias_db", one->bias_db, 1);
        json_real(out, "ours_ms", one->times.ours_ms, 0);
        json_real(out, "olla_ms", one->times.outer_loop_ms, 0);
        json_end_object(out);
    }
    json_end_array(out);
}

void results_write_json(const results *all, FILE *file)
{
    json out = {.file = file};
    json_begin_object(&out, NULL);
    json_integer(&out, "seed", all->seed);
    const figures summary = summarise(all);
    for (const figure *one = summary.list; one->key; one++) {
        json_real(&out, one->key, one->value, 4);
    }
    write_links(&out, all);
    if (!all->recorded) {
        write_cells(&out, all);
        write_convergence(&out, all);
    }
    json_end_object(&out);
}
