/* The simulated decoder against the curves that were measured through a real one. */
#include "sim/radio/decoder.h"
#include "support/suite.h"
#include "support/tsv.h"

#include <math.h>

/* Each measured point on the slope of its curve says at what SINR that BLER is reached. */
START_TEST(the_fit_is_within_a_fraction_of_a_db_of_every_curve)
{
    tsv *table = tsv_open("peers/awgn_bler.tsv");
    double squares = 0;
    int points = 0;
    while (tsv_next(table)) {
        const double bler = tsv_double(table, "bler");
        if (bler < 0.02 || bler > 0.9) {
            continue;
        }
        const uint32_t qm = tsv_int(table, "qm");
        const double miss =
            decoder_threshold_db(qm, tsv_int(table, "tbs"), qm * tsv_int(table, "nof_re"), bler) -
            tsv_double(table, "snr_db");
        ck_assert_msg(fabs(miss) < 0.25, "line %d: off by %.2f dB", tsv_line(table), miss);
        squares += miss * miss;
        points++;
    }
    tsv_close(table);
    ck_assert_int_gt(points, 400);
    ck_assert_double_lt(sqrt(squares / points), 0.06);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_fit_is_within_a_fraction_of_a_db_of_every_curve);
}
