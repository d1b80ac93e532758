/* What every test program shares: main(), and a seeded source of random numbers. */
#ifndef TEST_SUPPORT_SUITE_H
#define TEST_SUPPORT_SUITE_H

#include <check.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Each test program defines this, and adds its tests with tcase_add_test(). */
void add_tests(TCase *tests);

/* A number in [0, bound), from a state that the test seeds with any value. */
uint32_t random_below(uint64_t *state, uint32_t bound);

#endif
