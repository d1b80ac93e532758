/* What a real-time host relies on: a known footprint, and TTIs that stay out of the kernel. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for syscall() */

#include "support/air.h"
#include "support/ledger.h"
#include "support/suite.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    UES = 40,
    FIRST_RNTI = 100,
    VOICE_BEARER = 4,
    TTIS = 3000
};

static ltecsi_ue_config busy_ue(int index)
{
    ltecsi_ue_config ue = air_ue(4, 17 + index % 20, 1);
    ue.rnti = FIRST_RNTI + index;
    ue.category = 4;
    ue.pcell.processes[0].periodic.format = LTECSI_SUBBAND_CQI;
    ue.pcell.processes[0].periodic.k = 1;
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM31;
    return ue;
}

START_TEST(the_footprint_is_known_before_creation)
{
    ledger books = {0};
    const ltecsi_cell_config cell = air_fdd(100, 2 + 2 * _i);
    const ltecsi_enb_config config = {&cell, 1, 4096, .allocator = ledger_allocator(&books)};
    ltecsi_ue_config ue = busy_ue(0);
    ltecsi_footprint footprint;
    ck_assert_int_eq(ltecsi_enb_footprint(&config, &ue, &footprint, NULL), LTECSI_OK);
    ck_assert_int_eq(books.bytes, 0);

    ltecsi_enb *enb = NULL;
    ck_assert_int_eq(ltecsi_enb_create(&config, &enb, NULL), LTECSI_OK);
    ck_assert_int_eq(books.bytes, footprint.enb_bytes);
    for (int index = 0; index < 4096; index++) {
        ue = busy_ue(index);
        ck_assert_int_eq(ltecsi_ue_add(enb, &ue, NULL), LTECSI_OK);
    }
    ck_assert_int_eq(books.bytes, footprint.enb_bytes + 4096 * footprint.ue_bytes);
    ltecsi_footprint smallest;
    ltecsi_enb_footprint(&(ltecsi_enb_config){&cell, 1, .max_ues = 1}, NULL, &smallest, NULL);
    const size_t table_bytes = (footprint.enb_bytes - smallest.enb_bytes) / 4095;
    ck_assert_uint_le(footprint.ue_bytes + table_bytes, 4096);
    ltecsi_enb_destroy(enb);
}
END_TEST

typedef struct host {
    ledger books;
    ltecsi_enb *enb;
    ltecsi_mailbox *mailbox;
    uint64_t random;
    bool with_voice;
    int small_grants;
    ltecsi_schedule schedule;
} host;

static void send_csi(host *h, uint16_t rnti, ltecsi_tti tti, uint8_t request)
{
    const ltecsi_uplink uplink = {.pusch = request != 0, .csi_request = request};
    ltecsi_expectation expectation;
    ltecsi_csi_expect(h->enb, rnti, tti, &uplink, &expectation);
    uint8_t bytes[16];
    for (size_t index = 0; index < sizeof(bytes); index++) {
        bytes[index] = random_below(&h->random, 256);
    }
    const ltecsi_indication indication = {rnti, tti, uplink, .ri = {bytes, expectation.ri_bits},
                                          .cqi = {bytes, expectation.cqi_bits}};
    ltecsi_post_csi(h->mailbox, &indication);
}

static void set_slices(host *h, float voice_percent)
{
    const ltecsi_slice slices[] = {
        {.name = "voice", .min_percent = voice_percent, .policy = LTECSI_POLICY_QOS},
        {.dedicated_percent = 10, .max_percent = 40, .policy = LTECSI_POLICY_ROUND_ROBIN},
    };
    ltecsi_sched_set_slices(h->enb, slices, COUNT_OF(slices), NULL);
}

/* Every UE has a call in the first slice. Its download moves in and out of the second. */
static void run_voice(host *h, ltecsi_tti tti)
{
    const uint16_t rnti = FIRST_RNTI + tti % UES;
    const ltecsi_bearer_qos voice = {.delay_budget_ms = 100, .max_kbps = 64, .slice = 1};
    const ltecsi_ue_qos download = {.max_kbps = 200, .slice = 2 * random_below(&h->random, 2)};
    ltecsi_post_qos(h->mailbox, rnti, VOICE_BEARER, &voice, NULL);
    ltecsi_post_ue_qos(h->mailbox, rnti, &download, NULL);
    ltecsi_post_buffer(h->mailbox, rnti, VOICE_BEARER, 40, LTECSI_NEVER);
    ltecsi_post_drx(h->mailbox, &(ltecsi_drx_event){LTECSI_DRX_UPLINK_GRANT, rnti, .tti = tti});
    if (tti % 100 == 0) {
        set_slices(h, (float)(1 + random_below(&h->random, 50)));
    }
    for (uint32_t index = 0; index < h->schedule.n_grants; index++) {
        h->small_grants += h->schedule.grants[index].dci.allocation != LTECSI_ALLOCATION_PLAIN;
    }
}

static bool has_served_voice(const host *h)
{
    ltecsi_slice_counters voice = {0};
    ltecsi_slice_counters downloads = {0};
    ltecsi_sched_get_slice_counters(h->enb, 1, &voice);
    ltecsi_sched_get_slice_counters(h->enb, 2, &downloads);
    return voice.granted_bytes > 0 && downloads.granted_bytes > 0 && h->small_grants > 0;
}

static void run_tti(host *h, ltecsi_tti tti)
{
    if (h->with_voice) {
        run_voice(h, tti);
    }
    ltecsi_mailbox_drain(h->mailbox, 0);
    uint16_t due[UES];
    for (size_t left = ltecsi_csi_due(h->enb, tti, due, UES); left > 0; left--) {
        send_csi(h, due[left - 1], tti, 0);
    }
    ltecsi_csi_wish wish;
    if (ltecsi_sched_csi_wanted(h->enb, 0, tti, &wish, 1) == 1) {
        send_csi(h, wish.rnti, tti, wish.csi_request);
    }
    ltecsi_post_buffer(h->mailbox, FIRST_RNTI + tti % UES, 3, 3000, LTECSI_NEVER);
    ltecsi_sched_run(h->enb, &(ltecsi_subframe){.tti = tti}, &h->schedule);
    for (uint32_t index = 0; index < h->schedule.n_grants; index++) {
        const ltecsi_harq_result results[] = {random_below(&h->random, 3), LTECSI_HARQ_ACK};
        ltecsi_post_feedback(h->mailbox, h->schedule.grants[index].transmission.rnti, 0, tti,
                             results);
    }
}

/* From here on, any system call but the one that exits kills the process. */
static bool forbid_system_calls(void)
{
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
    };
    const struct sock_fprog filter = {COUNT_OF(steps), steps};
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
}

typedef enum outcome {
    CLEAN,
    NO_FILTER,
    ALLOCATED,
    IDLE
} outcome;

static outcome run_confined(host *h, bool cheat)
{
    const long before = h->books.calls + h->books.releases;
    prctl(PR_SET_DUMPABLE, 0, 0, 0, 0);
    if (!forbid_system_calls()) {
        return NO_FILTER;
    }
    for (ltecsi_tti tti = 0; tti < TTIS; tti++) {
        run_tti(h, tti);
    }
    if (cheat) {
        syscall(SYS_getppid);
    }
    ltecsi_sched_counters done;
    ltecsi_sched_get_counters(h->enb, 0, &done);
    if (h->books.calls + h->books.releases != before) {
        return ALLOCATED;
    }
    if (h->with_voice && !has_served_voice(h)) {
        return IDLE;
    }
    return done.retransmitted_blocks > TTIS / 10 ? CLEAN : IDLE;
}

/* UEs arrive, change and leave within the confined TTIs too. The second round makes one system
 * call on purpose, to show that it would be caught. The third has slices, DRX and voice. */
START_TEST(a_tti_makes_no_allocation_and_no_system_call)
{
    static host h;
    const ltecsi_cell_config cell = air_fdd(100, 2);
    const ltecsi_enb_config config = {&cell, 1, UES, .allocator = ledger_allocator(&h.books)};
    ck_assert_int_eq(ltecsi_enb_create(&config, &h.enb, NULL), LTECSI_OK);
    ck_assert_int_eq(ltecsi_mailbox_create(h.enb, NULL, &h.mailbox, NULL), LTECSI_OK);
    h.with_voice = _i == 2;
    const ltecsi_sched_options options = {.small_grants = h.with_voice};
    ck_assert_int_eq(ltecsi_sched_configure(h.enb, &options, NULL), LTECSI_OK);
    for (int index = 0; index < UES; index++) {
        ltecsi_ue_config ue = busy_ue(index);
        if (h.with_voice) {
            ue.drx = (ltecsi_drx_config){.long_cycle = 40,
                                         .start_offset = index,
                                         .on_duration_timer = 4,
                                         .inactivity_timer = 4,
                                         .retransmission_timer = 4};
        }
        ck_assert_int_eq(ltecsi_post_add(h.mailbox, &ue, NULL), LTECSI_OK);
        ck_assert_int_eq(ltecsi_post_reconfigure(h.mailbox, &ue, NULL), LTECSI_OK);
        ck_assert_int_eq(ltecsi_post_confirm(h.mailbox, ue.rnti), LTECSI_OK);
    }
    ck_assert_int_eq(ltecsi_post_remove(h.mailbox, FIRST_RNTI), LTECSI_OK);

    const pid_t child = fork();
    if (child == 0) {
        syscall(SYS_exit_group, run_confined(&h, _i == 1));
    }
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    if (_i == 1) {
        ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGSYS);
    } else {
        ck_assert(WIFEXITED(status));
        ck_assert_int_eq(WEXITSTATUS(status), CLEAN);
    }
    ltecsi_mailbox_destroy(h.mailbox);
    ltecsi_enb_destroy(h.enb);
    ck_assert_int_eq(h.books.bytes, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_footprint_is_known_before_creation, 0, 2);
    tcase_add_loop_test(tests, a_tti_makes_no_allocation_and_no_system_call, 0, 3);
}
