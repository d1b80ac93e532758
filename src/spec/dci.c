/* The fields of each DCI format, TS 36.212 5.3.3.1. One list serves size, packing and unpacking. */
#include "spec/dci.h"
#include "spec/allocation.h"
#include "spec/spare.h"

enum {
    MAX_BITS = 8 * LTECSI_MAX_DCI_BYTES,
    DISABLED_RV = 1
};

/* Walks over the fields in their order on the air, and moves each to or from `payload`. */
typedef struct coder {
    const ltecsi_dci_context *context;
    bool reading;
    bool invalid;
    uint32_t n_bits;
    uint64_t payload; /* the first bit is the top one */
} coder;

/* Returns the field's value: the one that was read, or `value`. A width of 0 is an absent field. */
static inline uint32_t code(coder *at, uint32_t width, uint32_t value)
{
    if (!width) {
        return value;
    }
    at->n_bits += width;
    if (at->reading) {
        return (uint32_t)(at->payload >> (MAX_BITS - at->n_bits)) & ((1U << width) - 1);
    }
    at->invalid |= value >> width != 0;
    at->payload |= (uint64_t)value << (MAX_BITS - at->n_bits);
    return value;
}

static inline void code_number(coder *at, uint32_t width, uint8_t *field)
{
    *field = (uint8_t)code(at, width, *field);
}

static inline void code_flag(coder *at, bool present, bool *field)
{
    *field = code(at, present, *field);
}

static inline void code_constant(coder *at, uint32_t width, uint32_t value)
{
    const bool differs = code(at, width, value) != value;
    at->invalid |= differs;
}

static uint32_t reverse_bits(uint32_t bits, uint32_t width)
{
    bits = __builtin_bswap32(bits);
    bits = (bits & 0x0F0F0F0F) << 4 | (bits >> 4 & 0x0F0F0F0F);
    bits = (bits & 0x33333333) << 2 | (bits >> 2 & 0x33333333);
    bits = (bits & 0x55555555) << 1 | (bits >> 1 & 0x55555555);
    return bits >> (32 - width);
}

/* The bit for RBG 0, or for the lowest PRB, is sent first. */
static void code_bitmap(coder *at, uint32_t width, uint32_t *bitmap)
{
    at->invalid |= *bitmap >> width != 0;
    *bitmap = reverse_bits(code(at, width, reverse_bits(*bitmap, width)), width);
    at->invalid |= !*bitmap;
}

/* Allocation type 1, TS 36.213 7.1.6.2. */
static void code_type1(coder *at, ltecsi_dci *dci)
{
    const uint32_t prbs = at->context->n_prbs;
    code_number(at, ceil_log2(rbg_size(prbs)), &dci->rbg_subset);
    const bool shift = code(at, 1, dci->allocation == LTECSI_ALLOCATION_TYPE_1_SHIFTED);
    dci->allocation = shift ? LTECSI_ALLOCATION_TYPE_1_SHIFTED : LTECSI_ALLOCATION_TYPE_1;
    code_bitmap(at, allocation_type1_bits(prbs), &dci->rbgs);
    at->invalid |= dci->rbg_subset >= allocation_type1_subsets(prbs);
}

/* The resource allocation header, and then type 1 or type 0 (TS 36.213 7.1.6.1). */
static void code_rbgs(coder *at, ltecsi_dci *dci)
{
    const uint32_t prbs = at->context->n_prbs;
    if (code(at, allocation_type1_subsets(prbs) > 0, allocation_is_type1(dci))) {
        code_type1(at, dci);
    } else {
        code_bitmap(at, rbg_count(prbs), &dci->rbgs);
        at->invalid |= dci->allocation != LTECSI_ALLOCATION_PLAIN;
    }
}

static uint32_t run_count(uint32_t cell_prbs)
{
    return cell_prbs * (cell_prbs + 1) / 2;
}

/* TS 36.213 7.1.6.3. */
static uint32_t resource_indication(uint32_t cell_prbs, uint32_t first, uint32_t count)
{
    return count - 1 <= cell_prbs / 2 ? cell_prbs * (count - 1) + first
                                      : cell_prbs * (cell_prbs - count + 1) + cell_prbs - 1 - first;
}

static void code_run(coder *at, uint32_t width, ltecsi_dci *dci)
{
    const uint32_t prbs = at->context->n_prbs;
    const uint32_t value = code(at, width, resource_indication(prbs, dci->first_prb, dci->n_prbs));
    if (at->reading) {
        const uint32_t count = value / prbs + 1;
        const uint32_t first = value % prbs;
        const bool mirrored = first + count > prbs;
        dci->n_prbs = (uint8_t)(mirrored ? prbs + 2 - count : count);
        dci->first_prb = (uint8_t)(mirrored ? prbs - 1 - first : first);
    }
    at->invalid |= value >= run_count(prbs) || !dci->n_prbs || dci->first_prb + dci->n_prbs > prbs;
}

/* The flag for distributed blocks, and then allocation type 2. Where distributed blocks have two
 * gaps, the top bit of the field chooses one. */
static void code_prbs(coder *at, ltecsi_dci *dci)
{
    const uint32_t prbs = at->context->n_prbs;
    const uint32_t width = ceil_log2(run_count(prbs));
    if (!code(at, 1, allocation_is_distributed(dci))) {
        code_run(at, width, dci);
        at->invalid |= dci->allocation != LTECSI_ALLOCATION_PLAIN;
        return;
    }
    const uint32_t gap_bits = allocation_has_gap2(prbs);
    const bool gap2 = code(at, gap_bits, dci->allocation == LTECSI_ALLOCATION_DISTRIBUTED_GAP_2);
    code_run(at, width - gap_bits, dci);
    allocation_set_distributed(dci->first_prb, dci->n_prbs, gap2, dci);
    at->invalid |= !allocation_distributed_is_valid(prbs, dci->first_prb, dci->n_prbs, gap2);
}

static void code_harq_process(coder *at, ltecsi_dci *dci)
{
    code_number(at, at->context->tdd_pcell ? 4 : 3, &dci->harq_process);
}

static void code_tpc_and_dai(coder *at, ltecsi_dci *dci)
{
    code_number(at, 2, &dci->tpc);
    code_number(at, at->context->tdd_pcell ? 2 : 0, &dci->dai);
}

/* What formats 1, 1A, 1B and 1D have after the allocation. */
static void code_only_block(coder *at, ltecsi_dci *dci)
{
    ltecsi_dci_block *block = &dci->blocks[0];
    code_number(at, 5, &block->mcs);
    code_harq_process(at, dci);
    code_flag(at, true, &block->ndi);
    code_number(at, 2, &block->rv);
    code_tpc_and_dai(at, dci);
    block->enabled |= at->reading;
    at->invalid |= !block->enabled;
}

/* TS 36.213 7.1.7.2 gives MCS 0 with RV 1 the meaning of a disabled block. */
static void code_one_of_two_blocks(coder *at, ltecsi_dci_block *block)
{
    block->mcs = (uint8_t)code(at, 5, block->enabled ? block->mcs : 0);
    code_flag(at, true, &block->ndi);
    block->rv = (uint8_t)code(at, 2, block->enabled ? block->rv : DISABLED_RV);
    const bool enabled = block->mcs != 0 || block->rv != DISABLED_RV;
    at->invalid |= block->enabled && !enabled;
    block->enabled = enabled;
}

static void code_formats_1(coder *at, ltecsi_dci *dci)
{
    const uint32_t tpmi_bits = at->context->crs_ports;
    code_constant(at, dci->format == LTECSI_DCI_1A, 1);
    if (dci_is_compact(dci->format)) {
        code_prbs(at, dci);
    } else {
        code_rbgs(at, dci);
    }
    code_only_block(at, dci);
    if (dci->format == LTECSI_DCI_1A) {
        code_flag(at, at->context->aperiodic_srs && !dci->common_search_space, &dci->srs_request);
    } else if (dci->format != LTECSI_DCI_1) {
        code_number(at, tpmi_bits, &dci->precoding_info);
        code_flag(at, true,
                  dci->format == LTECSI_DCI_1B ? &dci->pmi_confirmation : &dci->full_power);
    }
}

/* Tables 5.3.3.1.5-3 and 5.3.3.1.5A-1. */
static uint32_t precoding_bits(const ltecsi_dci_context *context, ltecsi_dci_format format)
{
    if (format == LTECSI_DCI_2) {
        return context->crs_ports == 4 ? 6 : 3;
    }
    return format == LTECSI_DCI_2A && context->crs_ports == 4 ? 2 : 0;
}

static void code_formats_2(coder *at, ltecsi_dci *dci)
{
    const bool on_dmrs = dci->format >= LTECSI_DCI_2B;
    code_rbgs(at, dci);
    code_tpc_and_dai(at, dci);
    code_harq_process(at, dci);
    if (dci->format >= LTECSI_DCI_2C) {
        code_number(at, at->context->semi_open_loop ? 1 : 3, &dci->antenna_ports);
    } else {
        code_flag(at, true, on_dmrs ? &dci->scrambling_id : &dci->swap);
    }
    code_flag(at, on_dmrs && at->context->tdd && at->context->aperiodic_srs, &dci->srs_request);
    code_one_of_two_blocks(at, &dci->blocks[0]);
    code_one_of_two_blocks(at, &dci->blocks[1]);
    at->invalid |= !dci->blocks[0].enabled && !dci->blocks[1].enabled;
    code_number(at, precoding_bits(at->context, dci->format), &dci->precoding_info);
    code_number(at, dci->format == LTECSI_DCI_2D ? 2 : 0, &dci->re_mapping_set);
}

static uint32_t carrier_bits(const ltecsi_dci_context *context, bool common_search_space)
{
    return context->carrier_indicator && !common_search_space ? 3 : 0;
}

static void code_fields(coder *at, ltecsi_dci *dci)
{
    code_number(at, carrier_bits(at->context, dci->common_search_space), &dci->carrier);
    if (dci_has_two_blocks(dci->format)) {
        code_formats_2(at, dci);
    } else {
        code_formats_1(at, dci);
    }
}

/* 5.3.3.1.1, before padding. */
static uint32_t format_0_bits(const ltecsi_dci_context *context, bool common_search_space)
{
    /* Format and hopping flags, MCS, NDI, TPC and cyclic shift. */
    const uint32_t fixed_bits = 1 + 1 + 5 + 1 + 2 + 3;
    const uint32_t ul_prbs = context->ul_prbs ? context->ul_prbs : context->n_prbs;
    const bool has_dai_or_index =
        context->tdd_pcell || (context->tdd && context->subframe_assignment == 0);
    const uint32_t request_bits =
        common_search_space ? 1 : max_u32(context->csi_request_bits, 1) + context->aperiodic_srs;
    return carrier_bits(context, common_search_space) + fixed_bits + ceil_log2(run_count(ul_prbs)) +
           (has_dai_or_index ? 2 : 0) + request_bits + (ul_prbs <= context->n_prbs);
}

/* Table 5.3.3.1.2-1. */
static bool is_ambiguous(uint32_t n_bits)
{
    const uint64_t sizes = 1ULL << 12 | 1ULL << 14 | 1ULL << 16 | 1ULL << 20 | 1ULL << 24 |
                           1ULL << 26 | 1ULL << 32 | 1ULL << 40 | 1ULL << 44 | 1ULL << 56;
    return (sizes >> n_bits) & 1;
}

static uint32_t unpadded_bits(const ltecsi_dci_context *context, ltecsi_dci_format format,
                              bool common_search_space)
{
    coder counter = {.context = context};
    ltecsi_dci blank = {.format = format, .n_prbs = 1, .common_search_space = common_search_space};
    code_fields(&counter, &blank);
    return counter.n_bits;
}

static uint32_t padded_1a_bits(const ltecsi_dci_context *context, bool common_search_space,
                               uint32_t n_bits)
{
    if (!context->no_uplink) {
        n_bits = max_u32(n_bits, format_0_bits(context, common_search_space));
    }
    return n_bits + is_ambiguous(n_bits);
}

static uint32_t padded_bits(const ltecsi_dci_context *context, ltecsi_dci_format format,
                            bool common_search_space, uint32_t n_bits)
{
    if (format == LTECSI_DCI_1A) {
        return padded_1a_bits(context, common_search_space, n_bits);
    }
    /* A UE tells formats 1, 1B and 1D from 1A only by their size. */
    const uint32_t taken_size =
        dci_has_two_blocks(format)
            ? 0
            : padded_1a_bits(context, false, unpadded_bits(context, LTECSI_DCI_1A, false));
    while (n_bits == taken_size || is_ambiguous(n_bits)) {
        n_bits++;
    }
    return n_bits;
}

static bool can_be_sent(const ltecsi_dci_context *context, ltecsi_dci_format format,
                        bool common_search_space)
{
    return dci_is_possible(context, format) && (!common_search_space || format == LTECSI_DCI_1A);
}

uint32_t ltecsi_dci_size(const ltecsi_dci_context *context, ltecsi_dci_format format,
                         bool common_search_space)
{
    if (!can_be_sent(context, format, common_search_space)) {
        return 0;
    }
    return padded_bits(context, format, common_search_space,
                       unpadded_bits(context, format, common_search_space));
}

static bool write_fields(coder *writer, const ltecsi_dci *dci)
{
    if (!dci || !SPARE_IS_ZERO(dci) ||
        !can_be_sent(writer->context, dci->format, dci->common_search_space)) {
        return false;
    }
    ltecsi_dci fields = *dci;
    code_fields(writer, &fields);
    return !writer->invalid;
}

/* It runs for every grant. Inlined, the walk keeps its state in registers and loses its reading
 * half. */
__attribute__((flatten)) ltecsi_status ltecsi_dci_pack(const ltecsi_dci_context *context,
                                                       const ltecsi_dci *dci,
                                                       uint8_t bytes[LTECSI_MAX_DCI_BYTES],
                                                       uint8_t *n_bits)
{
    coder writer = {.context = context};
    if (!bytes || !n_bits || !write_fields(&writer, dci)) {
        return LTECSI_ERR_ARGUMENT;
    }
    *n_bits = (uint8_t)padded_bits(context, dci->format, dci->common_search_space, writer.n_bits);
#pragma GCC unroll 8
    for (uint32_t i = 0; i < LTECSI_MAX_DCI_BYTES; i++) {
        bytes[i] = (uint8_t)(writer.payload >> (MAX_BITS - 8 - 8 * i));
    }
    return LTECSI_OK;
}

ltecsi_status ltecsi_dci_unpack(const ltecsi_dci_context *context, ltecsi_dci_format format,
                                bool common_search_space, ltecsi_bits bits, ltecsi_dci *dci)
{
    const uint32_t size = ltecsi_dci_size(context, format, common_search_space);
    if (!size || !bits.bytes || !dci) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (bits.n_bits != size) {
        return LTECSI_ERR_BAD_LENGTH;
    }
    coder reader = {.context = context, .reading = true};
    for (uint32_t i = 0; i < ceil_div(size, 8); i++) {
        reader.payload |= (uint64_t)bits.bytes[i] << (MAX_BITS - 8 - 8 * i);
    }
    ltecsi_dci fields = {.format = format, .common_search_space = common_search_space};
    code_fields(&reader, &fields);
    code_constant(&reader, size - reader.n_bits, 0);
    if (reader.invalid ||
        (fields.allocation != LTECSI_ALLOCATION_PLAIN && !context->all_allocations)) {
        return LTECSI_ERR_RESERVED;
    }
    *dci = fields;
    return LTECSI_OK;
}

uint32_t ltecsi_dci_allocation_field(const ltecsi_dci_context *context, const ltecsi_dci *dci)
{
    coder writer = {.context = context};
    if (!write_fields(&writer, dci)) {
        return 0;
    }
    /* Written alone, the allocation is at most one bit of header or flag, and then the field. */
    const uint32_t prbs = context->n_prbs;
    const bool compact = dci_is_compact(dci->format);
    const uint32_t width = compact ? ceil_log2(run_count(prbs)) : rbg_count(prbs);
    coder alone = {.context = context};
    ltecsi_dci fields = *dci;
    if (compact) {
        code_prbs(&alone, &fields);
    } else {
        code_rbgs(&alone, &fields);
    }
    return (uint32_t)(alone.payload >> (MAX_BITS - alone.n_bits)) & ((1U << width) - 1);
}
