/* The cells of the scenario, which its UEs share. */
#include "import/write.h"

#include "scenario/text.h"

static bool same_cell(const cell_facts *one, const cell_facts *other)
{
    for (size_t id = 0; id < FACT_COUNT; id++) {
        if (one->of[id].known != other->of[id].known || one->of[id].value != other->of[id].value) {
            return false;
        }
    }
    return true;
}

static uint8_t place_cell(import_job *job, cell_list *list, cell_facts *cell, uint32_t frame)
{
    cell_complete(job, cell, frame);
    for (uint8_t i = 0; i < list->count; i++) {
        if (same_cell(&list->cells[i], cell)) {
            return i;
        }
    }
    if (list->count == MAX_CELLS) {
        job_fail(job, frame, "more than %d cells; choose UEs with --last, --rnti or --until",
                 MAX_CELLS);
        return 0;
    }
    list->cells[list->count] = *cell;
    return list->count++;
}

void place_cells(const connection_table *table, cell_list *list, connection *ue, uint8_t *cells)
{
    cell_facts *pcell = &ue->pcell.cell;
    if (!ue->handed_over && table->broadcast[ue->carrier]) {
        cell_fill(pcell, table->broadcast[ue->carrier]);
    }
    /* Some stacks write FDD into every MAC-LTE header, so --tdd counts for more. */
    if (ue->framed_as_fdd && !pcell->of[FACT_TDD].known && !table->job->options->tdd) {
        pcell->of[FACT_TDD] = (fact){true, 0, ue->first_frame};
    }
    cells[0] = place_cell(table->job, list, pcell, ue->first_frame);
    for (size_t i = 1; i <= MAX_SCELL_INDEX; i++) {
        serving_cell *scell = ue->scells[i];
        if (scell) {
            cells[i] = place_cell(table->job, list, &scell->cell, scell->config.frame);
        }
    }
}

static void write_fact(output *out, const cell_facts *cell, fact_id id, const char *key,
                       const char *enumerators)
{
    const fact *told = &cell->of[id];
    if (told->known && enumerators) {
        output_choice(out, told->frame, key, told->value, enumerators);
    } else if (told->known) {
        output_line(out, told->frame, "%s: %d", key, told->value);
    }
}

static void note_unknown_facts(output *out, const cell_facts *cell)
{
    static const struct {
        fact_id id;
        const char *key;
    } optional[] = {{FACT_IDENTITY, "physCellId"},
                    {FACT_CYCLIC_PREFIX, "cyclicPrefix"},
                    {FACT_P_B, "p-b"},
                    {FACT_PHICH_DURATION, "phich-Config"}};
    char storage[128];
    text_buffer keys = text_begin(storage, sizeof storage);
    for (size_t i = 0; i < sizeof optional / sizeof optional[0]; i++) {
        if (!cell->of[optional[i].id].known) {
            text_add(&keys, ", %s", optional[i].key);
        }
    }
    if (keys.length > 0) {
        output_note(out, "not in the capture, so at the default:%s", storage + 1);
    }
}

static void write_cell(output *out, const cell_facts *cell)
{
    static const char bandwidths[] = "6 15 25 50 75 100";
    output_open_item(out);
    write_fact(out, cell, FACT_DL_BANDWIDTH, "dl-Bandwidth", bandwidths);
    write_fact(out, cell, FACT_UL_BANDWIDTH, "ul-Bandwidth", bandwidths);
    write_fact(out, cell, FACT_PORTS, "antennaPortsCount", "1 2 4");
    write_fact(out, cell, FACT_IDENTITY, "physCellId", NULL);
    write_fact(out, cell, FACT_EARFCN, "# EARFCN", NULL);
    write_fact(out, cell, FACT_CYCLIC_PREFIX, "cyclicPrefix", "normal extended");
    if (cell->of[FACT_TDD].value) {
        output_open(out, cell->of[FACT_TDD].frame, "tdd-Config");
        write_fact(out, cell, FACT_SUBFRAME_ASSIGNMENT, "subframeAssignment", NULL);
        write_fact(out, cell, FACT_SPECIAL_SUBFRAME, "specialSubframePatterns", NULL);
        output_close(out);
    } else {
        output_line(out, cell->of[FACT_TDD].frame, "# FDD");
    }
    if (cell->of[FACT_PHICH_DURATION].known) {
        output_open(out, cell->of[FACT_PHICH_DURATION].frame, "phich-Config");
        write_fact(out, cell, FACT_PHICH_DURATION, "phich-Duration", "normal extended");
        write_fact(out, cell, FACT_PHICH_RESOURCE, "phich-Resource", "oneSixth half one two");
        output_close(out);
    }
    write_fact(out, cell, FACT_N1_PUCCH_AN, "n1PUCCH-AN", NULL);
    write_fact(out, cell, FACT_P_B, "p-b", NULL);
    write_fact(out, cell, FACT_PAGING, "nB",
               "fourT twoT oneT halfT quarterT oneEighthT oneSixteenthT oneThirtySecondT");
    const fact *mbsfn = &cell->of[FACT_MBSFN];
    if (mbsfn->known) {
        output_open(out, mbsfn->frame, "mbsfn-SubframeConfigList");
        for (size_t i = 0; i < CELL_MAX_MBSFN && mbsfn[i].known; i++) {
            output_mbsfn(out, mbsfn[i].frame, cell_unpack_mbsfn(mbsfn[i].value));
        }
        output_close(out);
    }
    note_unknown_facts(out, cell);
    output_close(out);
}

void write_cells(output *out, const cell_list *list)
{
    output_open(out, 0, "cells");
    for (size_t i = 0; i < list->count; i++) {
        write_cell(out, &list->cells[i]);
    }
    output_close(out);
}
