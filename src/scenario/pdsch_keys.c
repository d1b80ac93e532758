/* What decides the resource elements and the power of a PDSCH. */
#include "ltecsi/config.h"
#include "scenario/keys.h"
#include "scenario/reader.h"

/* Reads a bit string of one of two lengths as a number, its first bit on top. */
static bool read_bitmap(option_reader *reader, const option *self, const node *value,
                        uint32_t *number, uint32_t *n_bits)
{
    const option as_bits = {self->name, OPTION_BITS, .allowed = self->allowed};
    ltecsi_bits bits;
    if (!reader_read_scalar(reader, &as_bits, value, &bits)) {
        return false;
    }
    if (bits.n_bits != (uint32_t)self->min && bits.n_bits != (uint32_t)self->max) {
        return option_fail(reader, value, NULL, "has %u bits; it takes %s", bits.n_bits,
                           self->allowed);
    }
    *number = 0;
    for (uint32_t i = 0; i < bits.n_bits; i++) {
        *number = *number << 1 | (bits.bytes[i / 8] >> (7 - i % 8) & 1);
    }
    *n_bits = bits.n_bits;
    return true;
}

static bool parse_allocation(option_reader *reader, const option *self, const node *value,
                             void *field)
{
    ltecsi_mbsfn_pattern *pattern = field;
    /* In ASN.1 it is a CHOICE, whose name only repeats the length. */
    const node *one_frame = value->count == 1 ? node_get(value, "oneFrame") : NULL;
    const node *four_frames = value->count == 1 ? node_get(value, "fourFrames") : NULL;
    const node *chosen = one_frame ? one_frame : four_frames;
    uint32_t n_bits = 0;
    bool valid = read_bitmap(reader, self, chosen ? chosen : value, &pattern->allocation, &n_bits);
    pattern->four_frames = n_bits == (uint32_t)self->max;
    return valid;
}

static const option_choice mbsfn_periods[] = {
    {"n1", 1}, {"n2", 2}, {"n4", 4}, {"n8", 8}, {"n16", 16}, {"n32", 32}, {0},
};

static const option mbsfn_options[] = {
    {"radioframeAllocationPeriod", OPTION_INTEGER, FIELD(ltecsi_mbsfn_pattern, period),
     .choices = mbsfn_periods, .unit = "frames", .required = true, .help = "of the pattern"},
    {"radioframeAllocationOffset", OPTION_INTEGER, FIELD(ltecsi_mbsfn_pattern, offset), .min = 0,
     .max = 7, .preset = "0", .help = "its first frame"},
    {"subframeAllocation", OPTION_CUSTOM, SAME_STRUCT, .parse = parse_allocation, .min = 6,
     .max = 24, .allowed = "6 or 24 bits", .required = true,
     .help = "the MBSFN subframes of one frame, or of four"},
};
static const option_table mbsfn_table = {"An MBSFN pattern", OPTIONS(mbsfn_options)};

static const option_choice paging_densities[] = {
    {"fourT", LTECSI_PAGING_4T},
    {"twoT", LTECSI_PAGING_2T},
    {"oneT", LTECSI_PAGING_1T},
    {"halfT", LTECSI_PAGING_HALF_T},
    {"quarterT", LTECSI_PAGING_QUARTER_T},
    {"oneEighthT", LTECSI_PAGING_8TH_T},
    {"oneSixteenthT", LTECSI_PAGING_16TH_T},
    {"oneThirtySecondT", LTECSI_PAGING_32ND_T},
    {0},
};

static const option cell_options[] = {
    {"p-b", OPTION_INTEGER, FIELD(ltecsi_cell_pdsch_config, p_b), .min = 0, .max = 3, .preset = "0",
     .help = "PDSCH power in symbols with CRS: TS 36.213 Table 5.2-1"},
    {"csi-RS-Power", OPTION_INTEGER, FIELD(ltecsi_cell_pdsch_config, csi_rs_power_db), .min = -15,
     .max = 15, .unit = "dB", .preset = "0", .help = "the EPRE of CSI-RS over that of CRS"},
    {"nB", OPTION_ENUM, FIELD(ltecsi_cell_pdsch_config, paging), .choices = paging_densities,
     .absent = "no paging subframes", .help = "a PCell has no CSI-RS in paging subframes"},
    {"mbsfn-SubframeConfigList", OPTION_GROUP, ARRAY(ltecsi_cell_pdsch_config, mbsfn),
     .table = &mbsfn_table, .help = "subframes with CRS only in the control region"},
};
const option_table cell_pdsch_table = {NULL, OPTIONS(cell_options)};

#define SUBFRAME_CONFIG(type)                                                                      \
    {                                                                                              \
        "subframeConfig", OPTION_INTEGER, FIELD(type, subframe_config),                            \
            .min = 0, .max = 154, .required = true,                                                \
            .help = "period and offset: TS 36.211 Table 6.10.5.3-1"                                \
    }

static const option csi_rs_options[] = {
    {"antennaPortsCount", OPTION_INTEGER, FIELD(ltecsi_csi_rs, ports), .choices = csi_rs_ports,
     .required = true, .help = "a resource of more ports takes an item for each of its parts"},
    {"resourceConfig", OPTION_INTEGER, FIELD(ltecsi_csi_rs, resource_config), .min = 0, .max = 31,
     .required = true, .help = "its REs: TS 36.211 Table 6.10.5.2-1"},
    SUBFRAME_CONFIG(ltecsi_csi_rs),
    {"frequencyDensity", OPTION_INTEGER, FIELD(ltecsi_csi_rs, density), .min = 1, .max = 3,
     .prefix = "d", .absent = "1", .help = "with eMIMO-Type: it is in one PRB of so many"},
    {"transmissionComb", OPTION_INTEGER, FIELD(ltecsi_csi_rs, comb), .min = 0, .max = 2,
     .absent = "0", .help = "the first of those PRBs"},
};
static const option_table csi_rs_table = {"A CSI-RS", OPTIONS(csi_rs_options)};

static bool parse_resource_configs(option_reader *reader, const option *self, const node *value,
                                   void *field)
{
    uint32_t number = 0, n_bits;
    if (!read_bitmap(reader, self, value, &number, &n_bits)) {
        return false;
    }
    *(uint16_t *)field = (uint16_t)number;
    return number != 0 || reader_refuse_value(reader, self, value);
}

static const option zero_power_options[] = {
    {"resourceConfigList", OPTION_CUSTOM, FIELD(ltecsi_zero_power_csi_rs, resource_configs),
     .parse = parse_resource_configs, .min = 16, .max = 16, .allowed = "16 bits, not all 0",
     .required = true, .help = "the 4-port configurations that are muted"},
    SUBFRAME_CONFIG(ltecsi_zero_power_csi_rs),
};
static const option_table zero_power_table = {"A zero-power CSI-RS", OPTIONS(zero_power_options)};

#define MAPPING(member) FIELD(ltecsi_re_mapping_set, member)

static const option_choice crs_ports[] = {{"n1", 1}, {"n2", 2}, {"n4", 4}, {0}};
static const option_choice starts[] = {{"n1", 1}, {"n2", 2},       {"n3", 3},
                                       {"n4", 4}, {"assigned", 0}, {0}};

static const option re_mapping_options[] = {
    {"crs-PortsCount", OPTION_INTEGER, MAPPING(crs_ports), .choices = crs_ports,
     .absent = "the serving cell's", .help = "of the transmission point; the next three need it"},
    {"crs-FreqShift", OPTION_INTEGER, MAPPING(crs_freq_shift), .min = 0, .max = 5, .absent = "0",
     .help = "of its CRS"},
    {"pdsch-Start", OPTION_INTEGER, MAPPING(pdsch_start), .choices = starts, .absent = "assigned",
     .help = "the first symbol; 0, or assigned, is the one after the control region"},
    {"mbsfn-SubframeConfigList", OPTION_GROUP, ARRAY(ltecsi_re_mapping_set, mbsfn),
     .table = &mbsfn_table, .help = "its MBSFN subframes"},
    {"csi-RS-ConfigZPId", OPTION_INTEGER, MAPPING(zero_power_id), .min = 1,
     .max = LTECSI_MAX_ZERO_POWER_CSI_RS, .absent = "1",
     .help = "a position in csi-RS-ConfigZP, from 1"},
    {"csi-ProcessId", OPTION_INTEGER, MAPPING(process_id), .min = 1, .max = LTECSI_MAX_PROCESSES,
     .absent = "the first", .help = "the CSI process that measures the point"},
};
static const option_table re_mapping_table = {"A PDSCH RE mapping set",
                                              OPTIONS(re_mapping_options)};

static bool parse_opposite(option_reader *reader, const option *self, const node *value,
                           void *field)
{
    const option as_bool = {self->name, OPTION_BOOL, .field = self->field};
    bool stated = false;
    bool valid = reader_read_scalar(reader, &as_bool, value, &stated);
    *(bool *)field = !stated;
    return valid;
}

static const option_choice p_a_values[] = {
    {"dB-6", LTECSI_P_A_MINUS_6_DB},
    {"dB-4dot77", LTECSI_P_A_MINUS_4_77_DB},
    {"dB-3", LTECSI_P_A_MINUS_3_DB},
    {"dB-1dot77", LTECSI_P_A_MINUS_1_77_DB},
    {"dB0", LTECSI_P_A_0_DB},
    {"dB1", LTECSI_P_A_1_DB},
    {"dB2", LTECSI_P_A_2_DB},
    {"dB3", LTECSI_P_A_3_DB},
    {0},
};

#define PDSCH(member) FIELD(ltecsi_pdsch_config, member)

static const option pdsch_options[] = {
    {"p-a", OPTION_ENUM, PDSCH(p_a), .choices = p_a_values, .preset = "dB0",
     .help = "PDSCH power in symbols without CRS"},
    {"nomPDSCH-RS-EPRE-Offset", OPTION_INTEGER, PDSCH(nominal_offset), .min = -1, .max = 6,
     .preset = "0", .help = "what the UE adds to p-a when it derives a CQI, in steps of 2 dB"},
    {"cif-Presence", OPTION_BOOL, PDSCH(carrier_indicator),
     .help = "DCIs have a carrier indicator"},
    {"soundingRS-UL-ConfigDedicatedAperiodic", OPTION_BOOL, PDSCH(aperiodic_srs),
     .help = "DCIs have an SRS request"},
    {"numberOfConfSPS-Processes", OPTION_INTEGER, PDSCH(sps_processes), .min = 1, .max = 8,
     .absent = "no SPS", .help = "HARQ processes, from 0 on, that grants leave to SPS"},
    {"ul-Configuration", OPTION_CUSTOM, PDSCH(no_uplink), .parse = parse_opposite,
     .allowed = "true or false", .preset = "true", .help = "false for an SCell without an uplink"},
    {"csi-RS-ConfigNZP", OPTION_GROUP, ARRAY(ltecsi_pdsch_config, csi_rs.non_zero_power),
     .table = &csi_rs_table, .help = "TM9 and TM10: where the CSI-RS are"},
    {"csi-RS-ConfigZP", OPTION_GROUP, ARRAY(ltecsi_pdsch_config, csi_rs.zero_power),
     .table = &zero_power_table, .help = "REs that the PDSCH leaves empty"},
    {"csi-RS-EnhancementsTDD", OPTION_BOOL, PDSCH(csi_rs.in_dwpts),
     .help = "the UE knows of CSI-RS in a DwPTS"},
    {"re-MappingQCLConfig", OPTION_GROUP, ARRAY(ltecsi_pdsch_config, re_mapping_sets),
     COUNT(ltecsi_pdsch_config, n_re_mapping_sets), .table = &re_mapping_table,
     .help = "TM10: the REs and transmission points that DCI format 2D chooses from"},
};
const option_table pdsch_table = {"A serving cell's PDSCH", OPTIONS(pdsch_options)};
