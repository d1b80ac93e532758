#include "ltecsi/base.h"
#include "support/suite.h"

START_TEST(time_goes_on_across_the_sfn_wrap)
{
    ck_assert_int_eq(ltecsi_tti_from_sfn(10235, 0, 5), 10245);
    ck_assert_int_eq(ltecsi_tti_from_sfn(10245, 1023, 5), 10235);
    ck_assert_int_eq(ltecsi_tti_from_sfn(3 * 10240 + 17, 2, 1), 3 * 10240 + 21);
    ck_assert_uint_eq(ltecsi_tti_sfn(10245), 0);
    ck_assert_uint_eq(ltecsi_tti_sfn(10235), 1023);
    ck_assert_uint_eq(ltecsi_tti_subframe(10247), 7);
}
END_TEST

START_TEST(a_host_may_start_at_any_sfn)
{
    ck_assert_int_eq(ltecsi_tti_from_sfn(0, 1023, 9), 10239);
}
END_TEST

START_TEST(an_impossible_sfn_has_no_tti)
{
    ck_assert_int_eq(ltecsi_tti_from_sfn(0, 1024, 0), LTECSI_NEVER);
    ck_assert_int_eq(ltecsi_tti_from_sfn(0, 0, 10), LTECSI_NEVER);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, time_goes_on_across_the_sfn_wrap);
    tcase_add_test(tests, a_host_may_start_at_any_sfn);
    tcase_add_test(tests, an_impossible_sfn_has_no_tti);
}
