/*
 * The lengths of reports against TS 36.213 Table 7.2.2-3 and the tables of TS 36.212 5.2.2.6.
 * The library derives its widths from the sizes of the codebooks; here they stand as printed.
 */
#include "csi/format_fixture.h"
#include "support/suite.h"

enum {
    NA = -1
};

/* The codebooks as the tables tell them apart. */
typedef enum column {
    NO_PMI,
    PORTS_2,
    PORTS_4,
    PORTS_4_DUAL,
    PORTS_8,
    CLASS_A_1,
    CLASS_A_234,
    SELECTION_2,
    SELECTION_4,
    SELECTION_8,
    COLUMNS
} column;

typedef int by_rank[LTECSI_MAX_RANK];

/* Table 7.2.2-3, without the L bits of types 1 and 1a. A row that is left out does not exist. */
static const by_rank type_1a[COLUMNS] = {
    [PORTS_8] = {8, 9, 9, 9, 7, 7, 7, 7},
    [CLASS_A_234] = {8, 9, 9, 9, 7, 7, 7, 7},
    [CLASS_A_1] = {6, 9, 8, 8, 7, 7, 7, 7},
    [PORTS_4_DUAL] = {8, 9, 9, 9},
};
static const by_rank type_2[COLUMNS] = {
    [PORTS_2] = {6, 8},
    [SELECTION_2] = {6, 8},
    [PORTS_4] = {8, 11, 11, 11},   /* note 5, and TS 36.212 Table 5.2.3.3.1-2A in class B */
    [SELECTION_4] = {7, 10, 9, 8}, /* note 6 */
    [SELECTION_8] = {8, 11, 11, 10, 7, 7, 7, 7},
};
/* On 4 ports it is never sent above rank 2. */
static const by_rank type_2a[COLUMNS] = {
    [PORTS_8] = {4, 4, 2, 2, 2, 2, 2, 0},
    [PORTS_4_DUAL] = {4, 4, 0, 0},
};
static const by_rank type_2b[COLUMNS] = {
    [PORTS_8] = {8, 11, 11, 10, 7, 7, 7, 7},
    [CLASS_A_234] = {8, 11, 11, 10, 7, 7, 7, 7},
    [CLASS_A_1] = {6, 9, 8, 8, 7, 7, 7, 7},
    [PORTS_4_DUAL] = {8, 11, 11, 11},
};
static const by_rank type_2c[COLUMNS] = {
    [PORTS_8] = {8, 11, 11, 11, 9, 9, 9, 7},
    [PORTS_4_DUAL] = {8, 11, 11, 11},
};

/* The PMI rows of TS 36.212 Tables 5.2.2.6.1-1H to -1J-3, which the other modes repeat. */
static const by_rank pusch_i1[COLUMNS] = {
    [PORTS_8] = {4, 4, 2, 2, 2, 2, 2, 0},
    [PORTS_4_DUAL] = {4, 4, 0, 0},
};
static const by_rank pusch_i2[COLUMNS] = {
    [PORTS_2] = {2, 1},
    [PORTS_4] = {4, 4, 4, 4},
    [PORTS_4_DUAL] = {4, 4, 4, 4},
    [PORTS_8] = {4, 4, 4, 3, 0, 0, 0, 0},
    [CLASS_A_1] = {2, 2, 1, 1, 0, 0, 0, 0},
    [CLASS_A_234] = {4, 4, 4, 3, 0, 0, 0, 0},
    [SELECTION_2] = {2, 1},
    [SELECTION_4] = {3, 3, 2, 1},
    [SELECTION_8] = {4, 4, 4, 3, 0, 0, 0, 0},
};

/* By PRBs: N of modes 1-2 and 3-x, L of modes 2-x, and L of types 1 and 1a. Then the first two on
 * a short PUSCH, from TS 36.213 Tables 7.2.1-3A and -5A. */
static const struct {
    int n, positions, label, short_n, short_positions;
} carriers[LTECSI_MAX_PRBS + 1] = {
    [15] = {4, 6, 1, 2, 1},   [25] = {7, 9, 2, 3, 2},    [50] = {9, 13, 2, 5, 4},
    [75] = {10, 15, 2, 7, 6}, [100] = {13, 18, 2, 9, 7},
};

static column column_of(const process_profile *process, const ltecsi_codebook *codebook)
{
    if (process->feedback != FEEDBACK_PMI_RI && process->feedback != FEEDBACK_PMI_ONLY) {
        return NO_PMI;
    }
    switch (codebook->kind) {
    case LTECSI_CODEBOOK_2TX:
        return PORTS_2;
    case LTECSI_CODEBOOK_4TX:
        return PORTS_4;
    case LTECSI_CODEBOOK_4TX_DUAL:
        return PORTS_4_DUAL;
    case LTECSI_CODEBOOK_8TX:
        return PORTS_8;
    case LTECSI_CODEBOOK_CLASS_A:
        return codebook->panel.config == 1 ? CLASS_A_1 : CLASS_A_234;
    default:
        return codebook->ports == 2   ? SELECTION_2
               : codebook->ports == 4 ? SELECTION_4
                                      : SELECTION_8;
    }
}

static int log2_up(double x)
{
    int bits = 0;
    while ((1 << bits) < x) {
        bits++;
    }
    return bits;
}

static int max_of(int a, int b)
{
    return a > b ? a : b;
}

/* TS 36.212 Table 5.2.3.3.1-4. */
static int class_a_i11_bits(ltecsi_panel p, int rank)
{
    const double o1 = p.o1;
    const double s1[3][4] = {{1, 2, 2, 2}, {1, o1 / 2, o1, o1}, {1, o1 / 4, o1 / 4, o1 / 4}};
    const int ranks = rank <= 2 ? 0 : rank <= 4 ? 1 : 2;
    const int factor = ranks == 1 ? 2 + (9 - p.n2) / 8 : 1;
    return log2_up(p.n1 * o1 / s1[ranks][p.config - 1] * factor);
}

/* There is no i1,2 when N2 is 1. */
static int class_a_i12_bits(ltecsi_panel p, int rank)
{
    const double o2 = p.o2;
    const double s2[3][4] = {
        {1, 2, 2, 2}, {1, o2 / 2, o2 / 2, o2 / 4}, {1, o2 / 4, o2 / 4, o2 / 4}};
    const int ranks = rank <= 2 ? 0 : rank <= 4 ? 1 : 2;
    return p.n2 == 1 ? 0 : log2_up(p.n2 * o2 / s2[ranks][p.config - 1]);
}

static int class_a_i1_bits(ltecsi_panel p, int rank)
{
    return class_a_i11_bits(p, rank) + class_a_i12_bits(p, rank);
}

/* Tables 5.2.3.3.1-4A to -4C at ranks 1 and 2: both beams, on a grid that is oversampled by 4. */
static int two_beam_i1_bits(const ltecsi_codebook *codebook)
{
    if (codebook->ports == 4) {
        return 3;
    }
    const int n2 = codebook->kind == LTECSI_CODEBOOK_CLASS_A ? codebook->panel.n2 : 1;
    const int n1 = codebook->ports / 2 / n2;
    const int longer = n1 >= n2 ? n1 : n2;
    const int most = n2 == 1 ? 8 : 4;
    return log2_up(4 * n1) + log2_up(longer < most ? longer : most) +
           (n2 == 1 ? 0 : log2_up(4 * n2) + 1);
}

static int i1_bits(column c, const ltecsi_codebook *codebook, int rank)
{
    if (codebook->advanced && rank <= 2) {
        return two_beam_i1_bits(codebook);
    }
    return c == CLASS_A_1 || c == CLASS_A_234 ? class_a_i1_bits(codebook->panel, rank)
                                              : pusch_i1[c][rank - 1];
}

/* Tables 5.2.3.3.1-2A-3 to -2A-6. */
static int advanced_bits(column c, const ltecsi_codebook *codebook, ltecsi_report_type type,
                         int rank)
{
    if (type != LTECSI_TYPE_2B) {
        return type == LTECSI_TYPE_2A ? i1_bits(c, codebook, rank) : 0;
    }
    return rank == 1 ? 4 + 6 : 7 + (rank == 2 ? 4 : pusch_i2[c][rank - 1]);
}

/* Tables 5.2.3.3.1-1A and -2B-1, and 5.2.3.3.2-2D, -2E, -3A-2, -3B-3 and -3C-1. */
static int semi_open_loop_bits(column c, const ltecsi_codebook *codebook, ltecsi_report_type type,
                               int rank, int label)
{
    const int cqis = rank > 1 ? 7 : 4;
    switch (type) {
    case LTECSI_TYPE_1:
    case LTECSI_TYPE_1A:
        return cqis + label;
    case LTECSI_TYPE_2:
    case LTECSI_TYPE_2B:
        return cqis;
    case LTECSI_TYPE_2C:
        return cqis + (c == PORTS_8 ? 3 : 2);
    default:
        return type == LTECSI_TYPE_2A ? i1_bits(c, codebook, rank) : 0;
    }
}

static int printed(const by_rank table[COLUMNS], column c, int rank)
{
    return table[c][0] == 0 ? NA : table[c][rank - 1];
}

static int periodic_cqi_bits(const process_profile *process, const ltecsi_codebook *codebook,
                             ltecsi_report_type type, int rank)
{
    const column c = column_of(process, codebook);
    const int label = carriers[process->serving->cell->n_prbs].label;
    const bool two_cqis = rank > 1 && process->serving->transmission_mode != 3;
    if (codebook->advanced) {
        return advanced_bits(c, codebook, type, rank);
    }
    if (codebook->semi_open_loop) {
        return semi_open_loop_bits(c, codebook, type, rank, label);
    }
    switch (type) {
    case LTECSI_TYPE_1:
        return (two_cqis ? 7 : 4) + label;
    case LTECSI_TYPE_1A:
        return printed(type_1a, c, rank) + label;
    case LTECSI_TYPE_2:
        return printed(type_2, c, rank);
    case LTECSI_TYPE_2A:
        return c == CLASS_A_1 || c == CLASS_A_234 ? class_a_i1_bits(codebook->panel, rank)
                                                  : printed(type_2a, c, rank);
    case LTECSI_TYPE_2B:
        return printed(type_2b, c, rank);
    case LTECSI_TYPE_2C:
        return printed(type_2c, c, rank);
    case LTECSI_TYPE_4:
        return c != NO_PMI ? NA : two_cqis ? 7 : 4;
    default:
        return 0;
    }
}

static int aperiodic_cqi_bits(const process_profile *process, const ltecsi_codebook *codebook,
                              ltecsi_report_type mode, int rank)
{
    const column c = column_of(process, codebook);
    const ue_profile *ue = process->serving->ue;
    if (ue->ce_mode != LTECSI_CE_OFF) { /* TS 36.213 Table 7.2.1-6 */
        return 4 + 2 + (__builtin_popcount(ue->narrowbands) == 4 ? 2 : 1);
    }
    if (process->kind == LTECSI_SOURCE_HYBRID) {
        return c == NO_PMI ? 0 : i1_bits(c, codebook, rank);
    }
    const bool is_short = process->kind == LTECSI_SOURCE_SHORT_TTI;
    const int prbs = process->serving->cell->n_prbs;
    const int n = is_short ? carriers[prbs].short_n : carriers[prbs].n;
    const int l = is_short ? carriers[prbs].short_positions : carriers[prbs].positions;
    const int cqis = rank > 1 && process->serving->transmission_mode != 3 && !is_short ? 2 : 1;
    const bool two_beams = codebook->advanced && rank <= 2;
    const int i1 = i1_bits(c, codebook, rank) + (two_beams ? 2 : 0); /* with the RPI */
    const int closed_loop_i2 = two_beams ? 6 * rank : pusch_i2[c][rank - 1];
    const int i2 = codebook->semi_open_loop ? 0 : closed_loop_i2;
    const int lengths[] = {
        [LTECSI_MODE_1_0] = 4 * cqis,
        [LTECSI_MODE_1_1] = 4 * cqis + i1 + i2,
        [LTECSI_MODE_1_2] = 4 * cqis + i1 + i2 * n,
        [LTECSI_MODE_2_0] = (4 + 2) * cqis + l,
        [LTECSI_MODE_2_2] = (4 + 2) * cqis + l + i1 + 2 * i2,
        [LTECSI_MODE_3_0] = (4 + 2 * n) * cqis,
        [LTECSI_MODE_3_1] = (4 + 2 * n) * cqis + i1 + i2,
        [LTECSI_MODE_3_2] = (4 + 2 * n) * cqis + i1 + i2 * n,
    };
    return lengths[mode];
}

/* Table 7.2.2-3 for 2-, 4- and 8-layer spatial multiplexing, without the k bits of a CRI. */
static const int ri_types[][3] = {
    [LTECSI_TYPE_3] = {1, 2, 3},  [LTECSI_TYPE_5] = {4, 5, 5},  [LTECSI_TYPE_6] = {2, 3, 4},
    [LTECSI_TYPE_7] = {1, 2, 3},  [LTECSI_TYPE_8] = {4, 5, 5},  [LTECSI_TYPE_9] = {2, 3, 4},
    [LTECSI_TYPE_10] = {0, 0, 0}, [LTECSI_TYPE_11] = {3, 4, 5},
};

/* Table 5.2.3.3.1-4D, with each field at the wider of ranks 1 and 3. */
static int wider_i1_bits(ltecsi_panel panel)
{
    return max_of(class_a_i11_bits(panel, 1), class_a_i11_bits(panel, 3)) +
           max_of(class_a_i12_bits(panel, 1), class_a_i12_bits(panel, 3));
}

static int ri_bits(const process_profile *process, const ltecsi_codebook *codebook,
                   ltecsi_report_type type)
{
    static const int k[LTECSI_MAX_RESOURCES + 1] = {NA, 0, 1, 2, 2, 3, 3, 3, 3};
    const bool periodic_cri = type >= LTECSI_TYPE_7 && type <= LTECSI_TYPE_10;
    const int n_cris = process->csi_rs_mode == LTECSI_CSI_RS_PERIODIC     ? process->n_resources
                       : process->csi_rs_mode == LTECSI_CSI_RS_MULTI_SHOT ? process->n_active
                                                                          : 1;
    const bool with_cri = periodic_cri || (type >= LTECSI_MODE_1_0 && n_cris > 1);
    if (process->kind == LTECSI_SOURCE_HYBRID && process->feedback == FEEDBACK_PMI_RI) {
        return 1 + (type == LTECSI_TYPE_5 ? wider_i1_bits(codebook->panel) : 0);
    }
    const int layers =
        with_cri || process->ri_layers < codebook->ports ? process->ri_layers : codebook->ports;
    const int row = layers <= 2 ? 0 : layers == 4 ? 1 : 2;
    if (type >= LTECSI_MODE_1_0) {
        const bool has_ri =
            process->feedback != FEEDBACK_CQI_ONLY && process->feedback != FEEDBACK_PMI_ONLY;
        return k[n_cris] + (has_ri ? ri_types[LTECSI_TYPE_3][row] : 0);
    }
    return (with_cri ? k[n_cris] : 0) + ri_types[type][row];
}

static uint64_t types_seen;

static void check_lengths(const process_profile *process, const csi_format *format, uint64_t seed)
{
    (void)seed;
    for (uint32_t cri = 0; cri < process->n_resources; cri++) {
        const ltecsi_codebook *codebook = &process->resources[cri].codebook;
        ltecsi_report_type types[FIXTURE_MAX_TYPES];
        for (size_t n = fixture_types(process, cri, types); n-- > 0;) {
            const ltecsi_report_type type = types[n];
            types_seen |= 1ULL << type;
            for (int rank = 1; rank <= process->resources[cri].max_rank; rank++) {
                const int ri = ri_bits(process, codebook, type);
                const int cqi = type >= LTECSI_MODE_1_0
                                    ? aperiodic_cqi_bits(process, codebook, type, rank)
                                    : periodic_cqi_bits(process, codebook, type, rank);
                if ((int)format_ri_bits(format, type, cri) != ri ||
                    (int)format_cqi_bits(format, type, cri, rank) != cqi) {
                    ck_abort_msg("%s, codebook %d, rank %d: %u + %u bits, not %d + %d",
                                 ltecsi_report_type_name(type), codebook->kind, rank,
                                 format_ri_bits(format, type, cri),
                                 format_cqi_bits(format, type, cri, rank), ri, cqi);
                }
            }
        }
    }
}

START_TEST(random_configurations_have_the_printed_lengths)
{
    fixture_visit_random(1, 2000, check_lengths);
    ck_assert_uint_eq(types_seen, FIXTURE_ALL_TYPES);
}
END_TEST

START_TEST(every_class_a_panel_has_the_printed_lengths)
{
    /* TS 36.213 Table 7.2.4-9, up to 16 ports. */
    static const ltecsi_panel panels[] = {
        {2, 2, 4, 4, 0}, {2, 2, 8, 8, 0}, {2, 3, 8, 4, 0}, {2, 3, 8, 8, 0},
        {3, 2, 8, 4, 0}, {3, 2, 4, 4, 0}, {2, 4, 8, 4, 0}, {2, 4, 8, 8, 0},
        {4, 2, 8, 4, 0}, {4, 2, 4, 4, 0}, {8, 1, 4, 0, 0}, {8, 1, 8, 0, 0},
    };
    for (size_t n = 0; n < COUNT_OF(panels); n++) {
        format_setup setup = {100, 2, 9, 8, {.pmi_ri_report = true, .panel = panels[n]}};
        setup.process.emimo_type = LTECSI_EMIMO_CLASS_A;
        setup.process.panel.config = (uint8_t)_i;
        setup.process.aperiodic_mode = LTECSI_APERIODIC_RM32;
        setup.process.periodic.format = LTECSI_SUBBAND_CQI;
        if (panels[n].n2 == 1 && (_i == 2 || _i == 3)) {
            continue; /* 7.2.4 rules these out */
        }
        format_fixture f;
        fixture_open(&f, &setup);
        check_lengths(f.process, f.format, 0);
        fixture_close(&f);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, random_configurations_have_the_printed_lengths);
    tcase_add_loop_test(tests, every_class_a_panel_has_the_printed_lengths, 1, 5);
}
