/* Channel selection: a UE encodes every state by the tables of TS 36.213, as typed here. */
#include "ack/answering.h"

#include <string.h>

/* A row is "answers resource bits". In the answers, x is NACK/DTX. States without a row are silent.
 */
static const char *const fdd_tables[] = {
    "AA111 Ax011 xA100 Nx000",
    "AAA111 AxA110 xAA101 xxA211 AAx011 Axx010 xAx001 xxN200 NxD000 xND000",
    ("AAAA111 AxAA201 xAAA101 xxAA311 AAAx110 AxAx200 xAAx100 xxAx310 AAxA211 AxxA210 xAxA301 "
     "xxxA300 AAxx011 Axxx010 xAxx001 xNxx000 Nxxx000")};
static const char *const release_8_tables[] = {
    "AA111 Ax001 xA100 xN110 ND010",
    "AAA211 AAx111 AxA011 Axx001 xAA210 xAx100 xxA200 DDN201 DNx110 Nxx010",
    ("AAAA111 AAAx110 xxND211 AAxA110 NDDD010 AAxx110 AxAA301 xxxN311 AxAx201 AxxA001 Axxx011 "
     "xAAA301 xNDD100 xAAx210 xAxA310 xAxx101 xxAA301 xxAx200 xxxA300")};
static const char *const release_10_tables[] = {
    "AA110 Ax011 xA101 Nx000", "AAA211 AAx110 AxA210 Axx011 xAA201 xAx101 xxA200 Nxx000",
    ("AAAA111 AAAx211 AAxA010 AAxx110 AxAA311 AxAx210 AxxA001 Axxx011 xAAA100 xAAx201 xAxA310 "
     "xAxx101 xxAA301 xxAx200 xxxA300 Nxxx000")};

/* The resource's digit and then the bits, or NULL for silence. */
static const char *encode(const char *table, const char *state)
{
    const size_t width = strlen(state);
    for (size_t start = 0; start < strlen(table); start += width + 4) {
        size_t j = 0;
        while (j < width &&
               (table[start + j] == state[j] || (table[start + j] == 'x' && state[j] != 'A'))) {
            j++;
        }
        if (j == width) {
            return table + start + width;
        }
    }
    return NULL;
}

static const char *transmit(answering *host, const char *signal)
{
    return signal ? answering_hear(host, signal[0] - '0', (char[]){signal[1], signal[2], '\0'})
                  : answering_hear(host, 0, "");
}

/* The nth of all states of so many answers; false after the last. */
static bool nth_state(int n, size_t width, char *state)
{
    for (size_t j = 0; j < width; j++, n /= 3) {
        state[j] = "AND"[n % 3];
    }
    state[width] = '\0';
    return n == 0;
}

static bool is_silent_where_unsent(const char *state, int sent)
{
    for (size_t j = 0; state[j]; j++) {
        if (!(sent >> j & 1) && state[j] != 'D') {
            return false;
        }
    }
    return true;
}

/* Nothing untrue is said, and no ACK is lost unless the table itself loses some. */
static void judge(char truth, char read, bool lossy, const char *state)
{
    ck_assert_msg(read == truth || (read == '?' && (truth != 'A' || lossy)), "%s: %c is read as %c",
                  state, truth, read);
}

/* The uplink subframe and its set K, for M = 2, 3 and 4: Table 10.1.3.1-1. */
static const struct {
    int configuration, k[4];
} windows[] = {{1, {7, 6}}, {3, {7, 6, 11}}, {2, {8, 7, 4, 6}}};
enum {
    UPLINK = 112
};

static char letter_for(const answering *host, const char *words, int cell, ltecsi_tti sent)
{
    for (size_t index = 0; index < host->decoded.n_results; index++) {
        if (host->decoded.results[index].cell == cell &&
            host->decoded.results[index].sent == sent) {
            return words[2 * index];
        }
    }
    return '!';
}

START_TEST(one_cell_multiplexes_by_either_set_of_tables)
{
    const int m = 2 + _i % 3;
    const bool release_8 = _i < 3;
    const int *k = windows[m - 2].k;
    answering *host =
        answering_prepare(windows[m - 2].configuration, "2",
                          release_8 ? LTECSI_HARQ_ACK_DEFAULT : LTECSI_HARQ_ACK_CHANNEL_SELECTION);
    host->ue.harq_ack.tdd_multiplexing = release_8;
    for (int sent = 1; sent < 1 << m; sent++) {
        answering_start(host);
        for (int j = 0; j < m; j++) {
            if (sent >> j & 1) {
                answering_send(host, 0, UPLINK - k[j], 1, 4);
            }
        }
        const ltecsi_ack_resource *resources = answering_expect(host, UPLINK, ALONE);
        char state[5];
        for (int n = 0; nth_state(n, m, state); n++) {
            const char *signal =
                encode(release_8 ? release_8_tables[m - 2] : release_10_tables[m - 2], state);
            const char *words = is_silent_where_unsent(state, sent) ? transmit(host, signal) : NULL;
            for (int j = 0; words && j < m; j++) {
                if (sent >> j & 1) {
                    ck_assert_int_eq(resources[j].index, N1 + 11 * j + 4);
                    judge(state[j], letter_for(host, words, 0, UPLINK - k[j]),
                          release_8 && m == 4 &&
                              state[0] + state[1] + state[2] + state[3] != 4 * 'A',
                          state);
                }
            }
        }
    }
}
END_TEST

/* Table 10.1.2.2.1-1: for each pair of modes, the answer of each block in the order of the cells.
 */
START_TEST(two_cells_select_by_block_in_fdd_and_where_m_is_1)
{
    static const struct {
        const char *modes, *answers;
    } cases[] = {{"22", "0 1"}, {"32", "01 2"}, {"23", "2 01"}, {"33", "01 23"}};
    const bool tdd = _i >= 4;
    const char *answers = cases[_i % 4].answers;
    const size_t width = strlen(answers) - 1;
    answering *host = answering_start(
        answering_prepare(tdd ? 1 : FDD, cases[_i % 4].modes, LTECSI_HARQ_ACK_CHANNEL_SELECTION));
    for (int cell = 0; cell < 2; cell++) {
        answering_send(host, cell, 109, cases[_i % 4].modes[cell] == '3' ? 3 : 1, 4);
    }
    answering_expect(host, 113, ALONE);
    char state[5];
    for (int n = 0; nth_state(n, width, state); n++) {
        const bool torn = (width > 2 && (state[0] == 'D') != (state[1] == 'D')) ||
                          (width > 3 && (state[2] == 'D') != (state[3] == 'D'));
        const char *signal =
            encode(tdd ? release_10_tables[width - 2] : fdd_tables[width - 2], state);
        const char *words = torn ? "" : transmit(host, signal);
        for (size_t index = 0; words[index]; index++) {
            if (answers[index] != ' ') {
                judge(state[answers[index] - '0'], words[index], false, state);
            }
        }
    }
}
END_TEST

START_TEST(a_row_tells_nack_from_dtx_where_it_can)
{
    answering *host =
        answering_start(answering_prepare(FDD, "33", LTECSI_HARQ_ACK_CHANNEL_SELECTION));
    ck_assert_int_eq(answering_send(host, 0, 100, 2, 4).least_aggregation, 2);
    answering_send(host, 1, 100, 3, 4);
    ck_resource(&answering_expect(host, 104, ALONE)[1], PUCCH, "1b", N1 + 5, 2);
    ck_assert_str_eq(answering_hear(host, 0, "11"), "-A ??");
    ck_assert_str_eq(answering_hear(host, 0, "00"), "-N ??");
    ck_assert_str_eq(answering_hear(host, 3, "10"), "-? AN");
    ck_assert_str_eq(answering_hear(host, 0, ""), "-D ??");
    /* A lone block's result is sent twice, so no UE sends ACK, NACK for it. */
    ck_assert_str_eq(answering_hear(host, 0, "10"), "-? ??");
}
END_TEST

/* Table 10.1.3.2-4 */
START_TEST(two_cells_select_by_subframe_where_m_is_2)
{
    answering *host =
        answering_start(answering_prepare(1, "22", LTECSI_HARQ_ACK_CHANNEL_SELECTION));
    for (int j = 0; j < 4; j++) {
        answering_send(host, j / 2, 105 + j % 2, 1, 4);
    }
    const ltecsi_ack_resource *resources = answering_expect(host, UPLINK, ALONE);
    char state[5];
    for (int n = 0; nth_state(n, 4, state); n++) {
        const char *words = transmit(host, encode(release_10_tables[2], state));
        for (size_t j = 0; j < 4; j++) {
            ck_assert_int_eq(resources[j].index, ((int[]){N1 + 4, N1 + 11 + 4, 500, 600})[j]);
            judge(state[j], words[2 * j], false, state);
        }
    }
}
END_TEST

/* Tables 10.1.3.2-5 and -6, by the SCell's and the PCell's group of rows, each in the table's
 * order: the resource, b(0) b(1), and o(0) to o(3). */
START_TEST(two_cells_count_leading_acks_where_m_is_3_or_4)
{
    static const char *const signals[4][4] = {{"1111111", "1001011", "3110111", "3010011"},
                                              {"0101110", "3101010", "0010110", "3000010"},
                                              {"2111101", "2011001", "2100101", "2000001"},
                                              {"1101100", "1011000", "0110100", "0000000"}};
    static const char *const readings[2][4] = {{"A A A", "A A ?", "A ? ?", "? ? ?"},
                                               {"A A A ?", "A A ? ?", "A A A A", "? ? ? ?"}};
    static const int sent[2][4] = {{101, 105, 106}, {104, 105, 106, 108}};
    answering *host = answering_start(
        answering_prepare(_i == 0 ? 3 : 2, "22", LTECSI_HARQ_ACK_CHANNEL_SELECTION));
    const size_t m = 3 + _i;
    for (size_t index = 0; index < 2 * m; index++) {
        answering_send(host, index >= m, sent[_i][index % m], 1, 4);
    }
    for (int row = 0; row < 32; row++) {
        const bool pusch = row >= 16;
        const char *signal = signals[row / 4 % 4][row % 4];
        answering_expect(host, UPLINK, (ltecsi_uplink){.pusch = pusch});
        const char *words = pusch ? answering_hear(host, 0, signal + 3) : transmit(host, signal);
        ck_assert_mem_eq(words, readings[_i][row % 4], 2 * m - 1);
        ck_assert_str_eq(words + 2 * m, readings[_i][row / 4 % 4]);
    }
    /* The resources are those of DAI 1 and 2, which with K = {7, 6, 11} have m = 2 and 0. */
    const ltecsi_ack_resource *resources = answering_expect(host, UPLINK, ALONE);
    ck_assert_int_eq(resources[0].index, N1 + 4 + (_i == 0 ? 22 : 0));
    ck_assert_int_eq(resources[1].index, N1 + 4 + (_i == 0 ? 0 : 11));
    ck_assert(resources[2].index == 500 && resources[3].index == 600);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, one_cell_multiplexes_by_either_set_of_tables, 0, 6);
    tcase_add_loop_test(tests, two_cells_select_by_block_in_fdd_and_where_m_is_1, 0, 8);
    tcase_add_test(tests, a_row_tells_nack_from_dtx_where_it_can);
    tcase_add_test(tests, two_cells_select_by_subframe_where_m_is_2);
    tcase_add_loop_test(tests, two_cells_count_leading_acks_where_m_is_3_or_4, 0, 2);
}
