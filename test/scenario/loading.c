#include "scenario/loading.h"

#include "support/suite.h"

#include <string.h>

scenario must_load_bytes(const char *bytes, size_t size)
{
    scenario loaded;
    scenario_error error;
    bool valid = scenario_parse("f", bytes, size, &loaded, &error);
    ck_assert_msg(valid, "%s", error.message);
    return loaded;
}

scenario must_load(const char *text)
{
    return must_load_bytes(text, strlen(text));
}

void must_refuse(const char *text, const char *part)
{
    scenario loaded;
    scenario_error error;
    bool valid = scenario_parse("f", text, strlen(text), &loaded, &error);
    ck_assert_msg(!valid, "accepted, though it should say: %s", part);
    ck_assert_msg(strstr(error.message, part), "no '%s' in: %s", part, error.message);
}
