/* The importer: tshark's JSON, and after a form feed the bytes that choose the options. */
#include "import/import.h"
#include "fuzz/files.h"
#include "fuzz/input.h"
#include "scenario/document.h"
#include "scenario/scenario.h"

#include <stdlib.h>
#include <string.h>

/* Any that the command lets through. Without bytes, all that a capture may lack is given. */
static import_options take_options(input *in)
{
    static const uint8_t bandwidths[] = {50, 6, 15, 25, 75, 100, 0};
    static const uint8_t ports[] = {2, 1, 4, 0};
    static const char *const names[] = {NULL, "a: \"b\" #c\n- d\\", "null", "\xE2\x80\xA8"};
    import_options options = {0};
    options.unchecked = take_one_in(in, 2);
    options.bandwidth = bandwidths[take_below(in, sizeof bandwidths)];
    options.ports = ports[take_below(in, sizeof ports)];
    const uint32_t duplex = take_below(in, 3);
    options.fdd = duplex == 0;
    options.tdd = duplex == 1;
    options.subframe_assignment = take_below(in, 7);
    options.special_subframe_pattern = take_below(in, 11);
    options.category = take_below(in, 13);
    options.transmission_mode = (take_below(in, 11) + 4) % 11;
    options.last = take_one_in(in, 2);
    options.until = take_below(in, 8);
    options.rnti = take_byte(in);
    options.name = names[take_below(in, sizeof names / sizeof names[0])];
    return options;
}

/* No text of the capture may break out of its value or comment. */
static void require_yaml(const import_result *result)
{
    scenario_error error;
    document *file = document_parse("output", result->text, result->size, &error);
    if (!file) {
        FAIL("%s, in:\n%s", error.message, result->text);
    }
    document_free(file);
}

static void require_scenario(const import_result *result, const import_options *options)
{
    scenario loaded;
    scenario_error error;
    if (!scenario_parse("output", result->text, result->size, &loaded, &error)) {
        FAIL("%s, in:\n%s", error.message, result->text);
    }
    REQUIRE(loaded.n_ues == result->n_ues && loaded.n_events == 0);
    REQUIRE(!options->name || (loaded.name && strcmp(loaded.name, options->name) == 0));
    scenario_free(&loaded);
}

void fuzz_import(const uint8_t *bytes, size_t size)
{
    const uint8_t *feed = size > 0 ? memchr(bytes, '\f', size) : NULL;
    const size_t json_size = feed ? (size_t)(feed - bytes) : size;
    input choices = feed ? (input){feed + 1, size - json_size - 1} : (input){0};
    const import_options options = take_options(&choices);
    import_result result;
    scenario_error error;
    if (!import_bytes(FILES_MAIN, (const char *)bytes, json_size, &options, &result, &error)) {
        files_require_message(&error);
        return;
    }
    REQUIRE(strlen(result.text) == result.size);
    if (options.unchecked) {
        require_yaml(&result);
    } else {
        require_scenario(&result, &options);
    }
    free(result.text);
}
