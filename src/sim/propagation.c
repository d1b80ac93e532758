#include "sim/propagation.h"

#include "ltecsi/tables.h"
#include "sim/checker/frame.h"
#include "sim/checker/prbs.h"
#include "sim/radio/information.h"
#include "sim/radio/mimo.h"
#include "sim/radio/semi_open_loop.h"
#include "sim/random.h"

#include <math.h>

static float from_db(double db)
{
    return (float)pow(10.0, db / 10.0);
}

/* Bit tti of a pattern that repeats from SFN 0. */
static bool pattern_has(ltecsi_bits pattern, ltecsi_tti tti)
{
    if (pattern.n_bits == 0) {
        return false;
    }
    const uint32_t bit = (uint32_t)(tti % LTECSI_SUBFRAMES_PER_CYCLE) % pattern.n_bits;
    return (pattern.bytes[bit / 8] >> (7 - bit % 8) & 1) != 0;
}

fading_antennas propagation_antennas(const sim_channel *options, uint32_t n_tx, uint32_t rows)
{
    /* TS 36.101 Tables B.2.3.2-1, B.2.3A.3-1 and B.2.3B.3-1 */
    static const fading_antennas levels[] = {
        [SIM_CORRELATION_LOW] = {.alpha = 0.0},
        [SIM_CORRELATION_MEDIUM] = {.alpha = 0.3, .beta = 0.9},
        [SIM_CORRELATION_MEDIUM_A] = {.alpha = 0.3, .beta = 0.3874},
        [SIM_CORRELATION_MEDIUM_B] = {.alpha = 0.3, .beta = 0.005154},
        [SIM_CORRELATION_HIGH] = {.alpha = 0.9, .beta = 0.9},
        [SIM_CORRELATION_XPOL_MEDIUM] = {.alpha = 0.3, .beta = 0.6, .gamma = 0.2},
        [SIM_CORRELATION_XPOL_HIGH] = {.alpha = 0.9, .beta = 0.9, .gamma = 0.3},
    };
    fading_antennas antennas = levels[options->correlation];
    antennas.n_tx = (uint8_t)n_tx;
    antennas.n_rx = options->rx_antennas;
    antennas.rows = (uint8_t)rows;
    antennas.cross_polarised = antennas.gamma > 0.0;
    antennas.alpha2 = antennas.alpha;
    antennas.azimuth_deg = options->azimuth_deg;
    antennas.elevation_deg = options->elevation_deg;
    return antennas;
}

uint32_t propagation_points(const ltecsi_serving_cell_config *config)
{
    return config->n_processes ? config->n_processes : 1;
}

uint32_t propagation_beams(const ltecsi_process_config *process)
{
    uint32_t beams = 1;
    while (beams < LTECSI_MAX_RESOURCES && process->csi_rs_ports[beams]) {
        beams++;
    }
    return beams;
}

/* An array has as many antennas as the CSI-RS resource or the CRS has ports. */
static fading *create_path(const propagation *air, const ltecsi_process_config *process,
                           uint32_t resource, uint64_t seed)
{
    static const fading_profile profiles[] = {[SIM_MODEL_STATIC] = FADING_STATIC,
                                              [SIM_MODEL_EPA] = FADING_EPA,
                                              [SIM_MODEL_EVA] = FADING_EVA,
                                              [SIM_MODEL_ETU] = FADING_ETU};
    const bool has_panel = process->emimo_type == LTECSI_EMIMO_CLASS_A;
    const uint32_t ports =
        has_panel ? 2U * process->panel.n1 * process->panel.n2 : process->csi_rs_ports[resource];
    const uint32_t n_tx = ports > air->cell->crs_ports ? ports : air->cell->crs_ports;
    const fading_config config = {
        .profile = profiles[air->options->model],
        .doppler_hz = air->options->doppler_hz,
        .n_prbs = air->cell->n_prbs,
        .antennas = propagation_antennas(air->options, n_tx, has_panel ? process->panel.n2 : 1),
        .seed = seed,
    };
    return fading_create(&config);
}

/* The host is taken to have pointed it well: it has the best beam's gain, and its own fading. */
static bool add_second_type(propagation *air, uint32_t point, uint64_t seed)
{
    const ltecsi_process_config *process = &air->config->processes[point];
    const ltecsi_process_config second = {.csi_rs_ports = {process->hybrid.csi_rs_ports}};
    struct propagation_path *path = &air->second_type[point];
    for (uint32_t beam = 0; beam < propagation_beams(process); beam++) {
        path->snr = fmaxf(path->snr, air->paths[point][beam].snr);
    }
    path->channel = create_path(
        air, &second, 0, random_derive(seed, LTECSI_MAX_PROCESSES * LTECSI_MAX_RESOURCES + point));
    return path->channel != NULL;
}

bool propagation_init(propagation *air, const ltecsi_cell_config *cell,
                      const ltecsi_serving_cell_config *config, const sim_channel *options,
                      double gain_db, uint64_t seed)
{
    const double snr_db = options->snr_db + gain_db;
    const float inr = options->interferer.present ? from_db(options->interferer.inr_db) : 0.0F;
    *air = (propagation){.cell = cell,
                         .config = config,
                         .options = options,
                         .crs_snr = from_db(snr_db + options->point_gain_db[0]),
                         .under_interference = 1.0F / (1.0F + inr)};
    for (uint32_t point = 0; point < propagation_points(config); point++) {
        const ltecsi_process_config *process = &config->processes[point];
        for (uint32_t beam = 0; beam < propagation_beams(process); beam++) {
            struct propagation_path *path = &air->paths[point][beam];
            path->snr =
                from_db(snr_db + options->point_gain_db[point] + options->beam_gain_db[beam]);
            path->channel = create_path(air, process, beam,
                                        random_derive(seed, point * LTECSI_MAX_RESOURCES + beam));
            if (!path->channel) {
                return false;
            }
        }
        if (process->hybrid.csi_rs_ports != 0 && !add_second_type(air, point, seed)) {
            return false;
        }
    }
    if (options->trace.file) {
        air->recorded = playback_create(options, config->cell, cell->n_prbs);
    }
    return air->recorded || !options->trace.file;
}

void propagation_release(propagation *air)
{
    playback_destroy(air->recorded);
    for (uint32_t point = 0; point < LTECSI_MAX_PROCESSES; point++) {
        for (uint32_t beam = 0; beam < LTECSI_MAX_RESOURCES; beam++) {
            fading_destroy(air->paths[point][beam].channel);
        }
        fading_destroy(air->second_type[point].channel);
    }
}

static uint32_t point_of(const propagation *air, uint32_t process_id)
{
    for (uint32_t point = 0; point < air->config->n_processes; point++) {
        if (air->config->processes[point].id == process_id) {
            return point;
        }
    }
    return 0;
}

static const struct propagation_path *path_of(const propagation *air, uint32_t point, uint32_t kind,
                                              uint32_t cri)
{
    if (air->second_type[point].channel && kind != LTECSI_SOURCE_HYBRID) {
        return &air->second_type[point];
    }
    const bool exists = cri < LTECSI_MAX_RESOURCES && air->paths[point][cri].channel;
    return &air->paths[point][exists ? cri : 0];
}

static const fading_matrix *gains_at(const propagation *air, const struct propagation_path *path,
                                     ltecsi_tti tti)
{
    const fading_matrix *matrix = fading_at(path->channel, tti);
    return air->recorded ? playback_apply(air->recorded, matrix, tti) : matrix;
}

static float interference_factor(const propagation *air, ltecsi_tti tti)
{
    return pattern_has(air->options->interferer.almost_blank, tti) ? 1.0F : air->under_interference;
}

static bool is_in_set(const ltecsi_subframe_sets *sets, uint32_t set, ltecsi_tti tti)
{
    if (sets->sets.n_bits) {
        return pattern_has(sets->sets, tti) == (set == 1);
    }
    return sets->set1.n_bits == 0 || pattern_has(set ? sets->set2 : sets->set1, tti);
}

/* TS 36.213 7.2.3: the last downlink subframe of the set that is at least 4 before the report, or
 * in FDD with several CSI processes 5. */
static ltecsi_tti reference_subframe(const propagation *air, uint32_t point, uint32_t set,
                                     ltecsi_tti tti)
{
    enum {
        LONGEST_PATTERN = 70
    };
    const bool slower = air->config->n_processes > 1 && air->cell->duplex == LTECSI_FDD;
    const ltecsi_tti latest = tti - (slower ? 5 : 4);
    for (ltecsi_tti at = latest; at > latest - LONGEST_PATTERN; at--) {
        /* Before time 0 the patterns run as they do at the end of the SFN cycle. */
        const ltecsi_tti in_cycle = at < 0 ? at + LTECSI_SUBFRAMES_PER_CYCLE : at;
        if (ltecsi_has_downlink(air->cell, in_cycle) &&
            is_in_set(&air->config->processes[point].subframe_sets, set, in_cycle)) {
            return at;
        }
    }
    return latest;
}

/* The PDSCH power that a CQI is to assume, over that of the CRS: TS 36.213 7.2.3. */
static float assumed_power(const propagation *air, const ltecsi_process_config *process,
                           uint32_t set)
{
    static const double p_a_db[] = {
        [LTECSI_P_A_MINUS_6_DB] = -6, [LTECSI_P_A_MINUS_4_77_DB] = -4.77,
        [LTECSI_P_A_MINUS_3_DB] = -3, [LTECSI_P_A_MINUS_1_77_DB] = -1.77,
        [LTECSI_P_A_0_DB] = 0,        [LTECSI_P_A_1_DB] = 1,
        [LTECSI_P_A_2_DB] = 2,        [LTECSI_P_A_3_DB] = 3,
    };
    const uint32_t mode = air->config->transmission_mode;
    if (mode == 10 || (mode == 9 && process->pmi_ri_report &&
                       (process->csi_rs_ports[0] || process->emimo_type))) {
        return from_db(air->cell->pdsch.csi_rs_power_db + process->p_c[mode == 10 ? set : 0]);
    }
    return from_db(p_a_db[air->config->pdsch.p_a] + 2.0 * air->config->pdsch.nominal_offset);
}

ue_measurement propagation_measure(const propagation *air, ltecsi_csi_source source, uint32_t cri,
                                   ltecsi_tti tti)
{
    const uint32_t point = point_of(air, source.process);
    const struct propagation_path *path = path_of(air, point, source.kind, cri);
    const ltecsi_tti reference = reference_subframe(air, point, source.set, tti);
    const float power = assumed_power(air, &air->config->processes[point], source.set);
    return (ue_measurement){gains_at(air, path, reference),
                            path->snr * power * interference_factor(air, reference)};
}

/* One layer on a beam that is left to the host is sent as the UE assumed for its CQI. */
static mimo_scheme scheme_of(const ltecsi_transmission *sent)
{
    if (sent->scheme == LTECSI_SCHEME_LARGE_DELAY_CDD) {
        return MIMO_CDD;
    }
    return sent->pmi_rank > 0 || sent->layers > 1 ? MIMO_PRECODED : MIMO_DIVERSITY;
}

/* In TM10 that CQI assumes the ports of the CSI-RS resource: TS 36.213 Table 7.2.3-0. */
static uint8_t diversity_ports(const propagation *air, const ltecsi_transmission *sent)
{
    if (sent->scheme != LTECSI_SCHEME_DMRS || air->config->transmission_mode != 10) {
        return air->cell->crs_ports;
    }
    const ltecsi_process_config *process = &air->config->processes[point_of(air, sent->process)];
    if (process->hybrid.csi_rs_ports != 0) {
        return process->hybrid.csi_rs_ports;
    }
    const uint8_t ports =
        process->csi_rs_ports[sent->cri < propagation_beams(process) ? sent->cri : 0];
    return ports ? ports : air->cell->crs_ports;
}

/* This host forms no beams: where that is left to it, each layer gets an antenna of its own. */
static bool find_precoder(const ltecsi_transmission *sent, uint32_t rbg, ltecsi_precoder *precoder)
{
    if (sent->pmi_rank > 0) {
        return ltecsi_transmission_precoder(sent, rbg, precoder) == LTECSI_OK;
    }
    *precoder = (ltecsi_precoder){.ports = sent->layers, .rank = sent->layers};
    for (uint32_t layer = 0; layer < sent->layers; layer++) {
        precoder->weights[layer][layer].re = sqrtf(1.0F / (float)sent->layers);
    }
    return true;
}

static float power_of(const ltecsi_transmission *sent)
{
    const float shared = sent->half_power ? 0.5F : 1.0F;
    return sent->p_a_db == 0.0F ? shared : shared * from_db(sent->p_a_db);
}

static bool same_precoders(const ltecsi_grant *grant, const ltecsi_grant *paired, uint32_t rbg,
                           uint32_t other)
{
    const uint16_t *own = grant->transmission.rbg_i2;
    return own[rbg] == own[other] &&
           (!paired || ((paired->rbgs >> rbg & 1) == (paired->rbgs >> other & 1) &&
                        paired->transmission.rbg_i2[rbg] == paired->transmission.rbg_i2[other]));
}

/* Adds the information of PRBs that have the precoders of `rbg`. */
static void receive_run(const fading_matrix *matrix, mimo_signal signal, const ltecsi_grant *grant,
                        const ltecsi_grant *paired, uint32_t rbg, uint32_t first_prb,
                        uint32_t n_prbs, float *information)
{
    const ltecsi_transmission *sent = &grant->transmission;
    ltecsi_precoder precoder;
    ltecsi_precoder interferer;
    if (signal.scheme == MIMO_PRECODED) {
        if (!find_precoder(sent, rbg, &precoder)) {
            return;
        }
        signal.precoder = &precoder;
    } else if (signal.scheme == MIMO_CDD && sent->layers > signal.ports) {
        return;
    }
    if (paired && (paired->rbgs >> rbg & 1) &&
        ltecsi_transmission_precoder(&paired->transmission, rbg, &interferer) == LTECSI_OK) {
        signal.interferer = &interferer;
    }
    mimo_sinrs sinrs;
    if (sent->codebook.semi_open_loop) {
        const semi_open_loop_signal cycled = {&sent->codebook, sent->pmi_rank, sent->pmi,
                                              sent->layers, signal.snr};
        semi_open_loop_receive(matrix, &cycled, first_prb, n_prbs, &sinrs);
    } else {
        mimo_receive(matrix, &signal, first_prb, n_prbs, &sinrs);
    }
    const uint32_t n_codewords = sent->blocks[0].tbs_bits && sent->blocks[1].tbs_bits ? 2 : 1;
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        const ltecsi_block *block = &sent->blocks[b];
        if (block->tbs_bits) {
            const mimo_layers layers =
                mimo_codeword_layers(sent->layers, n_codewords, block->codeword);
            information[b] +=
                mimo_information(&sinrs, layers, block->modulation_order, first_prb, n_prbs);
        }
    }
}

/* Writes the mean information over the PRBs that the grant has in one slot. */
static void receive_slot(const ltecsi_cell_config *cell, const fading_matrix *matrix,
                         mimo_signal signal, const ltecsi_grant *grant, const ltecsi_grant *paired,
                         const checker_prbs *prbs, uint32_t slot,
                         float information[LTECSI_MAX_CODEWORDS])
{
    const uint32_t rbg_size = ltecsi_rbg_size(cell->n_prbs);
    uint32_t n_prbs = 0;
    information[0] = information[1] = 0.0F;
    for (uint32_t first = 0, end = 1; first < cell->n_prbs; first = end++) {
        if (!(checker_slots_of(prbs, first) >> slot & 1)) {
            continue;
        }
        while (end < cell->n_prbs && (checker_slots_of(prbs, end) >> slot & 1) &&
               same_precoders(grant, paired, first / rbg_size, end / rbg_size)) {
            end++;
        }
        receive_run(matrix, signal, grant, paired, first / rbg_size, first, end - first,
                    information);
        n_prbs += end - first;
    }
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS && n_prbs > 0; b++) {
        information[b] /= (float)n_prbs;
    }
}

/* The second slot's share of the PDSCH's symbols. The control region shortens the first slot, and
 * a DwPTS cuts off some or all of the second. */
static float second_slot_share(const ltecsi_cell_config *cell, const ltecsi_grant *grant)
{
    const uint32_t slot_symbols = cell->extended_cp ? 6 : 7;
    const uint32_t end = checker_downlink_symbols(cell, grant->transmission.tti);
    return end > slot_symbols ? (float)(end - slot_symbols) / (float)(end - grant->first_symbol)
                              : 0.0F;
}

void propagation_receive(const propagation *air, const ltecsi_grant *grant,
                         const ltecsi_grant *paired, float information[LTECSI_MAX_CODEWORDS])
{
    const ltecsi_transmission *sent = &grant->transmission;
    const bool on_dmrs = sent->scheme == LTECSI_SCHEME_DMRS;
    const struct propagation_path *path =
        on_dmrs ? path_of(air, point_of(air, sent->process), LTECSI_SOURCE_MAIN, sent->cri)
                : &air->paths[0][0];
    const float snr = (on_dmrs ? path->snr : air->crs_snr) * interference_factor(air, sent->tti);
    const fading_matrix *matrix = gains_at(air, path, sent->tti);
    const mimo_signal signal = {
        .scheme = scheme_of(sent),
        .ports = diversity_ports(air, sent),
        .rank = sent->layers,
        .snr = snr * power_of(sent),
        .interferer_snr = paired ? snr * power_of(&paired->transmission) : 0.0F,
        /* A paired UE's DM-RS shows its channel; in TM5 nothing does. */
        .suppresses_interferer = on_dmrs,
    };
    /* An allocation that cannot be read has no PRBs, and so brings nothing. */
    checker_prbs prbs;
    (void)checker_allocated_prbs(air->cell, &grant->dci, &prbs);
    receive_slot(air->cell, matrix, signal, grant, paired, &prbs, 0, information);
    if (checker_is_distributed(&grant->dci)) {
        const float share = second_slot_share(air->cell, grant);
        float second[LTECSI_MAX_CODEWORDS];
        receive_slot(air->cell, matrix, signal, grant, paired, &prbs, 1, second);
        for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
            information[b] += share * (second[b] - information[b]);
        }
    }
}

static void receive_on_crs_ports(const propagation *air, ltecsi_tti tti, mimo_sinrs *sinrs)
{
    const mimo_signal signal = {.scheme = MIMO_DIVERSITY,
                                .ports = air->cell->crs_ports,
                                .rank = 1,
                                .snr = air->crs_snr * interference_factor(air, tti)};
    mimo_receive(gains_at(air, &air->paths[0][0], tti), &signal, 0, air->cell->n_prbs, sinrs);
}

float propagation_control_sinr_db(const propagation *air, ltecsi_tti tti)
{
    enum {
        QPSK = 2
    };
    const uint32_t n_prbs = air->cell->n_prbs;
    mimo_sinrs sinrs;
    receive_on_crs_ports(air, tti, &sinrs);
    const float bits = mimo_information(&sinrs, mimo_codeword_layers(1, 1, 0), QPSK, 0, n_prbs);
    return information_sinr_db(QPSK, bits / (float)n_prbs);
}

/* `nats` is the sum of ln(1 + SINR) over so many values. */
static float flat_sinr_db(double nats, uint32_t count)
{
    return (float)(10.0 * log10(fmax(expm1(nats / count), 1e-9)));
}

propagation_sinrs propagation_survey(const propagation *air, ltecsi_tti tti)
{
    const uint32_t n_prbs = air->cell->n_prbs, rbg_size = ltecsi_rbg_size(n_prbs);
    mimo_sinrs sinrs;
    receive_on_crs_ports(air, tti, &sinrs);
    propagation_sinrs survey = {0};
    double all_nats = 0.0;
    for (uint32_t first = 0; first < n_prbs; first += rbg_size) {
        const uint32_t count = sinrs.rank * (n_prbs - first < rbg_size ? n_prbs - first : rbg_size);
        double product = 1.0;
        for (uint32_t i = 0; i < count; i++) {
            product *= 1.0 + sinrs.sinr[i % sinrs.rank][first + i / sinrs.rank];
        }
        const double nats = log(product);
        survey.rbg_db[survey.n_rbgs++] = flat_sinr_db(nats, count);
        all_nats += nats;
    }
    survey.wideband_db = flat_sinr_db(all_nats, sinrs.rank * n_prbs);
    return survey;
}
