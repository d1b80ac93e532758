/* Which UEs the scenario has, their RNTIs, and the cells that they share. */
#include "import/write.h"

#include "scenario/text.h"

enum {
    MAX_CELLS = 32,
    FIRST_FREE_RNTI = 61, /* those below may be RA-RNTIs */
    MAX_C_RNTI = 65523
};

typedef struct cell_list {
    cell_facts cells[MAX_CELLS];
    uint8_t count;
} cell_list;

typedef struct entry {
    connection *ue;
    uint16_t rnti;
    uint8_t cells[MAX_SCELL_INDEX + 1];
} entry;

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

static void place_cells(const connection_table *table, cell_list *list, entry *chosen)
{
    connection *ue = chosen->ue;
    cell_facts *pcell = &ue->pcell.cell;
    if (!ue->handed_over && table->broadcast[ue->carrier]) {
        cell_fill(pcell, table->broadcast[ue->carrier]);
    }
    /* Some stacks write FDD into every MAC-LTE header, so --tdd counts for more. */
    if (ue->framed_as_fdd && !pcell->of[FACT_TDD].known && !table->job->options->tdd) {
        pcell->of[FACT_TDD] = (fact){true, 0, ue->first_frame};
    }
    chosen->cells[0] = place_cell(table->job, list, pcell, ue->first_frame);
    for (size_t i = 1; i <= MAX_SCELL_INDEX; i++) {
        serving_cell *scell = ue->scells[i];
        if (scell) {
            chosen->cells[i] = place_cell(table->job, list, &scell->cell, scell->config.frame);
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

static bool is_wanted(const import_options *options, const connection *ue)
{
    return !(options->last && ue->superseded) &&
           (!options->rnti || options->rnti == ue->rnti || options->rnti == ue->first_rnti);
}

/* A capture that starts within a connection may show nothing of its physical layer. */
static bool is_configured(const connection *ue)
{
    return ue->from_defaults || field_child(&ue->pcell.config, "antennaInfo~|cqi-ReportConfig~");
}

/* The last connection with an RNTI keeps it; the others get free ones. */
static void assign_rntis(import_job *job, entry *entries, uint32_t count)
{
    bool *taken = job_allocate(job, MAX_C_RNTI + 1, sizeof *taken);
    if (!taken) {
        return;
    }
    for (uint32_t i = count; i-- > 0;) {
        const uint16_t rnti = entries[i].ue->rnti;
        entries[i].rnti = taken[rnti] ? 0 : rnti;
        taken[rnti] = true;
    }
    uint16_t next = FIRST_FREE_RNTI;
    for (uint32_t i = 0; i < count; i++) {
        if (entries[i].rnti == 0) {
            while (taken[next]) {
                next = (uint16_t)(next % MAX_C_RNTI + 1);
            }
            taken[next] = true;
            entries[i].rnti = next;
        }
    }
}

static void write_entry(output *out, const entry *chosen)
{
    connection *ue = chosen->ue;
    output_open_item(out);
    out->frame = ue->last_frame; /* the name says it */
    output_line(out, ue->last_frame, "rnti: %u", chosen->rnti);
    if (ue->first_frame == ue->last_frame) {
        output_line(out, 0, "name: frame %u", ue->first_frame);
    } else {
        output_line(out, 0, "name: frames %u to %u", ue->first_frame, ue->last_frame);
    }
    if (ue->rnti == 0) {
        output_note(out, "the RNTI is made up, as the capture does not tell it");
    } else if (ue->rnti != chosen->rnti) {
        output_note(out, "the RNTI is made up, as a later connection has %u too", ue->rnti);
    }
    if (!ue->from_defaults) {
        output_note(out, "the capture starts within this connection; earlier settings are missing");
    }
    write_ue(out, ue, chosen->cells);
    output_close(out);
}

static void write_head(output *out, const connection_table *table, uint32_t n_unconfigured)
{
    output_line(out, 0, "# Imported from RRC messages. Each UE is as its last message left it.");
    for (uint32_t i = 0; i < table->n_damaged && i < MAX_DAMAGED_LISTED; i++) {
        output_note(out, "frame %u is skipped: Wireshark found it malformed or cut short",
                    table->damaged[i]);
    }
    if (table->n_damaged > MAX_DAMAGED_LISTED) {
        output_note(out, "so are %u more", table->n_damaged - MAX_DAMAGED_LISTED);
    }
    if (n_unconfigured > 0) {
        output_note(out, "connections left out, as they began before the capture: %u",
                    n_unconfigured);
    }
    if (out->job->options->name) {
        output_text(out, "name", out->job->options->name);
    }
}

static void refuse_empty(const connection_table *table)
{
    if (table->n_messages == 0) {
        job_fail(table->job, 0,
                 "no LTE RRC message is decoded here; does Wireshark know the capture's framing?");
    } else if (table->n_damaged > 0 && table->count == 0) {
        job_fail(table->job, table->damaged[0],
                 "Wireshark found it malformed or cut short, and no other frame configures a UE");
    } else {
        job_fail(table->job, 0, "none of the %u RRC messages configures %s", table->n_messages,
                 table->job->options->rnti ? "a UE with that --rnti" : "a UE's physical layer");
    }
}

uint32_t write_scenario(output *out, connection_table *table)
{
    import_job *job = out->job;
    entry *entries = job_allocate(job, table->count + 1, sizeof *entries);
    cell_list *list = job_allocate(job, 1, sizeof *list);
    if (!entries || !list) {
        return 0;
    }
    uint32_t count = 0;
    uint32_t n_unconfigured = 0;
    for (connection *ue = table->first; ue; ue = ue->next) {
        if (is_wanted(job->options, ue) && is_configured(ue)) {
            entries[count].ue = ue;
            place_cells(table, list, &entries[count++]);
        } else {
            n_unconfigured += is_wanted(job->options, ue);
        }
    }
    if (count == 0) {
        refuse_empty(table);
    }
    assign_rntis(job, entries, count);
    write_head(out, table, n_unconfigured);
    output_open(out, 0, "cells");
    for (size_t i = 0; i < list->count; i++) {
        write_cell(out, &list->cells[i]);
    }
    output_close(out);
    output_open(out, 0, "ues");
    for (size_t i = 0; i < count && !job->failed; i++) {
        write_entry(out, &entries[i]);
    }
    output_close(out);
    return count;
}
