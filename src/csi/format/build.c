/* Packs a process's layouts into one block of memory, and answers what needs no payload. */
#include "csi/format/rules.h"
#include "spec/bits.h"

#include <string.h>

/* The same walk measures a format and writes it, so the two cannot disagree. */
typedef struct packer {
    uint8_t *memory; /* NULL while measuring */
    size_t size;
} packer;

static size_t append(packer *block, const void *data, size_t size)
{
    const size_t offset = block->size;
    if (block->memory != NULL) {
        memcpy(block->memory + offset, data, size);
    }
    block->size += size;
    return offset;
}

static size_t draft_size(const layout_draft *draft)
{
    return sizeof(report_layout) + draft->layout.n_fields * sizeof(layout_field);
}

static bool same_layout(const layout_draft *a, const layout_draft *b)
{
    return memcmp(a, b, draft_size(a)) == 0;
}

/* Resources with the same codebook share their rows. */
static uint32_t first_alike(const process_profile *process, uint32_t cri)
{
    const ltecsi_codebook *codebook = &process->resources[cri].codebook;
    uint32_t first = 0;
    while (process->resources[first].codebook.kind != codebook->kind ||
           process->resources[first].codebook.ports != codebook->ports) {
        first++;
    }
    return first;
}

static uint32_t rows_before(const process_profile *process, uint32_t cri)
{
    uint32_t n_rows = 0;
    for (uint32_t earlier = 0; earlier < cri; earlier++) {
        if (first_alike(process, earlier) == earlier) {
            n_rows += process->resources[earlier].max_rank;
        }
    }
    return n_rows;
}

/* A layout is stored once if it repeats that of the rank below, or of the slot before. */
static void pack_resource(packer *block, const process_profile *process, uint32_t cri,
                          layout_row *rows)
{
    layout_draft drafts[SLOT_COUNT];
    layout_row row;
    for (uint32_t rank = 1; rank <= process->resources[cri].max_rank; rank++) {
        for (uint32_t slot = 0; slot < SLOT_COUNT; slot++) {
            const layout_draft draft = rules_layout(process, cri, rank, (layout_slot)slot);
            if (rank > 1 && same_layout(&draft, &drafts[slot])) {
                continue;
            }
            uint32_t twin = 0;
            while (twin < slot && !same_layout(&draft, &drafts[twin])) {
                twin++;
            }
            row.offsets[slot] = twin < slot ? row.offsets[twin]
                                            : (uint16_t)append(block, &draft, draft_size(&draft));
            drafts[slot] = draft;
        }
        rows[rank - 1] = row;
    }
}

static size_t rows_offset(const process_profile *process)
{
    return aligned_size(offsetof(csi_format, resources) +
                        process->n_resources * sizeof(resource_format));
}

/* Returns the size of the whole format. */
static size_t pack_layouts(const process_profile *process, void *memory)
{
    const size_t rows_size = rows_before(process, process->n_resources) * sizeof(layout_row);
    packer rows = {memory, rows_offset(process)};
    packer layouts = {memory, rows.size + rows_size};
    for (uint32_t cri = 0; cri < process->n_resources; cri++) {
        if (first_alike(process, cri) == cri) {
            layout_row by_rank[LTECSI_MAX_RANK];
            pack_resource(&layouts, process, cri, by_rank);
            append(&rows, by_rank, process->resources[cri].max_rank * sizeof(layout_row));
        }
    }
    return layouts.size;
}

size_t format_size(const process_profile *process)
{
    return aligned_size(pack_layouts(process, NULL));
}

const csi_format *format_build(const process_profile *process, void *memory)
{
    const uint32_t n_prbs = process->serving->cell->n_prbs;
    csi_format *format = memory;
    *format = (csi_format){
        .profiles = process->resources,
        .rows = (const layout_row *)((uint8_t *)memory + rows_offset(process)),
        .n_resources = process->n_resources,
    };
    for (uint32_t part = 0; part < subband_part_count(n_prbs); part++) {
        format->parts[part] = subband_part_of(n_prbs, part);
    }
    for (uint32_t cri = 0; cri < process->n_resources; cri++) {
        format->resources[cri] = rules_resource(process, cri);
        format->resources[cri].first_row = (uint8_t)rows_before(process, first_alike(process, cri));
    }
    pack_layouts(process, memory);
    return format;
}

uint32_t format_ri_bits(const csi_format *format, ltecsi_report_type type, uint32_t cri)
{
    return layout_of_ri_part(format, type, cri)->n_bits;
}

uint32_t format_cqi_bits(const csi_format *format, ltecsi_report_type type, uint32_t cri,
                         uint32_t rank)
{
    return format_has_rank(format, cri, rank) ? layout_of_cqi_part(format, type, cri, rank)->n_bits
                                              : 0;
}
