#include "link_replay.h"

#include "require.h"

enum {
    PROCESSES = 8,
    MAX_TRANSMISSIONS = 4,
    BURST_BLOCKS = 12,
    BURST_PERIOD_MS = 200,
    /* A connection starts with its first CQI, and its last block has time for every attempt. */
    COLD_START_PERIOD_MS = 140,
    CONNECTION_MS = 320,
    CONNECTION_PERIOD_MS = 360,
    /* In a connection, so many ms start with a burst of 1 to LONGEST_BURST blocks, or half the time
     * with none. */
    BURST_SLOT_MS = 20,
    LONGEST_BURST = 16,
    OFFSET_SAMPLE_MS = 13
};

typedef struct sent_block {
    ltecsi_block coding;
    ltecsi_tti first_sent;
    uint32_t attempts; /* 0: there is none */
    uint32_t channel_bits;
    double information_bits;
    double luck; /* it is decoded once its error rate is below this */
    bool decoded;
} sent_block;

typedef struct process {
    ltecsi_transmission sent; /* with only the blocks that were new */
    ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
    bool awaits_feedback;
    sent_block blocks[LTECSI_MAX_CODEWORDS];
} process;

typedef struct host {
    const link_trace *trace;
    const replay_setup *setup;
    ltecsi_enb *enb;
    process processes[PROCESSES];
    uint32_t burst_left;
    replay_tally *tally;
    ltecsi_tti lap_ms; /* after which the traces start again */
    double offset_sum_db[2], offset_samples[2];
} host;

void replay_add(replay_tally *sum, const replay_tally *more)
{
    sum->delivered_bits += more->delivered_bits;
    sum->subframes += more->subframes;
    sum->new_blocks += more->new_blocks;
    sum->first_failures += more->first_failures;
}

static ltecsi_tti cold_start_age(ltecsi_tti tti)
{
    return (tti + COLD_START_PERIOD_MS - TRACE_ENB_DELAY) % COLD_START_PERIOD_MS;
}

static ltecsi_tti connection_age(ltecsi_tti tti)
{
    return (tti + CONNECTION_PERIOD_MS - TRACE_ENB_DELAY) % CONNECTION_PERIOD_MS;
}

static bool connection_has_data(const link_trace *trace, ltecsi_tti tti)
{
    const ltecsi_tti age = connection_age(tti);
    const ltecsi_tti into_slot = age % BURST_SLOT_MS;
    const double draw = trace_draw(trace, DICE_BURSTS, (uint64_t)(tti - into_slot));
    const double blocks = LONGEST_BURST * (age < BURST_SLOT_MS ? draw : 2 * draw - 1);
    return age < CONNECTION_MS && (double)into_slot < blocks;
}

static ltecsi_tti burst_age(const link_trace *trace, ltecsi_tti tti)
{
    const double start = trace_draw(trace, DICE_BURSTS, (uint64_t)tti / BURST_PERIOD_MS);
    return tti % BURST_PERIOD_MS - TRACE_ENB_DELAY - (ltecsi_tti)(start * BURST_PERIOD_MS * 0.75);
}

bool replay_has_data(const link_trace *trace, link_traffic traffic, ltecsi_tti tti)
{
    if (traffic == TRAFFIC_BURSTS) {
        const ltecsi_tti age = burst_age(trace, tti);
        return age >= 0 && age < BURST_BLOCKS;
    }
    if (traffic == TRAFFIC_CONNECTIONS) {
        return connection_has_data(trace, tti);
    }
    return traffic == TRAFFIC_FULL || cold_start_age(tti) < REPLAY_COLD_START_MS;
}

static void restart(host *enb)
{
    const ltecsi_enb_config config = {enb->trace->loaded.cells, 1, .max_ues = 1};
    ltecsi_enb_destroy(enb->enb);
    require_ok(ltecsi_enb_create(&config, &enb->enb, NULL), "ltecsi_enb_create");
    require_ok(ltecsi_link_configure(enb->enb, &enb->setup->options, NULL),
               "ltecsi_link_configure");
    require_ok(ltecsi_ue_add(enb->enb, &enb->trace->loaded.ues[0].config, NULL), "ltecsi_ue_add");
}

static void reconnect(const host *enb)
{
    require_ok(ltecsi_ue_remove(enb->enb, TRACE_RNTI), "ltecsi_ue_remove");
    require_ok(ltecsi_ue_add(enb->enb, &enb->trace->loaded.ues[0].config, NULL), "ltecsi_ue_add");
}

static void deliver_csi(const host *enb, ltecsi_tti tti)
{
    const trace_report *report = &enb->trace->reports[tti % enb->lap_ms];
    if (report->n_bits == 0) {
        return;
    }
    const ltecsi_indication heard = {TRACE_RNTI, tti, .cqi = {report->bytes, report->n_bits}};
    require_ok(report->lost ? ltecsi_csi_missed(enb->enb, TRACE_RNTI, tti, NULL)
                            : ltecsi_csi_receive(enb->enb, &heard, NULL),
               "a CSI report");
}

/* Without an ACK, a block is sent again even if the UE has it. */
static void deliver_results(const host *enb, process *harq)
{
    if (!harq->awaits_feedback) {
        return;
    }
    harq->awaits_feedback = false;
    const double loss = enb->trace->setup.scenario->harq_loss;
    const bool lost =
        loss > 0 && trace_draw(enb->trace, DICE_HARQ_LOSS, (uint64_t)harq->sent.tti) < loss;
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        sent_block *block = &harq->blocks[index];
        harq->results[index] = block->decoded ? LTECSI_HARQ_ACK : LTECSI_HARQ_NACK;
        harq->results[index] = lost ? LTECSI_HARQ_DTX : harq->results[index];
        if (harq->results[index] == LTECSI_HARQ_ACK || block->attempts == MAX_TRANSMISSIONS) {
            block->attempts = 0;
        }
    }
    if (harq->sent.blocks[0].tbs_bits != 0 || harq->sent.blocks[1].tbs_bits != 0) {
        require_ok(ltecsi_link_feedback(enb->enb, &harq->sent, harq->results), "feedback");
    }
}

/* Incremental redundancy: the mean information of all attempts, or the last alone if better. */
static bool decodes(const link_trace *trace, sent_block *block, uint32_t n_res, float information)
{
    const uint32_t qm = block->coding.modulation_order;
    block->channel_bits += n_res * qm;
    block->information_bits += (double)information * n_res;
    const float mean = (float)(block->information_bits * qm / block->channel_bits);
    return trace_bler(trace, &block->coding, block->channel_bits, mean) < block->luck ||
           (block->attempts > 1 &&
            trace_bler(trace, &block->coding, n_res * qm, information) < block->luck);
}

static void count(host *enb, const sent_block *block, const replay_tally *more)
{
    if (block->first_sent >= enb->setup->count_from) {
        replay_add(enb->tally, more);
        if (enb->setup->by_age) {
            replay_add(&enb->setup->by_age[cold_start_age(block->first_sent)], more);
        }
    }
}

static void send_block(host *enb, process *harq, uint32_t index)
{
    ltecsi_transmission *sent = &harq->sent;
    sent_block *block = &harq->blocks[index];
    if (block->attempts == 0) {
        const uint64_t occasion = (uint64_t)sent->tti * LTECSI_MAX_CODEWORDS + index;
        *block = (sent_block){sent->blocks[index], sent->tti,
                              .luck = trace_draw(enb->trace, DICE_DECODING, occasion)};
    } else {
        sent->blocks[index].tbs_bits = 0;
    }
    block->attempts++;
    replay_tally more = {.subframes = 1.0 / sent->layers, .new_blocks = block->attempts == 1};
    if (!block->decoded) {
        const uint32_t stream = trace_stream_of(sent->scheme, sent->layers, sent->pmi.i2) + index;
        block->decoded = decodes(enb->trace, block, sent->n_res,
                                 trace_information(enb->trace, sent->tti % enb->lap_ms, stream,
                                                   block->coding.modulation_order));
        more.delivered_bits = block->decoded ? block->coding.tbs_bits : 0;
        more.first_failures = block->attempts == 1 && !block->decoded;
    }
    count(enb, block, &more);
}

static bool takes_new_data(host *enb, ltecsi_tti tti)
{
    if (enb->setup->traffic != TRAFFIC_BURSTS) {
        return replay_has_data(enb->trace, enb->setup->traffic, tti % enb->lap_ms);
    }
    const bool any = enb->burst_left > 0;
    enb->burst_left -= any;
    return any;
}

/* A retransmission keeps its layers, and a free codeword beside it takes new data. */
static void send(host *enb, process *harq, ltecsi_tti tti)
{
    const bool resends = harq->blocks[0].attempts > 0 || harq->blocks[1].attempts > 0;
    if (!resends && !takes_new_data(enb, tti)) {
        return;
    }
    const ltecsi_link_request request = {.rnti = TRACE_RNTI,
                                         .tti = tti,
                                         .cfi = REPLAY_CFI,
                                         .n_prbs = TRACE_PRBS,
                                         .layers = resends ? harq->sent.layers : 0};
    require_ok(ltecsi_link_choose(enb->enb, &request, &harq->sent), "ltecsi_link_choose");
    for (uint32_t index = 0; index < harq->sent.layers; index++) {
        send_block(enb, harq, index);
    }
    harq->awaits_feedback = true;
}

static void sample_offset(host *enb, ltecsi_tti tti)
{
    ltecsi_link_state state;
    require_ok(ltecsi_link_get_state(enb->enb, TRACE_RNTI, 0, tti, &state), "the link's state");
    const bool two = state.layers > 1;
    enb->offset_sum_db[two] += state.offset_db;
    enb->offset_samples[two]++;
    enb->setup->mean_offset_db[two] = (float)(enb->offset_sum_db[two] / enb->offset_samples[two]);
    if (enb->offset_samples[!two] == 0) {
        enb->setup->mean_offset_db[!two] = enb->setup->mean_offset_db[two];
    }
}

void replay_in_turns(const link_trace *traces, uint32_t count, const replay_setup *setup,
                     replay_tally *tallies)
{
    const ltecsi_tti ms = setup->duration_ms ? setup->duration_ms : traces->setup.duration_ms;
    const ltecsi_tti lap_ms = count > 1 ? ms - ms % CONNECTION_PERIOD_MS : ms;
    host enb = {.trace = traces, .setup = setup, .tally = tallies, .lap_ms = lap_ms};
    restart(&enb);
    for (ltecsi_tti tti = TRACE_ENB_DELAY; tti < lap_ms * count; tti++) {
        process *harq = &enb.processes[tti % PROCESSES];
        if (setup->traffic == TRAFFIC_CONNECTIONS && connection_age(tti) == 0) {
            const ltecsi_tti turn = (tti / lap_ms + tti % lap_ms / CONNECTION_PERIOD_MS) % count;
            enb.trace = &traces[turn];
            enb.tally = &tallies[turn];
            reconnect(&enb);
        } else if (setup->traffic == TRAFFIC_COLD_STARTS && cold_start_age(tti) == 0) {
            restart(&enb);
        } else if (setup->traffic == TRAFFIC_BURSTS && burst_age(enb.trace, tti) == 0) {
            enb.burst_left = BURST_BLOCKS;
        }
        deliver_results(&enb, harq);
        deliver_csi(&enb, tti - TRACE_ENB_DELAY);
        send(&enb, harq, tti);
        if (setup->mean_offset_db && tti >= setup->count_from && tti % OFFSET_SAMPLE_MS == 0) {
            sample_offset(&enb, tti);
        }
    }
    ltecsi_enb_destroy(enb.enb);
}

replay_tally replay(const link_trace *trace, const replay_setup *setup)
{
    replay_tally tally = {0};
    replay_in_turns(trace, 1, setup, &tally);
    return tally;
}
