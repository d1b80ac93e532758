/* Random legal CSI processes. */
#include <string.h>

#include "spec/frame.h"
#include "support/random_generator.h"

/* Absent, or with three bits in four set, among them a0 and one more that rank 1 needs. */
static ltecsi_bits restriction(generator *g, uint32_t n_bits, uint32_t needed)
{
    ltecsi_bits bits = {0};
    if (one_in(g, 2)) {
        uint8_t *bytes = new_bits(g, n_bits, &bits);
        for (uint32_t a = 0; a < n_bits; a++) {
            if (a == 0 || a == needed || !one_in(g, 4)) {
                set_bit(bytes, n_bits - 1 - a);
            }
        }
    }
    return bits;
}

/* TS 36.213 Table 7.2-1b. */
static ltecsi_bits resource_restriction(generator *g, uint32_t ports, bool alternative_4tx)
{
    const uint32_t mode = g->serving->transmission_mode;
    if (mode == 3) {
        return restriction(g, ports, 0);
    }
    if (mode == 5 || mode == 6) {
        return restriction(g, ports * ports, 0);
    }
    if (ports == 4 && alternative_4tx) {
        return restriction(g, mode == 8 ? 64 : 96, 32);
    }
    if (ports == 4) {
        return restriction(g, mode == 8 ? 32 : 64, 0);
    }
    return ports == 2 ? restriction(g, 6, 0) : restriction(g, 109, 53);
}

static uint32_t ports_of(const generator *g, const ltecsi_process_config *process, uint32_t cri)
{
    if (process->emimo_type == LTECSI_EMIMO_CLASS_A) {
        return 2U * process->panel.n1 * process->panel.n2;
    }
    return g->serving->transmission_mode < 9 ? g->cell->crs_ports : process->csi_rs_ports[cri];
}

static bool reports_pmi(const generator *g, const ltecsi_process_config *process)
{
    const uint32_t mode = g->serving->transmission_mode;
    return (mode >= 4 && mode <= 6) || (process->pmi_ri_report && ports_of(g, process, 0) > 1);
}

static bool reports_ri(const generator *g, const ltecsi_process_config *process)
{
    const uint32_t mode = g->serving->transmission_mode;
    return mode == 3 || mode == 4 ||
           (ports_of(g, process, 0) > 1 &&
            (process->pmi_ri_report || process->emimo_type == LTECSI_EMIMO_CLASS_B));
}

static uint32_t beams_of(const ltecsi_panel *panel)
{
    return panel->n1 * panel->o1 * panel->n2 * (panel->n2 == 1 ? 1 : panel->o2);
}

/* TS 36.213 7.2: a bit for each beam, or a pair for each group; both sets have the same kind. */
static void restrict_two_beams(generator *g, ltecsi_process_config *process, bool second_set)
{
    const uint32_t beams = beams_of(&process->panel);
    const uint32_t pair_bits = 2U * process->panel.n1 * process->panel.n2;
    if (second_set ? process->restriction4.n_bits == 0 : one_in(g, 2)) {
        *(second_set ? &process->restriction1_set2 : &process->restriction1) =
            restriction(g, beams + 8, beams);
        return;
    }
    ltecsi_bits *groups = second_set ? &process->restriction4_set2 : &process->restriction4;
    *groups = restriction(g, pair_bits + 8, pair_bits);
    if (groups->n_bits != 0) {
        set_bit(g->config->bytes + (groups->bytes - g->config->bytes), groups->n_bits - 2);
    }
}

/* TS 36.213 Tables 7.2-1b and 7.2-1d to -1f. */
void random_add_restrictions(generator *g, ltecsi_process_config *process, bool second_set)
{
    const uint32_t ports = ports_of(g, process, 0);
    const ltecsi_panel *panel = &process->panel;
    if (!reports_pmi(g, process) && !reports_ri(g, process)) {
        return;
    }
    if (process->emimo_type == LTECSI_EMIMO_CLASS_A && process->advanced_codebook) {
        restrict_two_beams(g, process, second_set);
    } else if (process->emimo_type == LTECSI_EMIMO_CLASS_A) {
        const uint32_t beams = beams_of(panel);
        *(second_set ? &process->restriction1_set2 : &process->restriction1) =
            restriction(g, beams + 8, beams);
        *(second_set ? &process->restriction2_set2 : &process->restriction2) =
            restriction(g, panel->config == 1 ? 12 : 56, 0);
    } else if (process->alternative_codebook_beamformed) {
        static const uint8_t lengths[] = {[2] = 6, [4] = 22, [8] = 60};
        *(second_set ? &process->restriction3_set2 : &process->restriction3) =
            restriction(g, lengths[ports], 0);
    } else {
        ltecsi_bits *bitmaps = second_set ? process->restriction_set2 : process->restriction;
        for (uint32_t cri = 0; cri < LTECSI_MAX_RESOURCES; cri++) {
            if (cri == 0 || process->csi_rs_ports[cri] != 0) {
                bitmaps[cri] = resource_restriction(g, ports_of(g, process, cri),
                                                    process->alternative_codebook_4tx);
            }
        }
    }
}

/* TS 36.213 Table 7.2.4-9, with some of those above 16 ports. */
void random_add_class_a(generator *g, ltecsi_process_config *process)
{
    static const ltecsi_panel panels[] = {
        {2, 2, 4, 4, 0}, {2, 2, 8, 8, 0}, {2, 3, 8, 4, 0},  {2, 3, 8, 8, 0},
        {3, 2, 8, 4, 0}, {3, 2, 4, 4, 0}, {2, 4, 8, 4, 0},  {2, 4, 8, 8, 0},
        {4, 2, 8, 4, 0}, {4, 2, 4, 4, 0}, {8, 1, 4, 0, 0},  {8, 1, 8, 0, 0},
        {5, 2, 4, 4, 0}, {3, 4, 8, 4, 0}, {14, 1, 4, 0, 0}, {8, 2, 4, 4, 0},
    };
    process->emimo_type = LTECSI_EMIMO_CLASS_A;
    process->pmi_ri_report = true;
    process->panel = panels[below(g, COUNT_OF(panels))];
    process->panel.config = process->panel.n2 == 1 ? PICK(g, 1, 4) : PICK(g, 1, 2, 3, 4);
    const uint32_t ports = ports_of(g, process, 0);
    process->cdm_type = below(g, ports == 24 || ports == 32 ? 3 : 1 + (ports > 8));
}

static void add_class_b(generator *g, ltecsi_process_config *process)
{
    const uint32_t count = one_in(g, 3) ? 1 : 2 + below(g, LTECSI_MAX_RESOURCES - 1);
    const uint8_t ports = one_in(g, 10) ? 1 : PICK(g, 2, 4, 8);
    const bool mixed = ports > 1 && one_in(g, 3);
    process->emimo_type = LTECSI_EMIMO_CLASS_B;
    for (uint32_t cri = 0; cri < count; cri++) {
        process->csi_rs_ports[cri] = mixed ? PICK(g, 2, 4, 8) : ports;
    }
    process->alternative_codebook_beamformed = count == 1 && ports > 1 && !one_in(g, 3);
}

static void add_release_14_antennas(generator *g, ltecsi_process_config *process)
{
    const uint32_t choice = below(g, 6);
    process->pmi_ri_report = g->semi_open_loop || choice < 2 || !one_in(g, 6);
    if (choice == 0) {
        random_add_class_a(g, process);
    } else if (choice == 1) {
        process->csi_rs_ports[0] = PICK(g, 4, 8);
    } else {
        do {
            memset(process->csi_rs_ports, 0, sizeof process->csi_rs_ports);
            add_class_b(g, process);
        } while (g->semi_open_loop && process->csi_rs_ports[0] == 1);
        process->alternative_codebook_beamformed &= !g->semi_open_loop && one_in(g, 2);
    }
    process->semi_open_loop = g->semi_open_loop;
    process->advanced_codebook = choice < 2 && !g->semi_open_loop;
}

static void add_antennas(generator *g, ltecsi_process_config *process)
{
    const uint32_t mode = g->serving->transmission_mode;
    const bool any_class = g->family == FAMILY_PROCESSES || g->family == FAMILY_SUBFRAME_SETS;
    process->pmi_ri_report = mode >= 8 && !one_in(g, 6) && (mode > 8 || g->cell->crs_ports > 1);
    if (g->family == FAMILY_RELEASE_14) {
        add_release_14_antennas(g, process);
    } else if (mode >= 9 && (g->family == FAMILY_CLASS_A || (any_class && one_in(g, 6)))) {
        random_add_class_a(g, process);
    } else if (mode >= 9 && (g->family == FAMILY_CLASS_B || (any_class && one_in(g, 5)))) {
        add_class_b(g, process);
    } else if (mode >= 9) {
        process->csi_rs_ports[0] = PICK(g, 1, 2, 2, 4, 4, 4, 8, 8, 8);
    }
    process->alternative_codebook_4tx = g->family != FAMILY_RELEASE_8 && process->pmi_ri_report &&
                                        !process->alternative_codebook_beamformed &&
                                        ports_of(g, process, 0) == 4 && !one_in(g, 3);
}

/* An RI or CRI index, TS 36.213 Table 7.2.2-1B; in TDD, on an uplink subframe. */
static ltecsi_optional relative_index(generator *g, uint32_t period, uint32_t offset)
{
    uint32_t lead = one_in(g, 3) ? 0 : below(g, period);
    if (!frame_has_uplink(&g->config->cells[0], offset + 160 - lead)) {
        lead = 0;
    }
    return (ltecsi_optional){true, (uint16_t)(161 * PICK(g, 0, 1, 1, 2, 2, 3, 4, 5) + lead)};
}

/* TS 36.213 Tables 7.2.2-1A and -1C. Short periods come more often, so that reports collide. */
static ltecsi_periodic_indices periodic_indices(generator *g, const ltecsi_process_config *process,
                                                bool with_ri)
{
    static const uint16_t fdd[][2] = {{0, 2},    {2, 5},     {7, 10},    {17, 20},
                                      {37, 40},  {77, 80},   {157, 160}, {318, 32},
                                      {350, 64}, {414, 128}, {542, 60}};
    static const uint16_t tdd[][2] = {{0, 1},   {1, 5},   {6, 10},    {16, 20},
                                      {36, 40}, {76, 80}, {156, 160}, {316, 60}};
    const ltecsi_cell_config *primary = &g->config->cells[0];
    const bool is_tdd = primary->duplex == LTECSI_TDD;
    uint32_t row = below(g, one_in(g, 4) ? (is_tdd ? COUNT_OF(tdd) : COUNT_OF(fdd)) : 4);
    const uint32_t assignment = primary->subframe_assignment;
    if (is_tdd && ((row == 0 && (assignment == 2 || assignment == 5)) ||
                   (row == 1 && assignment >= 3 && assignment <= 5))) {
        row = 2;
    }
    const uint16_t *entry = is_tdd ? tdd[row] : fdd[row];
    uint32_t offset = below(g, entry[1]);
    if (entry[1] > 1 && !frame_has_uplink(primary, offset)) {
        offset = offset / 10 * 10 + 2;
    }
    ltecsi_periodic_indices indices = {.cqi_pmi = {true, (uint16_t)(entry[0] + offset)}};
    if (with_ri) {
        indices.ri = relative_index(g, entry[1], offset);
    }
    if (process->csi_rs_ports[1] == 1) {
        indices.cri = relative_index(g, entry[1], offset);
    } else if (process->csi_rs_ports[1] != 0 && with_ri) {
        indices.cri = (ltecsi_optional){true, PICK(g, 0, 0, 1, 1, 2, 3, 4, 5, 6, 7)};
    }
    return indices;
}

static void add_periodic_mode(generator *g, ltecsi_process_config *process)
{
    ltecsi_periodic_config *periodic = &process->periodic;
    if (!process->advanced_codebook && g->cell->n_prbs > 7 && one_in(g, 2)) {
        periodic->format = LTECSI_SUBBAND_CQI;
        periodic->k = PICK(g, 1, 1, 2, 3, 4);
        periodic->periodicity_factor = PICK(g, 2, 4);
    } else if (process->advanced_codebook || process->emimo_type == LTECSI_EMIMO_CLASS_A) {
        periodic->periodicity_factor_wb = PICK(g, 2, 4);
    } else {
        periodic->submode = PICK(g, 1, 2);
    }
}

/* TS 36.213 7.2.1. */
static ltecsi_aperiodic_mode aperiodic_mode(generator *g, const ltecsi_process_config *process)
{
    if (g->cell->n_prbs <= 7 || one_in(g, 8)) {
        return LTECSI_APERIODIC_OFF;
    }
    if (g->serving->transmission_mode == 5 || process->semi_open_loop) {
        return PICK(g, LTECSI_APERIODIC_RM11, LTECSI_APERIODIC_RM31);
    }
    if (process->advanced_codebook) {
        return PICK(g, LTECSI_APERIODIC_RM12, LTECSI_APERIODIC_RM22, LTECSI_APERIODIC_RM31,
                    LTECSI_APERIODIC_RM32);
    }
    if (reports_pmi(g, process)) {
        return PICK(g, LTECSI_APERIODIC_RM11, LTECSI_APERIODIC_RM12, LTECSI_APERIODIC_RM22,
                    LTECSI_APERIODIC_RM31, LTECSI_APERIODIC_RM32);
    }
    return PICK(g, LTECSI_APERIODIC_RM10, LTECSI_APERIODIC_RM20, LTECSI_APERIODIC_RM30);
}

uint8_t random_request_values(generator *g, uint32_t allowed, bool three_bits)
{
    uint32_t values = 0;
    for (uint32_t value = 1; value < (three_bits ? 8U : 4U); value++) {
        if ((allowed & LTECSI_TRIGGER(value)) != 0 && !one_in(g, 3) &&
            (three_bits || value == 1 || g->n_triggered[value]++ < 5)) {
            values |= LTECSI_TRIGGER(value);
        }
    }
    return (uint8_t)values;
}

/* A request for a process must also trigger its RI reference, whose values bound its own. */
static void add_process_triggers(generator *g, ltecsi_process_config *process,
                                 const ltecsi_process_config *reference)
{
    if (reference != NULL) {
        process->triggers = random_request_values(g, reference->triggers, false);
        process->triggers_3bit = random_request_values(g, reference->triggers_3bit, true);
        process->second_set_triggers =
            random_request_values(g, reference->second_set_triggers, false);
        process->second_set_triggers_3bit =
            random_request_values(g, reference->second_set_triggers_3bit, true);
        return;
    }
    process->triggers = random_request_values(g, UINT8_MAX, false);
    process->triggers_3bit = random_request_values(g, UINT8_MAX, true);
    if (process->subframe_sets.sets.n_bits != 0) {
        process->second_set_triggers = process->triggers & below(g, 256);
        process->second_set_triggers_3bit = process->triggers_3bit & below(g, 256);
        process->triggers &= (uint8_t)~process->second_set_triggers;
        process->triggers_3bit &= (uint8_t)~process->second_set_triggers_3bit;
    }
}

static bool has_sets(const ltecsi_process_config *process)
{
    return process->subframe_sets.sets.n_bits != 0 || process->subframe_sets.set1.n_bits != 0;
}

static void add_occasions(generator *g, ltecsi_process_config *process,
                          const ltecsi_process_config *reference)
{
    memset(process->periodic.indices, 0, sizeof process->periodic.indices);
    if (process->aperiodic_mode == LTECSI_APERIODIC_OFF || !one_in(g, 8)) {
        const bool with_ri = reports_ri(g, process) && !one_in(g, 8);
        for (uint32_t set = 0; set < (has_sets(process) ? 2U : 1U); set++) {
            process->periodic.indices[set] = periodic_indices(g, process, with_ri);
        }
    }
    if (g->serving->transmission_mode == 10 && process->aperiodic_mode != LTECSI_APERIODIC_OFF) {
        add_process_triggers(g, process, reference);
    }
}

static void add_process(generator *g, ltecsi_process_config *process)
{
    const bool tm10 = g->serving->transmission_mode == 10;
    add_antennas(g, process);
    if (!tm10 || g->family == FAMILY_SUBFRAME_SETS || one_in(g, 2)) {
        process->subframe_sets = g->sets;
    }
    random_add_restrictions(g, process, false);
    if (tm10 && has_sets(process) && one_in(g, 2)) {
        random_add_restrictions(g, process, true);
    }
    add_periodic_mode(g, process);
    process->aperiodic_mode = aperiodic_mode(g, process);
    add_occasions(g, process, NULL);
}

static void add_tm10_processes(generator *g)
{
    ltecsi_process_config *processes = g->serving->processes;
    const bool several =
        g->family == FAMILY_PROCESSES || (g->family > FAMILY_PROCESSES && one_in(g, 2));
    g->serving->n_processes = several ? PICK(g, 2, 3, 4) : 1;
    const uint32_t first_id = below(g, LTECSI_MAX_PROCESSES);
    add_process(g, &processes[0]);
    const bool can_be_reference = reports_ri(g, &processes[0]) && processes[0].csi_rs_ports[1] == 0;
    for (uint32_t p = 0; p < g->serving->n_processes; p++) {
        if (p > 0 && can_be_reference && one_in(g, 2)) {
            processes[p] = processes[0];
            processes[p].ri_reference_id = processes[0].id;
            add_occasions(g, &processes[p], &processes[0]);
        } else if (p > 0) {
            add_process(g, &processes[p]);
        }
        processes[p].id = (uint8_t)((first_id + p) % LTECSI_MAX_PROCESSES + 1);
    }
}

/* TS 36.213 7.2.1 and 7.2.2: no RI, no subbands on the PUCCH, and the codebooks of the CRS. */
void random_add_coverage(generator *g)
{
    ltecsi_ce_config *ce = &g->config->ue.ce;
    ce->mode = LTECSI_CE_MODE_A;
    ce->csi_repetitions = 1 << below(g, 6);
    ce->pucch_format1_repetitions = PICK(g, 0, 1, 2, 8);
    ce->pucch_format2_repetitions = PICK(g, 0, 1, 2, 4);
    const uint32_t in_cell = g->cell->n_prbs / 6;
    const uint32_t monitored = PICK(g, 1, 2, 4);
    while ((uint32_t)__builtin_popcount(ce->narrowbands) < (monitored <= in_cell ? monitored : 1)) {
        ce->narrowbands |= 1U << below(g, in_cell);
    }

    const uint32_t mode = g->serving->transmission_mode;
    ltecsi_process_config *process = &g->serving->processes[0];
    process->pmi_ri_report = mode == 9 && g->cell->crs_ports > 1 && !one_in(g, 4);
    if (mode == 6 || process->pmi_ri_report) {
        process->restriction[0] = resource_restriction(g, g->cell->crs_ports, false);
    }
    process->aperiodic_mode = one_in(g, 8) ? LTECSI_APERIODIC_OFF : LTECSI_APERIODIC_RM20;
    process->periodic.indices[0] = periodic_indices(g, process, false);
}

void random_add_processes(generator *g)
{
    g->semi_open_loop = g->family == FAMILY_RELEASE_14 && one_in(g, 5);
    if (g->serving->transmission_mode == 10) {
        add_tm10_processes(g);
    } else {
        add_process(g, &g->serving->processes[0]);
    }
    if (g->family == FAMILY_RELEASE_14) {
        random_add_beam_features(g);
    } else if (g->family == FAMILY_SHORT_TTI) {
        random_add_short_tti(g);
    }
}
