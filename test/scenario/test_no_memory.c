/* Each allocation of the loader and the importer fails in turn: those of libyaml too, where it can
 * be linked in. */
#include "import/import.h"
#include "scenario/arena.h"
#include "scenario/document.h"
#include "scenario/scenario.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

static struct heap {
    bool watched;
    long calls, fail_at, blocks;
} heap;

static bool fails(void)
{
    return heap.watched && ++heap.calls == heap.fail_at;
}

static void *counted(void *memory)
{
    heap.blocks += memory != NULL;
    return memory;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
char *__real_strdup(const char *text);
void __real_free(void *memory);
void *__real_arena_allocate(arena *memory, size_t count, size_t size);
char *__real_arena_copy_text(arena *memory, const char *text, size_t length);

void *__wrap_malloc(size_t size)
{
    return fails() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return fails() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *memory, size_t size)
{
    return !memory ? __wrap_malloc(size) : fails() ? NULL : __real_realloc(memory, size);
}

char *__wrap_strdup(const char *text)
{
    return fails() ? NULL : counted(__real_strdup(text));
}

void __wrap_free(void *memory)
{
    heap.blocks -= memory != NULL;
    __real_free(memory);
}

/* Most pieces of an arena need no new block, but any of them might. */
void *__wrap_arena_allocate(arena *memory, size_t count, size_t size)
{
    return fails() ? NULL : __real_arena_allocate(memory, count, size);
}

char *__wrap_arena_copy_text(arena *memory, const char *text, size_t length)
{
    return fails() ? NULL : __real_arena_copy_text(memory, text, length);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static bool load_and_free(const char *path, scenario_error *error)
{
    document *file = document_load(path, error);
    if (file && !document_override(file, "scheduler.policy=qos", error)) {
        document_free(file);
        return false;
    }
    scenario loaded;
    const bool done = scenario_read(file, &loaded, error);
    scenario_free(&loaded);
    return done;
}

static bool import_and_free(const char *path, scenario_error *error)
{
    const import_options options = {.bandwidth = 50, .ports = 2, .fdd = true};
    import_result result = {0};
    FILE *file = fopen(path, "rb");
    const bool done = file && import_stream(path, file, &options, &result, error);
    free(result.text);
    return file && fclose(file) == 0 && done;
}

static const struct {
    const char *path;
    bool (*read)(const char *path, scenario_error *error);
} files[] = {
    {"conf/playback.yaml", load_and_free},
    {"conf/csi-recovery.yaml", load_and_free},
    {"test/scenario/allocating.yaml", load_and_free},
    {"test/import/aggregation.json", import_and_free},
};

START_TEST(a_failed_allocation_is_named_and_leaks_nothing)
{
    for (long call = 1;; call++) {
        scenario_error error = {0};
        heap = (struct heap){.watched = true, .fail_at = call};
        const bool loaded = files[_i].read(files[_i].path, &error);
        const struct heap after = heap;
        heap.watched = false;
        if (after.blocks != 0) {
            ck_abort_msg("allocation %ld leaks %ld blocks", call, after.blocks);
        }
        if (after.calls < call) {
            ck_assert_msg(loaded, "%s", error.message);
            ck_assert_int_gt(call, 50);
            return;
        }
        if (loaded || !strstr(error.message, "out of memory")) {
            ck_abort_msg("allocation %ld: %s", call, loaded ? "no failure" : error.message);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_failed_allocation_is_named_and_leaks_nothing, 0, COUNT_OF(files));
}
