#include "sim/checker/dci_reader.h"

#include "sim/checker/frame.h"
#include "sim/checker/prbs.h"

typedef struct reader {
    const checker_dci_layout *layout;
    const uint8_t *bytes;
    uint32_t position;
    const char *first_difference;
} reader;

bool checker_format_has_two_blocks(ltecsi_dci_format format)
{
    return format != LTECSI_DCI_1 && !checker_format_is_compact(format);
}

static uint32_t next_bits(reader *in, uint32_t width)
{
    uint32_t value = 0;
    for (const uint32_t end = in->position + width; in->position < end; in->position++) {
        const uint32_t byte = in->position / 8;
        value <<= 1;
        if (byte < LTECSI_MAX_DCI_BYTES) {
            value |= (uint32_t)in->bytes[byte] >> (7 - in->position % 8) & 1;
        }
    }
    return value;
}

static void compare(reader *in, const char *name, uint32_t read, uint32_t claimed)
{
    if (read != claimed && !in->first_difference) {
        in->first_difference = name;
    }
}

/* A field of no bits keeps its value. */
static void read_number(reader *in, const char *name, uint32_t width, uint8_t *field)
{
    if (width > 0) {
        const uint8_t value = (uint8_t)next_bits(in, width);
        compare(in, name, value, *field);
        *field = value;
    }
}

static void read_flag(reader *in, const char *name, bool *field)
{
    const bool value = next_bits(in, 1) != 0;
    compare(in, name, value, *field);
    *field = value;
}

static uint32_t riv_bits(uint32_t n_prbs)
{
    uint32_t bits = 0;
    while (1U << bits < n_prbs * (n_prbs + 1) / 2) {
        bits++;
    }
    return bits;
}

static void take_allocation(reader *in, ltecsi_allocation read, ltecsi_dci *dci)
{
    compare(in, "kind of allocation", read, dci->allocation);
    dci->allocation = (uint8_t)read;
}

/* TS 36.213 7.1.6.3. From 50 PRBs on, distributed blocks give the top bit of the field to the gap.
 */
static void read_run(reader *in, ltecsi_dci *dci)
{
    const uint32_t n = in->layout->cell->n_prbs;
    const bool distributed = next_bits(in, 1) != 0;
    const uint32_t gap_bits = distributed && n >= 50;
    if (next_bits(in, gap_bits)) {
        take_allocation(in, LTECSI_ALLOCATION_DISTRIBUTED_GAP_2, dci);
    } else {
        take_allocation(in, distributed ? LTECSI_ALLOCATION_DISTRIBUTED : LTECSI_ALLOCATION_PLAIN,
                        dci);
    }
    const uint32_t riv = next_bits(in, riv_bits(n) - gap_bits);
    compare(in, "resource indication value", riv < n * (n + 1) / 2, true);
    const bool mirrored = riv / n + riv % n >= n;
    const uint32_t length = mirrored ? n + 1 - riv / n : riv / n + 1;
    const uint32_t first = mirrored ? n - 1 - riv % n : riv % n;
    compare(in, "first PRB", first, dci->first_prb);
    compare(in, "number of PRBs", length, dci->n_prbs);
    dci->first_prb = (uint8_t)first;
    dci->n_prbs = (uint8_t)length;
}

/* TS 36.213 7.1.6.1 and 7.1.6.2 */
static void read_bitmap(reader *in, ltecsi_dci *dci)
{
    const ltecsi_cell_config *cell = in->layout->cell;
    const bool type_1 = next_bits(in, cell->n_prbs > 10) != 0;
    ltecsi_allocation kind = LTECSI_ALLOCATION_PLAIN;
    if (type_1) {
        read_number(in, "RBG subset", checker_subset_bits(cell), &dci->rbg_subset);
        kind = next_bits(in, 1) ? LTECSI_ALLOCATION_TYPE_1_SHIFTED : LTECSI_ALLOCATION_TYPE_1;
    }
    take_allocation(in, kind, dci);
    const uint32_t n_bits = type_1 ? checker_type1_bitmap_bits(cell) : checker_rbg_count(cell);
    uint32_t bitmap = 0;
    for (uint32_t bit = 0; bit < n_bits; bit++) {
        bitmap |= next_bits(in, 1) << bit;
    }
    compare(in, "bitmap", bitmap, dci->rbgs);
    dci->rbgs = bitmap;
}

static void read_process(reader *in, ltecsi_dci *dci)
{
    read_number(in, "HARQ process", in->layout->tdd_pcell ? 4 : 3, &dci->harq_process);
}

static void read_tpc_and_dai(reader *in, ltecsi_dci *dci)
{
    read_number(in, "TPC command", 2, &dci->tpc);
    read_number(in, "DAI", in->layout->tdd_pcell ? 2 : 0, &dci->dai);
}

/* Formats 1, 1A, 1B and 1D, after the allocation. */
static void read_one_block(reader *in, ltecsi_dci *dci)
{
    read_number(in, "MCS", 5, &dci->blocks[0].mcs);
    read_process(in, dci);
    read_flag(in, "NDI", &dci->blocks[0].ndi);
    read_number(in, "RV", 2, &dci->blocks[0].rv);
    read_tpc_and_dai(in, dci);
    dci->blocks[0].enabled = true;
    dci->blocks[1].enabled = false;

    if (dci->format == LTECSI_DCI_1B || dci->format == LTECSI_DCI_1D) {
        read_number(in, "TPMI", in->layout->cell->crs_ports == 4 ? 4 : 2, &dci->precoding_info);
    }
    if (dci->format == LTECSI_DCI_1B) {
        read_flag(in, "PMI confirmation", &dci->pmi_confirmation);
    } else if (dci->format == LTECSI_DCI_1D) {
        read_flag(in, "downlink power offset", &dci->full_power);
    } else if (dci->format == LTECSI_DCI_1A && in->layout->ue->aperiodic_srs &&
               !dci->common_search_space) {
        read_flag(in, "SRS request", &dci->srs_request);
    }
}

/* TS 36.213 7.1.7.2: MCS 0 with RV 1 disables a block. Its NDI then matters only in format 2B. */
static void read_block_of_two(reader *in, ltecsi_dci_format format, ltecsi_dci_block *block)
{
    ltecsi_dci_block read = {0};
    read.mcs = (uint8_t)next_bits(in, 5);
    read.ndi = next_bits(in, 1) != 0;
    read.rv = (uint8_t)next_bits(in, 2);
    read.enabled = read.mcs != 0 || read.rv != 1;
    compare(in, "disabling of a block", read.enabled, block->enabled);
    if (read.enabled) {
        compare(in, "MCS", read.mcs, block->mcs);
        compare(in, "RV", read.rv, block->rv);
    }
    if (read.enabled || format == LTECSI_DCI_2B) {
        compare(in, "NDI", read.ndi, block->ndi);
    }
    *block = read;
}

/* Formats 2 to 2D, after the allocation. */
static void read_two_blocks(reader *in, ltecsi_dci *dci)
{
    const ltecsi_cell_config *cell = in->layout->cell;
    const bool on_crs = dci->format == LTECSI_DCI_2 || dci->format == LTECSI_DCI_2A;
    read_tpc_and_dai(in, dci);
    read_process(in, dci);
    if (on_crs) {
        read_flag(in, "swap flag", &dci->swap);
    } else if (dci->format == LTECSI_DCI_2B) {
        read_flag(in, "scrambling identity", &dci->scrambling_id);
    } else {
        read_number(in, "antenna ports", in->layout->semi_open_loop ? 1 : 3, &dci->antenna_ports);
    }
    if (!on_crs && cell->duplex == LTECSI_TDD && in->layout->ue->aperiodic_srs) {
        read_flag(in, "SRS request", &dci->srs_request);
    }
    read_block_of_two(in, dci->format, &dci->blocks[0]);
    read_block_of_two(in, dci->format, &dci->blocks[1]);

    const bool four_ports = cell->crs_ports == 4;
    if (dci->format == LTECSI_DCI_2) {
        read_number(in, "precoding information", four_ports ? 6 : 3, &dci->precoding_info);
    } else if (dci->format == LTECSI_DCI_2A) {
        read_number(in, "precoding information", four_ports ? 2 : 0, &dci->precoding_info);
    } else if (dci->format == LTECSI_DCI_2D) {
        read_number(in, "RE mapping indicator", 2, &dci->re_mapping_set);
    }
}

static uint32_t carrier_bits(const checker_dci_layout *layout, bool common)
{
    return layout->ue->carrier_indicator && !common ? 3 : 0;
}

static void read_fields(reader *in, ltecsi_dci *dci)
{
    read_number(in, "carrier indicator", carrier_bits(in->layout, dci->common_search_space),
                &dci->carrier);
    if (dci->format == LTECSI_DCI_1A) {
        compare(in, "format 0 or 1A flag", next_bits(in, 1), 1);
    }
    if (checker_format_is_compact(dci->format)) {
        read_run(in, dci);
    } else {
        read_bitmap(in, dci);
    }
    if (checker_format_has_two_blocks(dci->format)) {
        read_two_blocks(in, dci);
    } else {
        read_one_block(in, dci);
    }
}

static uint32_t unpadded_size(const checker_dci_layout *layout, ltecsi_dci_format format,
                              bool common)
{
    static const uint8_t zeros[LTECSI_MAX_DCI_BYTES] = {0};
    reader in = {.layout = layout, .bytes = zeros};
    read_fields(&in, &(ltecsi_dci){.format = format, .common_search_space = common});
    return in.position;
}

/* TS 36.212 5.3.3.1.1 */
static uint32_t format_0_size(const checker_dci_layout *layout, bool common)
{
    enum {
        FLAGS_MCS_NDI_TPC_AND_SHIFT = 2 + 5 + 1 + 2 + 3
    };
    const ltecsi_cell_config *cell = layout->cell;
    const uint32_t ul_prbs = cell->ul_prbs ? cell->ul_prbs : cell->n_prbs;
    const bool has_ul_index = cell->duplex == LTECSI_TDD && cell->subframe_assignment == 0;
    const uint32_t requests = common ? 1 : layout->csi_request_bits + layout->ue->aperiodic_srs;
    return carrier_bits(layout, common) + FLAGS_MCS_NDI_TPC_AND_SHIFT + riv_bits(ul_prbs) +
           (has_ul_index || layout->tdd_pcell ? 2 : 0) + requests + (ul_prbs <= cell->n_prbs);
}

/* TS 36.212 Table 5.3.3.1.2-1 */
static bool is_ambiguous(uint32_t size)
{
    return size == 12 || size == 14 || size == 16 || size == 20 || size == 24 || size == 26 ||
           size == 32 || size == 40 || size == 44 || size == 56;
}

static uint32_t format_1a_size(const checker_dci_layout *layout, bool common)
{
    const uint32_t own = unpadded_size(layout, LTECSI_DCI_1A, common);
    const uint32_t uplink = layout->ue->no_uplink ? 0 : format_0_size(layout, common);
    const uint32_t size = own > uplink ? own : uplink;
    return size + is_ambiguous(size);
}

uint32_t checker_dci_size(const checker_dci_layout *layout, ltecsi_dci_format format, bool common)
{
    if (format == LTECSI_DCI_1A) {
        return format_1a_size(layout, common);
    }
    uint32_t size = unpadded_size(layout, format, common);
    if (checker_format_has_two_blocks(format)) {
        return size + is_ambiguous(size);
    }
    const uint32_t taken = format_1a_size(layout, common);
    while (size == taken || is_ambiguous(size)) {
        size++;
    }
    return size;
}

const char *checker_read_dci(const checker_dci_layout *layout,
                             const uint8_t bytes[LTECSI_MAX_DCI_BYTES], ltecsi_dci *dci)
{
    reader in = {.layout = layout, .bytes = bytes};
    read_fields(&in, dci);
    const uint32_t size = checker_dci_size(layout, dci->format, dci->common_search_space);
    compare(&in, "padding", next_bits(&in, size - in.position), 0);
    return in.first_difference;
}
