#include "import/job.h"

#include "scenario/text.h"

bool job_fail(import_job *job, uint32_t frame, const char *format, ...)
{
    if (job->failed) {
        return false;
    }
    char storage[sizeof job->error->message];
    text_buffer message = text_begin(storage, sizeof storage);
    if (frame > 0) {
        text_add(&message, "frame %u: ", frame);
    }
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&message, format, arguments);
    va_end(arguments);
    job->failed = true;
    return scenario_error_set(job->error, job->name, 0, "%s", storage);
}

bool job_no_memory(import_job *job)
{
    if (!job->failed) {
        job->failed = true;
        scenario_error_no_memory(job->error, job->name);
    }
    return false;
}

void *job_allocate(import_job *job, size_t count, size_t size)
{
    void *memory = arena_allocate(&job->memory, count, size);
    if (!memory) {
        job_no_memory(job);
    }
    return memory;
}
