/* Hosts write these names into their logs, and may match on them. */
#include "ltecsi/ltecsi.h"
#include "support/suite.h"

#include <string.h>

/* Every value up to `last` has a name of its own, and any other is "unknown". */
#define ASSERT_NAMES(name_of, last)                                                                \
    do {                                                                                           \
        for (int value = 0; value <= (last); value++) {                                            \
            ck_assert_str_ne(name_of(value), "unknown");                                           \
            for (int other = 0; other < value; other++) {                                          \
                ck_assert_str_ne(name_of(value), name_of(other));                                  \
            }                                                                                      \
        }                                                                                          \
        ck_assert_str_eq(name_of((last) + 1), "unknown");                                          \
        ck_assert_str_eq(name_of(-1), "unknown");                                                  \
    } while (0)

START_TEST(each_value_has_a_name_of_its_own)
{
    ASSERT_NAMES(ltecsi_status_name, LTECSI_ERR_STALE);
    ASSERT_NAMES(ltecsi_simd_name, LTECSI_SIMD_NEON);
    ASSERT_NAMES(ltecsi_channel_name, LTECSI_CHANNEL_PUSCH);
    ASSERT_NAMES(ltecsi_pucch_format_name, LTECSI_PUCCH_1B);
    ASSERT_NAMES(ltecsi_drop_reason_name, LTECSI_DROP_CSI_RS_INACTIVE);
    ASSERT_NAMES(ltecsi_adapter_name, LTECSI_ADAPTER_CUSTOM);
    ASSERT_NAMES(ltecsi_scheme_name, LTECSI_SCHEME_DMRS);
    ASSERT_NAMES(ltecsi_policy_name, LTECSI_POLICY_CUSTOM);
    ASSERT_NAMES(ltecsi_dci_format_name, LTECSI_DCI_2D);
}
END_TEST

START_TEST(the_library_is_of_its_headers_version)
{
    ck_assert_str_eq(ltecsi_version(), LTECSI_VERSION);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_value_has_a_name_of_its_own);
    tcase_add_test(tests, the_library_is_of_its_headers_version);
}
