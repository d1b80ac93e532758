/* Which UEs the scenario has, and their RNTIs. */
#include "import/write.h"

enum {
    FIRST_FREE_RNTI = 61 /* those below may be RA-RNTIs */
};

typedef struct entry {
    connection *ue;
    uint16_t rnti;
    uint8_t cells[MAX_SCELL_INDEX + 1];
} entry;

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
            place_cells(table, list, ue, entries[count++].cells);
        } else {
            n_unconfigured += is_wanted(job->options, ue);
        }
    }
    if (count == 0) {
        refuse_empty(table);
    }
    assign_rntis(job, entries, count);
    write_head(out, table, n_unconfigured);
    write_cells(out, list);
    output_open(out, 0, "ues");
    for (size_t i = 0; i < count && !job->failed; i++) {
        write_entry(out, &entries[i]);
    }
    output_close(out);
    return count;
}
