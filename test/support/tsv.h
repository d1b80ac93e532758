/*
 * Reads a table under $SHARED, row by row: tab-separated, or comma-separated if named *.csv.
 * Lines that start with # are skipped, and the first other line names the columns. A missing
 * file or column, or a cell that is not the number asked for, fails the test.
 *
 *     tsv *table = tsv_open("tables/cqi.tsv");
 *     while (tsv_next(table)) {
 *         ck_assert_msg(tsv_int(table, "cqi") <= 15, "line %d", tsv_line(table));
 *     }
 *     tsv_close(table);
 */
#ifndef TEST_SUPPORT_TSV_H
#define TEST_SUPPORT_TSV_H

#include <stdbool.h>

typedef struct tsv tsv;

tsv *tsv_open(const char *path_in_shared);
bool tsv_next(tsv *table);
/* Fails the test if no row was read. */
void tsv_close(tsv *table);

int tsv_line(const tsv *table);

/* The text lasts until the next row is read. */
const char *tsv_text(const tsv *table, const char *column);
bool tsv_is(const tsv *table, const char *column, const char *text);
/* False for an empty cell and for "-". */
bool tsv_has(const tsv *table, const char *column);
int tsv_int(const tsv *table, const char *column);
int tsv_int_or(const tsv *table, const char *column, int absent);
double tsv_double(const tsv *table, const char *column);
/* A list such as "2,4,8" or "12 11 9". Returns how many there are: 0 for an absent cell. */
int tsv_ints(const tsv *table, const char *column, int *values, int capacity);

#endif
