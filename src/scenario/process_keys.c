#include "ltecsi/config.h"
#include "scenario/keys.h"
#include "scenario/reader.h"

#define PERIODIC(member) FIELD(ltecsi_periodic_config, member)
#define PROCESS(member) FIELD(ltecsi_process_config, member)
#define PANEL(member) FIELD(ltecsi_panel, member)

static const option_choice submodes[] = {{"submode1", 1}, {"submode2", 2}, {0}};
static const option_choice factors[] = {{"n2", 2}, {"n4", 4}, {0}};

static const option wideband_options[] = {
    {"csi-ReportMode", OPTION_INTEGER, PERIODIC(submode), .choices = submodes, .absent = "1",
     .help = "the submode of mode 1-1 with a dual codebook"},
};
static const option_table wideband_table = {NULL, OPTIONS(wideband_options)};

static const option subband_options[] = {
    {"k", OPTION_INTEGER, PERIODIC(k), .min = 1, .max = 4, .required = true,
     .help = "cycles of the bandwidth parts between wideband reports"},
    {"periodicityFactor", OPTION_INTEGER, PERIODIC(periodicity_factor), .choices = factors,
     .absent = "2", .help = "H', the spacing of first PMIs while the PTI is 0"},
};
static const option_table subband_table = {NULL, OPTIONS(subband_options)};

static const option format_options[] = {
    {"widebandCQI", OPTION_GROUP, SAME_STRUCT, .table = &wideband_table,
     MARK(ltecsi_periodic_config, format, LTECSI_WIDEBAND_CQI), .help = "modes 1-0 and 1-1"},
    {"subbandCQI", OPTION_GROUP, SAME_STRUCT, .table = &subband_table,
     MARK(ltecsi_periodic_config, format, LTECSI_SUBBAND_CQI), .help = "modes 2-0 and 2-1"},
};
static const option_table format_table = {NULL, OPTIONS(format_options), .one_of = true};

#define INDEX(name, member, ...)                                                                   \
    {                                                                                              \
        name, OPTION_OPTIONAL, PERIODIC(member), .min = 0, .max = 1023, __VA_ARGS__                \
    }

static const option periodic_options[] = {
    INDEX("cqi-pmi-ConfigIndex", indices[0].cqi_pmi, .required = true,
          .help = "period and offset of CQI and PMI: TS 36.213 Tables 7.2.2-1A and -1C"),
    INDEX("ri-ConfigIndex", indices[0].ri, .absent = "no RI",
          .help = "period and offset of RI: Table 7.2.2-1B"),
    INDEX("cri-ConfigIndex", indices[0].cri, .absent = "no CRI",
          .help = "period of CRI: Tables 7.2.2-1J and -1K"),
    INDEX("cqi-pmi-ConfigIndex2", indices[1].cqi_pmi, .help = "for the second subframe set"),
    INDEX("ri-ConfigIndex2", indices[1].ri, .help = "for the second subframe set"),
    INDEX("cri-ConfigIndex2", indices[1].cri, .help = "for the second subframe set"),
    {"cqi-FormatIndicatorPeriodic", OPTION_GROUP, SAME_STRUCT, .table = &format_table,
     .absent = "widebandCQI", .help = "the reporting mode"},
    {"periodicityFactorWB", OPTION_INTEGER, PERIODIC(periodicity_factor_wb), .choices = factors,
     .absent = "2",
     .help = "H', the spacing of first PMIs in mode 1-1 of class A or the advanced codebook"},
    /* TS 36.331 has these here, though they hold for more than one process: see ue_keys.c. */
    {"cqi-PUCCH-ResourceIndex", OPTION_INTEGER, NOT_STORED, .min = 0, .max = 1185, .absent = "0",
     .help = "the PUCCH format 2 resource, one for the whole serving cell"},
    {"simultaneousAckNackAndCQI", OPTION_BOOL, NOT_STORED,
     .help = "in the PCell, the same as the UE's key of this name"},
};
static const option_table periodic_table = {"Periodic reports", OPTIONS(periodic_options)};

static const option class_a_options[] = {
    {"codebookConfigN1", OPTION_INTEGER, PANEL(n1), .min = 1, .max = 16, .prefix = "n",
     .required = true, .help = "ports per polarisation in the first dimension"},
    {"codebookConfigN2", OPTION_INTEGER, PANEL(n2), .min = 1, .max = 16, .prefix = "n",
     .required = true, .help = "in the second dimension"},
    {"codebookOverSamplingRateConfig-O1", OPTION_INTEGER, PANEL(o1), .min = 1, .max = 8,
     .prefix = "n", .required = true, .help = "oversampling: TS 36.213 Table 7.2.4-9"},
    {"codebookOverSamplingRateConfig-O2", OPTION_INTEGER, PANEL(o2), .min = 1, .max = 8,
     .prefix = "n", .help = "in the second dimension; not needed when N2 is 1"},
    {"codebookConfig", OPTION_INTEGER, PANEL(config), .min = 1, .max = 4, .required = true,
     .help = "the shape of the beam group"},
};
static const option_table class_a_table = {NULL, OPTIONS(class_a_options)};

static const option class_b_options[] = {
    {"alternativeCodebookEnabledBeamformed", OPTION_BOOL, PROCESS(alternative_codebook_beamformed),
     .help = "the port-selection codebook, with one resource"},
};
static const option_table class_b_table = {NULL, OPTIONS(class_b_options)};

static const option emimo_options[] = {
    {"nonPrecoded", OPTION_GROUP, PROCESS(panel), .table = &class_a_table,
     MARK(ltecsi_process_config, emimo_type, LTECSI_EMIMO_CLASS_A), .help = "class A"},
    {"beamformed", OPTION_GROUP, SAME_STRUCT, .table = &class_b_table,
     MARK(ltecsi_process_config, emimo_type, LTECSI_EMIMO_CLASS_B), .help = "class B"},
};
static const option_table emimo_table = {"Class A and class B", OPTIONS(emimo_options),
                                         .one_of = true};

static const option subframe_set_options[] = {
    BITS("csi-MeasSubframeSet1", ltecsi_subframe_sets, set1,
         .help = "Release 10: the subframes of the first set"),
    BITS("csi-MeasSubframeSet2", ltecsi_subframe_sets, set2,
         .help = "Release 10: those of the second"),
    BITS("csi-MeasSubframeSets", ltecsi_subframe_sets, sets,
         .help = "Release 12: 10 bits, with 1 for the second set"),
};
static const option_table subframe_set_table = {NULL, OPTIONS(subframe_set_options)};

#define TRIGGER(bits, member, request)                                                             \
    {                                                                                              \
        "trigger" bits, OPTION_FLAG, PROCESS(member),                                              \
            .mask = LTECSI_TRIGGER(request), .help = "TM10: the CSI request " bits " triggers it"  \
    }
#define TRIGGERS(narrow, wide)                                                                     \
    TRIGGER("01", narrow, 1), TRIGGER("10", narrow, 2), TRIGGER("11", narrow, 3),                  \
        TRIGGER("001", wide, 1), TRIGGER("010", wide, 2), TRIGGER("011", wide, 3),                 \
        TRIGGER("100", wide, 4), TRIGGER("101", wide, 5), TRIGGER("110", wide, 6),                 \
        TRIGGER("111", wide, 7)

static const option second_set_options[] = {
    TRIGGERS(second_set_triggers, second_set_triggers_3bit),
};
static const option_table second_set_table = {"Triggers of the second subframe set",
                                              OPTIONS(second_set_options)};

const option_choice csi_rs_ports[] = {{"an1", 1}, {"an2", 2}, {"an4", 4}, {"an8", 8}, {0}};
static const option_choice aperiodic_modes[] = {
    {"rm10", LTECSI_APERIODIC_RM10},
    {"rm11", LTECSI_APERIODIC_RM11},
    {"rm12", LTECSI_APERIODIC_RM12},
    {"rm20", LTECSI_APERIODIC_RM20},
    {"rm22", LTECSI_APERIODIC_RM22},
    {"rm30", LTECSI_APERIODIC_RM30},
    {"rm31", LTECSI_APERIODIC_RM31},
    {"rm32", LTECSI_APERIODIC_RM32},
    {0},
};

static const option_choice cdm_types[] = {
    {"cdm2", LTECSI_CDM_2}, {"cdm4", LTECSI_CDM_4}, {"cdm8", LTECSI_CDM_8}, {0}};

#define RESTRICTION(suffix, member, text)                                                          \
    BITS("codebookSubsetRestriction" suffix, ltecsi_process_config, member, .help = (text))

#define HYBRID(member) FIELD(ltecsi_hybrid_config, member)

static const option second_type_options[] = {
    {"csi-RS-Ports", OPTION_INTEGER, HYBRID(csi_rs_ports), .choices = csi_rs_ports,
     .required = true, .help = "of its one resource"},
    {"alternativeCodebookEnabledBeamformed", OPTION_BOOL, HYBRID(alternative_codebook_beamformed),
     .help = "the port-selection codebook"},
    BITS("codebookSubsetRestriction", ltecsi_hybrid_config, restriction,
         .help = "without that codebook"),
    BITS("codebookSubsetRestriction3", ltecsi_hybrid_config, restriction3, .help = "with it"),
    BITS("codebookSubsetRestriction-Set2", ltecsi_hybrid_config, restriction_set2,
         .help = "TM10: for the second subframe set"),
    BITS("codebookSubsetRestriction3-Set2", ltecsi_hybrid_config, restriction3_set2,
         .help = "TM10: for the second subframe set"),
};
static const option_table second_type_table = {NULL, OPTIONS(second_type_options)};

bool parse_number_set(option_reader *reader, const option *self, const node *value, void *field)
{
    uint8_t number;
    const option as_number = {self->name, OPTION_INTEGER, .field = {0, sizeof number},
                              .min = self->min, .max = self->max};
    const bool is_list = value->kind == NODE_LIST;
    for (uint32_t i = 0; i < (is_list ? value->count : 1); i++) {
        if (!reader_read_scalar(reader, &as_number, is_list ? &value->items[i] : value, &number)) {
            return false;
        }
        *(uint32_t *)field |= 1U << number;
    }
    return true;
}

static const option hybrid_options[] = {
    {"eMIMO-Type2", OPTION_GROUP, SAME_STRUCT, .table = &second_type_table, .required = true,
     .help = "the beamformed CSI-RS that CQI, PMI and RI are about"},
    {"periodicityOffsetIndex", OPTION_OPTIONAL, HYBRID(periodicity_offset[0]), .min = 0,
     .max = 1023, .absent = "no periodic first PMI", .help = "class A: TS 36.213 Table 7.2.2-1L"},
    {"periodicityOffsetIndex2", OPTION_OPTIONAL, HYBRID(periodicity_offset[1]), .min = 0,
     .max = 1023, .help = "for the second subframe set"},
    {"firstTypeRequests", OPTION_CUSTOM, HYBRID(first_type_requests), .parse = parse_number_set,
     .min = 1, .max = 31, .allowed = "a list of CSI request values",
     .help = "these ask for eMIMO-Type, and the others for eMIMO-Type2"},
};
static const option_table hybrid_table = {"Hybrid CSI", OPTIONS(hybrid_options)};

#define ACTIVATION(member) FIELD(ltecsi_activation_config, member)

static const option_choice csi_rs_modes[] = {{"semiPersistent", LTECSI_CSI_RS_MULTI_SHOT},
                                             {"multiShot", LTECSI_CSI_RS_MULTI_SHOT},
                                             {"aperiodic", LTECSI_CSI_RS_APERIODIC},
                                             {0}};

static const option activation_options[] = {
    {"csi-RS-NZP-mode", OPTION_ENUM, ACTIVATION(mode), .choices = csi_rs_modes, .required = true,
     .help = "the first two are the same: TS 36.331's name and TS 36.213's"},
    {"activatedResources", OPTION_INTEGER, ACTIVATION(n_active), .min = 1,
     .max = LTECSI_MAX_ACTIVE_RESOURCES, .required = true,
     .help = "how many are activated at a time"},
    {"active", OPTION_CUSTOM, ACTIVATION(active), .parse = parse_number_set, .min = 0,
     .max = LTECSI_MAX_RESOURCES - 1, .allowed = "a list of resources, from 0",
     .absent = "none, if they need a command", .help = "those activated from the start"},
};
static const option_table activation_table = {"Aperiodic and multi-shot CSI-RS",
                                              OPTIONS(activation_options)};

static const option process_options[] = {
    {"cqi-ReportPeriodic", OPTION_GROUP, PROCESS(periodic), .table = &periodic_table,
     .help = "reports on the PUCCH"},
    {"cqi-ReportModeAperiodic", OPTION_ENUM, PROCESS(aperiodic_mode), .choices = aperiodic_modes,
     .help = "reports on the PUSCH"},
    {"pmi-RI-Report", OPTION_BOOL, PROCESS(pmi_ri_report), .help = "TM8-10: report PMI and RI"},
    {"csi-RS-Ports", OPTION_INTEGER, ARRAY(ltecsi_process_config, csi_rs_ports),
     .choices = csi_rs_ports,
     .help = "TM9 and TM10: ports of the CSI-RS resource, or of each in class B; none in class A"},
    {"alternativeCodebookEnabledFor4TX", OPTION_BOOL, PROCESS(alternative_codebook_4tx),
     .help = "the Release 12 codebook for 4 ports"},
    {"eMIMO-Type", OPTION_GROUP, SAME_STRUCT, .table = &emimo_table, .help = "FD-MIMO"},
    {"eMIMO-Hybrid", OPTION_GROUP, PROCESS(hybrid), .table = &hybrid_table,
     .help = "eMIMO-Type reports only a first PMI or a CRI, and a second CSI-RS the rest"},
    {"csi-RS-NZP-Activation", OPTION_GROUP, PROCESS(activation), .table = &activation_table,
     .help = "class B: the MAC activates some of the resources"},
    {"resourceRequests", OPTION_CUSTOM, ARRAY(ltecsi_process_config, resource_requests),
     .parse = parse_number_set, .min = 1, .max = 31, .allowed = "a list of CSI request values",
     .help = "for each activated aperiodic resource, the requests that ask for it; if some process "
             "has several, the only triggers of the UE"},
    {"secondSetRequests", OPTION_CUSTOM, PROCESS(second_set_requests), .parse = parse_number_set,
     .min = 1, .max = 31, .allowed = "a list of CSI request values",
     .help = "with Release 12 sets, those of resourceRequests that ask for the second"},
    {"advancedCodebookEnabled", OPTION_BOOL, PROCESS(advanced_codebook),
     .help = "two beams for each layer at ranks 1 and 2"},
    {"semiOpenLoop", OPTION_BOOL, PROCESS(semi_open_loop),
     .help = "no second PMI: up to two layers, with diversity between the polarisations"},
    {"cdmType", OPTION_ENUM, PROCESS(cdm_type), .choices = cdm_types, .absent = "cdm2",
     .help = "class A with more than 8 ports: the spreading of each port"},
    {"codebookSubsetRestriction", OPTION_BITS, ARRAY(ltecsi_process_config, restriction), .min = 1,
     .absent = "all allowed", .help = "the last bit is a0; one string for each CSI-RS resource"},
    RESTRICTION("1", restriction1, "class A: beams and ranks"),
    RESTRICTION("2", restriction2, "class A: i2"),
    RESTRICTION("3", restriction3, "class B with the alternative codebook"),
    RESTRICTION("4", restriction4,
                "class A with the advanced codebook: groups of beams, and ranks"),
    {"codebookSubsetRestriction-Set2", OPTION_BITS, ARRAY(ltecsi_process_config, restriction_set2),
     .min = 1, .absent = "as the first set", .help = "TM10: for the second subframe set"},
    RESTRICTION("1-Set2", restriction1_set2, "TM10: for the second subframe set"),
    RESTRICTION("2-Set2", restriction2_set2, "TM10: for the second subframe set"),
    RESTRICTION("3-Set2", restriction3_set2, "TM10: for the second subframe set"),
    RESTRICTION("4-Set2", restriction4_set2, "TM10: for the second subframe set"),
    {"p-C", OPTION_INTEGER, PROCESS(p_c[0]), .min = -8, .max = 15, .unit = "dB", .absent = "0",
     .help = "the PDSCH power over the CSI-RS that the UE assumes"},
    {"p-C-Set2", OPTION_INTEGER, PROCESS(p_c[1]), .min = -8, .max = 15, .unit = "dB", .absent = "0",
     .help = "TM10: for the second subframe set"},
    {"ri-Ref-CSI-ProcessId", OPTION_INTEGER, PROCESS(ri_reference_id), .min = 1,
     .max = LTECSI_MAX_PROCESSES, .help = "TM10: the process whose RI this one follows"},
    {"csi-SubframePatternConfig", OPTION_GROUP, PROCESS(subframe_sets),
     .table = &subframe_set_table, .help = "two subframe sets, each with its own CSI"},
    TRIGGERS(triggers, triggers_3bit),
    {"cqi-ReportAperiodicProc2", OPTION_GROUP, SAME_STRUCT, .table = &second_set_table,
     .help = "TM10 with Release 12 sets: the requests that trigger the second set"},
};
const option_table process_table = {"A CSI process", OPTIONS(process_options)};
