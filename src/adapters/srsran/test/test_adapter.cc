/* The adapter inside srsenb's scheduler and PHY UE database. Each test has its own process. */
#include "adapters/srsran/library.h"
#include "adapters/srsran/test/enb.h"

#include <check.h>
extern "C" {
#include "support/suite.h"
}

#include <functional>
#include <thread>

using srsran_adapter::Library;

namespace
{

constexpr uint16_t FIRST_RNTI = 0x46;

TestSetup setup_for(uint8_t mode)
{
    TestSetup setup;
    setup.n_ports = mode > 1 ? 2 : 1;
    return setup;
}

TestUe make_ue(uint32_t index, uint8_t mode)
{
    TestUe ue;
    ue.rnti = static_cast<uint16_t>(FIRST_RNTI + index);
    ue.mode = mode;
    ue.rank = mode >= 3 ? 2 : 1;
    return ue;
}

/* UEs of every rank, precoder and channel, half of them with aperiodic reports. */
TestUe mixed_ue(uint32_t index, uint8_t mode)
{
    TestUe ue = make_ue(index, mode);
    ue.cqi = static_cast<uint8_t>(15 - index % 11);
    ue.rank = index % 3 == 0 ? 1 : ue.rank;
    ue.pmi = static_cast<uint8_t>(index % (ue.rank == 1 ? 4 : 2));
    ue.aperiodic = index % 2 == 1;
    ue.subband_offsets = index * 0x9E3779B9U >> 14;
    return ue;
}

ltecsi_sched_counters sched_counters()
{
    ltecsi_sched_counters counters;
    ck_assert_int_eq(ltecsi_sched_get_counters(Library().enb(), 0, &counters), LTECSI_OK);
    return counters;
}

ltecsi_csi_counters csi_counters()
{
    ltecsi_csi_counters counters;
    ck_assert_int_eq(ltecsi_csi_get_counters(Library().enb(), 0, &counters), LTECSI_OK);
    return counters;
}

/* Every grant could be received, and the library counted what went on the air and nothing else. */
void check_books(TestEnb &enb)
{
    enb.drain();
    const Seen &seen = enb.seen;
    const ltecsi_sched_counters counters = sched_counters();
    ck_assert_str_eq(seen.first_fault.c_str(), "");
    ck_assert_uint_gt(seen.new_grants, 0);
    ck_assert_uint_eq(counters.grants, seen.new_grants);
    ck_assert_uint_eq(counters.new_blocks, seen.new_blocks);
    ck_assert_uint_eq(counters.first_acks, seen.first_acks);
    ck_assert_uint_eq(counters.first_nacks, seen.first_nacks);
    ck_assert_uint_eq(counters.waiting_bytes, 0);
}

uint64_t clean_channel_bytes(TestSetup setup, const char *policy, uint8_t mode, uint32_t n_ues)
{
    setup.policy = policy;
    TestEnb enb(setup);
    for (uint32_t index = 0; index < n_ues; index++) {
        enb.add(make_ue(index, mode));
    }
    enb.run(100);
    enb.seen = {};
    enb.run(400);
    return enb.seen.acked_bytes;
}

std::string write_policy(const std::string &text)
{
    FILE *file = tmpfile(); /* gone when the test's process ends */
    ck_assert(file != nullptr && fputs(text.c_str(), file) >= 0 && fflush(file) == 0);
    return "/dev/fd/" + std::to_string(fileno(file));
}

} // namespace

START_TEST(clean_channels_carry_as_much_as_with_the_stock_scheduler)
{
    const auto mode = static_cast<uint8_t>(1 + _i % 4);
    const uint32_t n_ues = _i < 4 ? 1 : 16;
    const uint64_t stock = clean_channel_bytes(setup_for(mode), "time_pf", mode, n_ues);
    ck_assert(!srsran_adapter::in_use());
    const uint64_t ours = clean_channel_bytes(setup_for(mode), "time_rr", mode, n_ues);
    ck_assert_uint_gt(stock, 0);
    ck_assert_uint_ge(100 * ours, 99 * stock);
}
END_TEST

START_TEST(refused_grants_and_retransmissions_leave_the_books_right)
{
    const auto mode = static_cast<uint8_t>(_i);
    TestSetup setup = setup_for(mode);
    setup.nack_percent = 10;
    TestEnb enb(setup);
    for (uint32_t index = 0; index < 12; index++) {
        enb.add(mixed_ue(index, mode));
    }
    enb.run(600);
    check_books(enb);
    ck_assert_uint_gt(sched_counters().refused, 0);
    ck_assert_uint_gt(enb.seen.retransmissions, 0);
    ck_assert_uint_gt(enb.seen.max_cfi, 1);
    ck_assert_uint_eq(enb.seen.bytes_by_ue.size(), 12);
    ck_assert_uint_eq(enb.seen.misread_reports, 0);
    ck_assert_uint_eq(csi_counters().accepted, enb.seen.reports);
}
END_TEST

START_TEST(silence_is_not_a_nack)
{
    TestSetup setup = setup_for(1);
    setup.silent = true;
    TestEnb enb(setup);
    enb.add(make_ue(0, 1));
    enb.run(100);
    enb.drain();
    const ltecsi_sched_counters counters = sched_counters();
    ck_assert_uint_gt(counters.dtx, 0);
    ck_assert_uint_eq(counters.dtx, enb.seen.new_grants);
    ck_assert_uint_eq(counters.timeouts + counters.first_nacks, 0);
}
END_TEST

START_TEST(small_packets_all_leave)
{
    TestEnb enb(setup_for(4));
    for (uint32_t index = 0; index < 32; index++) {
        TestUe ue = mixed_ue(2 * index, 4);
        ue.full_buffer = false;
        enb.add(ue);
    }
    for (uint32_t burst = 0; burst < 4; burst++) {
        for (uint32_t index = 0; index < 32; index++) {
            enb.mac.dl_rlc_buffer_state(make_ue(2 * index, 4).rnti, 3, 1 + 7 * index * burst, 0);
        }
        enb.run(60);
        for (uint32_t index = 0; index < 32; index++) {
            ck_assert_uint_eq(enb.mac.get_dl_buffer(make_ue(2 * index, 4).rnti), 0);
        }
    }
    check_books(enb);
}
END_TEST

START_TEST(ues_come_and_go_under_three_phy_threads)
{
    TestSetup setup = setup_for(4);
    setup.nack_percent = 10;
    TestEnb enb(setup);
    const auto run_beside = [&](const std::function<void()> &change) {
        const uint64_t start = enb.now();
        std::thread rrc([&] {
            while (enb.now() < start + 3) {
                std::this_thread::yield();
            }
            change();
        });
        enb.run(10, 3);
        rrc.join();
    };
    for (uint32_t step = 0; step < 40; step++) { /* about 6 at a time, on 8 RNTIs */
        run_beside([&] { enb.add(mixed_ue(step % 8, 4)); });
        if (step >= 6) {
            const uint16_t oldest = make_ue((step - 6) % 8, 4).rnti;
            run_beside([&] { enb.remove_from_mac(oldest); });
            run_beside([&] { enb.remove_from_phy(oldest); });
        }
    }
    ck_assert_uint_eq(enb.seen.bytes_by_ue.size(), 8);
    check_books(enb);
}
END_TEST

START_TEST(no_subframe_is_lost_when_threads_overtake)
{
    TestEnb enb(setup_for(1));
    enb.add(make_ue(0, 1));
    enb.run_swapped(40);
    const uint64_t before = enb.seen.new_grants;
    enb.run_swapped(400);
    ck_assert_uint_ge(enb.seen.new_grants - before, 400);
    check_books(enb);
}
END_TEST

START_TEST(the_reported_rank_and_precoder_reach_the_dci)
{
    /* TS 36.212 Table 5.3.3.1.5-4 */
    const struct {
        uint8_t rank, pmi, precoding_info;
    } cases[] = {{1, 0, 1}, {1, 1, 2}, {1, 2, 3}, {1, 3, 4}, {2, 0, 0}, {2, 1, 1}};
    TestEnb enb(setup_for(4));
    TestUe ue = make_ue(0, 4);
    ue.aperiodic = _i >= 6;
    ue.rank = cases[_i % 6].rank;
    ue.pmi = cases[_i % 6].pmi;
    enb.add(ue);
    enb.run(100);
    const auto &grant = enb.seen.last_new_grant.at(ue.rnti);
    ck_assert_uint_eq(grant.dci.pinfo, cases[_i % 6].precoding_info);
    ck_assert_int_eq(grant.tbs[1] > 0, ue.rank == 2);
    ck_assert_uint_eq(enb.seen.misread_reports, 0);
    check_books(enb);
}
END_TEST

START_TEST(subband_cqi_steers_each_ue_to_its_good_half)
{
    TestEnb enb(setup_for(1));
    for (uint32_t index = 0; index < 2; index++) {
        TestUe ue = make_ue(index, 1);
        ue.aperiodic = true;
        ue.cqi = 8;
        /* Offset 2 is two CQIs up and 3 is one down: TS 36.213 Table 7.2.1-2. */
        ue.subband_offsets =
            index == 0 ? 0b10'10'10'10'11'11'11'11'11 : 0b11'11'11'11'10'10'10'10'10;
        enb.add(ue);
    }
    enb.run(400);
    const auto &low = enb.seen.prbs_by_ue.at(FIRST_RNTI);
    const auto &high = enb.seen.prbs_by_ue.at(FIRST_RNTI + 1);
    ck_assert_uint_gt(low[15], 3 * high[15]);
    ck_assert_uint_gt(high[40], 3 * low[40]);
    check_books(enb);
}
END_TEST

START_TEST(message_4_goes_whole_in_format_1a)
{
    TestSetup setup = setup_for(2);
    setup.n_prbs = _i == 0 ? 6 : 100;
    TestEnb enb(setup);
    TestUe ue = make_ue(0, 2);
    ue.full_buffer = false;
    enb.add(ue, false);
    enb.mac.dl_mac_buffer_state(ue.rnti, static_cast<uint32_t>(srsran::dl_sch_lcid::CON_RES_ID));
    enb.mac.dl_rlc_buffer_state(ue.rnti, 0, 25, 0);
    enb.run(20);
    ck_assert_uint_eq(enb.seen.new_grants, 1);
    const auto &grant = enb.seen.last_new_grant.at(ue.rnti);
    ck_assert_int_eq(grant.dci.format, SRSRAN_DCI_FORMAT1A);
    ck_assert_uint_eq(grant.nof_pdu_elems[0], 2);
    ck_assert_uint_ge(grant.pdu[0][1].nbytes, 25);
    check_books(enb);
}
END_TEST

START_TEST(the_256qam_table_holds_from_the_first_grant)
{
    TestEnb enb(setup_for(4));
    TestUe ue = make_ue(0, 4);
    ue.qam256 = true;
    enb.add(ue);
    enb.run(100);
    check_books(enb);
    ck_assert_uint_gt(enb.seen.last_new_grant.at(ue.rnti).tbs[0], 36696 / 8); /* 64QAM's most */
}
END_TEST

START_TEST(an_scell_reports_and_is_served)
{
    TestSetup setup = setup_for(1);
    setup.n_cells = 2;
    TestEnb enb(setup);
    TestUe ue = make_ue(0, 1);
    ue.n_carriers = 2;
    enb.add(ue);
    enb.run(400);
    check_books(enb);
    ck_assert_uint_gt(10 * enb.seen.bytes_by_cell[1], 8 * enb.seen.bytes_by_cell[0]);
}
END_TEST

START_TEST(srsenb_serves_a_ue_that_the_library_refuses)
{
    TestEnb enb(setup_for(1));
    enb.add(make_ue(0, 2)); /* transmit diversity on one port */
    enb.run(100);
    ck_assert_uint_ge(enb.seen.new_grants, 90);
    ck_assert_uint_eq(sched_counters().grants, 0);
}
END_TEST

START_TEST(a_policy_file_applies)
{
    TestSetup setup = setup_for(1);
    setup.policy_args = write_policy("link: {max_mcs: 12}\n");
    TestEnb enb(setup);
    enb.add(make_ue(0, 1));
    enb.run(50);
    ck_assert_uint_eq(enb.seen.last_new_grant.at(FIRST_RNTI).dci.tb[0].mcs_idx, 12);
}
END_TEST

START_TEST(a_bad_policy_file_stops_the_start)
{
    TestSetup setup = setup_for(1);
    const std::string paths[] = {write_policy("scheduler: {policy: lottery}\n"),
                                 write_policy("scheduler: {max_grants: 5}\n"),
                                 write_policy("scheduler: {small_grants: true}\n"),
                                 write_policy("scheduler: {slices: [{name: a}]}\n"), "absent.yaml"};
    setup.policy_args = paths[_i];
    const TestEnb enb(setup);
}
END_TEST

START_TEST(a_fixed_mcs_stops_the_start)
{
    TestSetup setup = setup_for(1);
    setup.fixed_mcs = 10;
    const TestEnb enb(setup);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, clean_channels_carry_as_much_as_with_the_stock_scheduler, 0, 8);
    tcase_add_loop_test(tests, refused_grants_and_retransmissions_leave_the_books_right, 1, 5);
    tcase_add_test(tests, silence_is_not_a_nack);
    tcase_add_test(tests, small_packets_all_leave);
    tcase_add_test(tests, ues_come_and_go_under_three_phy_threads);
    tcase_add_test(tests, no_subframe_is_lost_when_threads_overtake);
    tcase_add_loop_test(tests, the_reported_rank_and_precoder_reach_the_dci, 0, 12);
    tcase_add_test(tests, subband_cqi_steers_each_ue_to_its_good_half);
    tcase_add_loop_test(tests, message_4_goes_whole_in_format_1a, 0, 2);
    tcase_add_test(tests, the_256qam_table_holds_from_the_first_grant);
    tcase_add_test(tests, an_scell_reports_and_is_served);
    tcase_add_test(tests, srsenb_serves_a_ue_that_the_library_refuses);
    tcase_add_test(tests, a_policy_file_applies);
    tcase_add_loop_exit_test(tests, a_bad_policy_file_stops_the_start, EXIT_FAILURE, 0, 5);
    tcase_add_exit_test(tests, a_fixed_mcs_stops_the_start, EXIT_FAILURE);
}
