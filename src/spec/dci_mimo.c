/*
 * The fields of a DCI that announce scheme, layers, precoder and ports.
 *
 * The readers follow the standard's tables. A writer only computes the value that would have to
 * say it, and the reader then confirms that it does.
 */
#include "spec/dci.h"
#include "spec/spare.h"

enum {
    FOUR_PORT_PMIS = 16,
    FOUR_PORT_VALUES =
        FOUR_PORT_PMIS + 1 /* of one number of layers: the last is the reported PMI */
};

/* No PDSCH has 0 layers. */
static const ltecsi_mimo reserved = {.layers = 0};
static const ltecsi_mimo diversity = {.scheme = LTECSI_SCHEME_DIVERSITY, .layers = 1};

static ltecsi_mimo on_layers(ltecsi_scheme scheme, uint32_t layers)
{
    return (ltecsi_mimo){.scheme = scheme, .layers = (uint8_t)layers};
}

/* The value `n_pmis` stands for the PMIs of the last PUSCH report. */
static ltecsi_mimo closed_loop(uint32_t layers, uint32_t value, uint32_t n_pmis)
{
    ltecsi_mimo mimo = on_layers(LTECSI_SCHEME_CLOSED_LOOP, layers);
    mimo.reported_pmi = value >= n_pmis;
    mimo.pmi = (uint8_t)(mimo.reported_pmi ? 0 : value);
    return mimo;
}

static bool has_two_codewords(const ltecsi_dci *dci)
{
    return dci->blocks[0].enabled && dci->blocks[1].enabled;
}

static uint32_t one_layer_pmis(const ltecsi_dci_context *context)
{
    return context->crs_ports == 4 ? FOUR_PORT_PMIS : 4;
}

/* Formats 1 and 1A: TS 36.213 Table 7.1-5. */
static ltecsi_mimo read_implied(const ltecsi_dci_context *context, ltecsi_dci_format format,
                                bool mbsfn_subframe)
{
    const uint32_t mode = context->transmission_mode;
    if (format == LTECSI_DCI_1 && mode == 7) {
        return on_layers(LTECSI_SCHEME_PORT_5, 1);
    }
    if (mbsfn_subframe && mode >= 9) {
        return on_layers(LTECSI_SCHEME_DMRS, 1);
    }
    return context->crs_ports == 1 || mode == 1 ? on_layers(LTECSI_SCHEME_PORT_0, 1) : diversity;
}

/* Formats 1B and 1D: TS 36.212 Table 5.3.3.1.3A-2 and TS 36.213 Table 7.1.5-1. */
static ltecsi_mimo read_tpmi(const ltecsi_dci_context *context, const ltecsi_dci *dci)
{
    const uint32_t n_pmis = one_layer_pmis(context);
    if (dci->precoding_info >= n_pmis) {
        return reserved;
    }
    if (dci->format == LTECSI_DCI_1B) {
        return closed_loop(1, dci->pmi_confirmation ? n_pmis : dci->precoding_info, n_pmis);
    }
    return (ltecsi_mimo){.scheme = LTECSI_SCHEME_MULTI_USER,
                         .layers = 1,
                         .pmi = dci->precoding_info,
                         .half_power = !dci->full_power};
}

/* Format 2: Table 5.3.3.1.5-4. */
static ltecsi_mimo read_two_ports(uint32_t value, bool two_codewords)
{
    if (two_codewords) {
        return value <= 2 ? closed_loop(2, value, 2) : reserved;
    }
    if (value == 0 || value > 6) {
        return value ? reserved : diversity;
    }
    ltecsi_mimo mimo = closed_loop(1, value - 1, 4);
    mimo.second_column = value == 6;
    return mimo;
}

/* Format 2: Table 5.3.3.1.5-5. */
static ltecsi_mimo read_four_ports(uint32_t value, bool two_codewords)
{
    if (!two_codewords && value == 0) {
        return diversity;
    }
    const uint32_t place = two_codewords ? value + FOUR_PORT_VALUES : value - 1;
    const uint32_t layers = 1 + place / FOUR_PORT_VALUES;
    return layers <= (two_codewords ? 4 : 2)
               ? closed_loop(layers, place % FOUR_PORT_VALUES, FOUR_PORT_PMIS)
               : reserved;
}

/* Format 2A: Table 5.3.3.1.5A-2, of which two ports have only the value 0. */
static ltecsi_mimo read_open_loop(uint32_t value, bool two_codewords)
{
    if (value > (two_codewords ? 2 : 1)) {
        return reserved;
    }
    const uint32_t layers = value + 1 + two_codewords;
    return layers == 1 ? diversity : on_layers(LTECSI_SCHEME_LARGE_DELAY_CDD, layers);
}

/* Format 2B: Table 5.3.3.1.5B-1. */
static ltecsi_mimo read_dual_layer(const ltecsi_dci *dci)
{
    ltecsi_mimo mimo = on_layers(LTECSI_SCHEME_DMRS, has_two_codewords(dci) ? 2 : 1);
    mimo.scrambling_id = dci->scrambling_id;
    mimo.port_8 = mimo.layers == 1 && dci->blocks[dci->blocks[0].enabled].ndi;
    return mimo;
}

/* Formats 2C and 2D: Table 5.3.3.1.5C-1. */
static ltecsi_mimo read_antenna_ports(const ltecsi_dci *dci)
{
    static const uint8_t layers[2][8] = {{1, 1, 1, 1, 2, 3, 4, 0}, {2, 2, 3, 4, 5, 6, 7, 8}};
    const bool two_codewords = has_two_codewords(dci);
    const uint32_t value = dci->antenna_ports;
    const uint8_t set = dci->format == LTECSI_DCI_2D ? dci->re_mapping_set : 0;
    if (value >= COUNT_OF(layers[0]) || set >= LTECSI_MAX_RE_MAPPING_SETS) {
        return reserved;
    }
    ltecsi_mimo mimo = on_layers(LTECSI_SCHEME_DMRS, layers[two_codewords][value]);
    mimo.scrambling_id = mimo.layers == 1 + two_codewords && value % 2;
    mimo.port_8 = mimo.layers == 1 && value >= 2;
    mimo.re_mapping_set = set;
    return mimo;
}

static ltecsi_mimo read_fields(const ltecsi_dci_context *context, const ltecsi_dci *dci,
                               bool mbsfn_subframe)
{
    const bool four_ports = context->crs_ports == 4;
    if (!dci->blocks[0].enabled && !(dci_has_two_blocks(dci->format) && dci->blocks[1].enabled)) {
        return reserved;
    }
    switch (dci->format) {
    case LTECSI_DCI_1B:
    case LTECSI_DCI_1D:
        return read_tpmi(context, dci);
    case LTECSI_DCI_2:
        return four_ports ? read_four_ports(dci->precoding_info, has_two_codewords(dci))
                          : read_two_ports(dci->precoding_info, has_two_codewords(dci));
    case LTECSI_DCI_2A:
        return read_open_loop(four_ports ? dci->precoding_info : 0, has_two_codewords(dci));
    case LTECSI_DCI_2B:
        return read_dual_layer(dci);
    case LTECSI_DCI_2C:
    case LTECSI_DCI_2D:
        /* Table 5.3.3.1.5C-6 has the first two rows of -1, but one codeword is sent on both ports.
         */
        return context->semi_open_loop && dci->antenna_ports > 1 ? reserved
                                                                 : read_antenna_ports(dci);
    default:
        return read_implied(context, dci->format, mbsfn_subframe);
    }
}

static uint32_t closed_loop_value(const ltecsi_dci_context *context, const ltecsi_mimo *mimo,
                                  uint32_t n_codewords)
{
    if (mimo->scheme != LTECSI_SCHEME_CLOSED_LOOP) {
        return 0;
    }
    const uint32_t n_pmis =
        context->crs_ports == 2 && n_codewords == 2 ? 2 : one_layer_pmis(context);
    const uint32_t precoder = mimo->reported_pmi ? n_pmis + mimo->second_column : mimo->pmi;
    return (n_codewords == 1) + (mimo->layers - n_codewords) * FOUR_PORT_VALUES + precoder;
}

static uint32_t antenna_ports_value(const ltecsi_mimo *mimo, uint32_t n_codewords)
{
    if (mimo->layers == n_codewords) {
        return 2U * mimo->port_8 + mimo->scrambling_id;
    }
    return n_codewords == 2 ? mimo->layers - 1U : mimo->layers + 2U;
}

static void write_fields(const ltecsi_dci_context *context, const ltecsi_mimo *mimo,
                         ltecsi_dci *dci)
{
    const uint32_t n_codewords = has_two_codewords(dci) ? 2 : 1;
    switch (dci->format) {
    case LTECSI_DCI_1B:
        dci->precoding_info = mimo->reported_pmi ? 0 : mimo->pmi;
        dci->pmi_confirmation = mimo->reported_pmi;
        break;
    case LTECSI_DCI_1D:
        dci->precoding_info = mimo->pmi;
        dci->full_power = !mimo->half_power;
        break;
    case LTECSI_DCI_2:
        dci->precoding_info = (uint8_t)closed_loop_value(context, mimo, n_codewords);
        break;
    case LTECSI_DCI_2A:
        dci->precoding_info = (uint8_t)(mimo->layers - n_codewords);
        break;
    case LTECSI_DCI_2B:
        dci->scrambling_id = mimo->scrambling_id;
        if (n_codewords == 1) {
            dci->blocks[dci->blocks[0].enabled].ndi = mimo->port_8;
        }
        break;
    case LTECSI_DCI_2C:
    case LTECSI_DCI_2D:
        dci->antenna_ports = (uint8_t)antenna_ports_value(mimo, n_codewords);
        dci->re_mapping_set = mimo->re_mapping_set;
        break;
    default:
        break;
    }
}

/* With the reported PMIs, a caller may leave its own copy of the wideband PMI in `pmi`. */
static bool means_the_same(const ltecsi_mimo *read, const ltecsi_mimo *wanted)
{
    return read->layers && read->scheme == wanted->scheme && read->layers == wanted->layers &&
           read->reported_pmi == wanted->reported_pmi &&
           (read->reported_pmi || read->pmi == wanted->pmi) &&
           read->second_column == wanted->second_column && read->half_power == wanted->half_power &&
           read->port_8 == wanted->port_8 && read->scrambling_id == wanted->scrambling_id &&
           read->re_mapping_set == wanted->re_mapping_set;
}

ltecsi_status ltecsi_dci_set_mimo(const ltecsi_dci_context *context, const ltecsi_mimo *mimo,
                                  ltecsi_dci *dci)
{
    if (!mimo || !dci || !SPARE_IS_ZERO(dci) || !dci_is_possible(context, dci->format)) {
        return LTECSI_ERR_ARGUMENT;
    }
    ltecsi_dci written = *dci;
    write_fields(context, mimo, &written);
    const ltecsi_mimo read = read_fields(context, &written, mimo->scheme == LTECSI_SCHEME_DMRS);
    if (!means_the_same(&read, mimo)) {
        return LTECSI_ERR_ARGUMENT;
    }
    *dci = written;
    return LTECSI_OK;
}

ltecsi_status ltecsi_dci_get_mimo(const ltecsi_dci_context *context, const ltecsi_dci *dci,
                                  bool mbsfn_subframe, ltecsi_mimo *mimo)
{
    if (!mimo || !dci || !SPARE_IS_ZERO(dci) || !dci_is_possible(context, dci->format)) {
        return LTECSI_ERR_ARGUMENT;
    }
    const ltecsi_mimo read = read_fields(context, dci, mbsfn_subframe);
    if (!read.layers) {
        return LTECSI_ERR_RESERVED;
    }
    *mimo = read;
    return LTECSI_OK;
}
