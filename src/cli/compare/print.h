#ifndef CLI_COMPARE_PRINT_H
#define CLI_COMPARE_PRINT_H

#include "cli/compare/trials.h"

void compare_print_tables(const trials *done);
void compare_print_json(const trials *done);

#endif
