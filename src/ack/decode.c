#include "ack/decode.h"

#include "spec/bits.h"
#include "spec/harq_window.h"

enum {
    MAY_FAIL = MAY_NACK | MAY_DTX,
    MOST_ANSWERS = 8 * LTECSI_MAX_ACK_BYTES
};

/* Each decoder says what each answer may have been. Where the bits say only that one of several
 * has failed, it gives all their blocks one answer. */
typedef struct reading {
    uint32_t n_answers;
    uint8_t meanings[MOST_ANSWERS];
} reading;

static uint32_t value_of(ltecsi_bits bits)
{
    return (uint32_t)bits.bytes[0] >> (8 - bits.n_bits);
}

static void read_as_one(ack_window *window, uint8_t meaning, reading *read)
{
    FOR_EACH_HEARD (item, window) {
        ack_item_map(item, 0, 1);
    }
    read->n_answers = 1;
    read->meanings[0] = meaning;
}

static void read_bits(ltecsi_bits bits, reading *read)
{
    read->n_answers = bits.n_bits;
    for (uint32_t index = 0; index < bits.n_bits; index++) {
        read->meanings[index] = bit_at(bits, index) ? MAY_ACK : MAY_FAIL;
    }
}

/* The count wraps, so 4 ACKs of 4 look like 1. Beside an SR, which is rare, the blocks are then
 * sent again. Beside CSI the likelier count is believed, since otherwise a UE that reports in every
 * window would never have a full one acknowledged. */
static void read_count(ack_window *window, ltecsi_ack_place place, uint32_t bits, reading *read)
{
    uint32_t count = 0;
    FOR_EACH_HEARD (item, window) {
        count++;
    }
    const bool fits_all = bits == MOST_COUNTED_ACKS - (count - 1) % MOST_COUNTED_ACKS;
    const bool believed = count <= MOST_COUNTED_ACKS || place == LTECSI_ACK_ON_CSI;
    read_as_one(window, fits_all && believed ? MAY_ACK : MAY_FAIL, read);
}

/* The UE hears both blocks of a DCI or neither. In FDD, a lone block's result is given twice. */
static void narrow_pair(const ack_item *item, uint8_t *meanings)
{
    uint8_t *first = &meanings[item->answers[0]];
    uint8_t *second = &meanings[item->answers[1]];
    if (item->blocks != 3) {
        *first = *second = *first & *second;
    } else if (!(*first & *second & MAY_DTX)) {
        *first &= (uint8_t)~MAY_DTX;
        *second &= (uint8_t)~MAY_DTX;
    } else if (*first == MAY_DTX || *second == MAY_DTX) {
        *first = *second = MAY_DTX;
    }
}

/* Narrows a row to what a UE with these assignments can have meant. False if that is nothing. */
static bool narrow_row(ack_window *window, const ack_layout *layout, selection_row *row)
{
    uint32_t assigned = 0;
    FOR_EACH_HEARD (item, window) {
        assigned |= 1U << item->answers[0] | 1U << item->answers[1];
        if (item->dai == 0) {
            row->answers[item->answers[0]] &= (uint8_t)~MAY_DTX;
        }
        if (layout->paired && (item->blocks == 3 || layout->family == SELECTION_FDD)) {
            narrow_pair(item, row->answers);
        }
    }
    for (uint32_t j = 0; j < layout->n_answers; j++) {
        if ((row->answers[j] & (assigned >> j & 1 ? MAY_ANY : MAY_DTX)) == 0) {
            return false;
        }
    }
    return true;
}

/* In Table 10.1.3-4 several rows share a signal. Each has a failure among the answers in which they
 * differ, so those become one. */
static void join_doubtful(ack_window *window, reading *read)
{
    const uint32_t joint = read->n_answers++;
    read->meanings[joint] = MAY_FAIL;
    FOR_EACH_HEARD (item, window) {
        const uint32_t meaning = read->meanings[item->answers[0]];
        if (meaning & MAY_ACK && meaning != MAY_ACK) {
            ack_item_map(item, joint, 1);
        }
    }
}

static void read_table(ack_window *window, const ack_layout *layout, uint32_t resource,
                       uint32_t bits, reading *read)
{
    const selection_table table = selection_table_of(layout->family, layout->n_answers);
    uint8_t meanings[SELECTION_ANSWERS] = {0};
    bool possible = false;
    for (uint32_t index = 0; index < table.n_rows; index++) {
        selection_row row = table.rows[index];
        if (row.resource == resource && row.bits == bits && narrow_row(window, layout, &row)) {
            possible = true;
            for (uint32_t j = 0; j < layout->n_answers; j++) {
                meanings[j] |= row.answers[j];
            }
        }
    }
    if (!possible) {
        read_as_one(window, resource == SELECTION_SILENCE ? MAY_DTX : MAY_FAIL, read);
        return;
    }
    read->n_answers = layout->n_answers;
    for (uint32_t j = 0; j < layout->n_answers; j++) {
        read->meanings[j] = meanings[j];
    }
    join_doubtful(window, read);
}

/* Tables 10.1.3.2-5 and -6, for one cell with `count` assignments. The UE says how many ACKs come
 * before the first failure, and nothing about what follows that. With M = 4, a run of 1 stands for
 * four ACKs or for one ACK and no other DCI; and an ACK before any other failure is a run of 0. */
static void read_run(ack_window *window, uint32_t position, uint32_t m, uint32_t run, reading *read)
{
    uint32_t count = 0;
    FOR_EACH_HEARD (item, window) {
        count += item->position == position;
    }
    const bool lone = m == SELECTION_ANSWERS && run == 1;
    const uint32_t acks = lone && count == m ? m : run;
    const uint32_t rest = read->n_answers++;
    read->meanings[rest] = lone ? MAY_DTX : MAY_FAIL;
    FOR_EACH_HEARD (item, window) {
        if (item->position == position) {
            const bool acknowledged = item->answers[0] < acks && acks <= count;
            ack_item_map(item, acknowledged ? read->n_answers : rest, 1);
            read->meanings[read->n_answers++] = MAY_ACK;
        }
    }
}

/* The UE is silent if it has missed the PCell's first DCI and the SCell's run is 0. */
static void read_runs(ack_window *window, const ack_layout *layout, uint32_t resource,
                      ltecsi_bits bits, reading *read)
{
    uint32_t runs = 0;
    if (bits.n_bits != 0) {
        runs = bits.n_bits == 2 ? selection_run_bits(resource, value_of(bits)) : value_of(bits);
    }
    read->n_answers = 0;
    read_run(window, 0, layout->n_answers, runs >> 2, read);
    read_run(window, 1, layout->n_answers, runs & 3, read);
    if (bits.n_bits == 0) {
        read->meanings[0] = MAY_DTX;
    }
}

static void read_answers(ack_window *window, const ack_layout *layout, uint32_t resource,
                         ltecsi_bits bits, reading *read)
{
    const bool silent = bits.n_bits == 0;
    if (layout->coding == ACK_BY_TABLE) {
        read_table(window, layout, silent ? SELECTION_SILENCE : resource,
                   silent ? 0 : value_of(bits), read);
    } else if (layout->coding == ACK_BY_RUNS && (!silent || layout->n_resources > 1)) {
        read_runs(window, layout, resource, bits, read);
    } else if (silent) {
        read_as_one(window, MAY_DTX, read);
    } else if (layout->coding == ACK_BY_COUNT) {
        read_count(window, layout->resources->place, value_of(bits), read);
    } else {
        read_bits(bits, read);
    }
}

static ltecsi_harq_result result_of(uint32_t meaning, bool heard)
{
    if (meaning == MAY_ACK || meaning == MAY_DTX) {
        return meaning == MAY_ACK ? LTECSI_HARQ_ACK : LTECSI_HARQ_DTX;
    }
    return heard ? LTECSI_HARQ_NACK : LTECSI_HARQ_NACK_OR_DTX;
}

/* A bit that the layout lacks, as after a change of transmission mode, says nothing. */
static uint32_t meaning_of(const reading *read, uint32_t answer)
{
    return answer < read->n_answers ? read->meanings[answer] : MAY_DTX;
}

static void judge(const ack_item *item, const reading *read, const uint16_t *sharers,
                  ltecsi_ack_result *result)
{
    bool heard = item->proven;
    for (uint32_t left = item->blocks; left != 0; left &= left - 1) {
        heard |= !(meaning_of(read, item->answers[__builtin_ctz(left)]) & MAY_DTX);
    }
    for (uint32_t left = item->blocks; left != 0; left &= left - 1) {
        const uint32_t answer = item->answers[__builtin_ctz(left)];
        result->results[__builtin_ctz(left)] = result_of(meaning_of(read, answer), heard);
        if (meaning_of(read, answer) != MAY_DTX) {
            result->bundled_blocks = (uint16_t)max_u32(result->bundled_blocks, sharers[answer]);
        }
    }
}

void ack_decode(ack_window *window, const ack_layout *layout, uint32_t resource, ltecsi_bits bits,
                ltecsi_ack_result *results)
{
    reading read;
    uint16_t sharers[MOST_ANSWERS] = {0};
    read_answers(window, layout, resource, bits, &read);
    FOR_EACH_HEARD (item, window) {
        for (uint32_t left = item->blocks; left != 0; left &= left - 1) {
            sharers[item->answers[__builtin_ctz(left)]]++;
        }
    }
    for (uint32_t index = 0; index < window->count; index++) {
        const ack_item *item = &window->items[index];
        results[index] = (ltecsi_ack_result){
            .sent = window->tti - item->delay,
            .cell = window->ue->profile->serving[item->position].cell_index,
            .from_host = item->from_host,
            .bundled_blocks = 1,
        };
        if (!item->missed) {
            judge(item, &read, sharers, &results[index]);
        }
    }
}
