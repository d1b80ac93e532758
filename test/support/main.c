#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

/* Only there to end a hang: no test asserts on speed. */
enum {
    TIMEOUT_SECONDS = 300
};

int main(int argc, char **argv)
{
    const char *folder = argc > 0 ? strstr(argv[0], "test/") : NULL;
    Suite *suite = suite_create(folder ? folder : "tests");
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    add_tests(tests);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
