/* process_queue.yaml on Cimba, with a process for each job. Prints the jobs that were served, and the
 * seconds.
 *
 * Cimba's wheel brings the C engine but no headers, so the calls are declared here. A process that has ended
 * is started again for a later job, which is faster than making a new one. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

struct cmb_process;
struct cmb_resource;
typedef void *body(struct cmb_process *self, void *context);

void cmb_logger_flags_off(uint32_t flags);
void cmb_random_initialize(uint64_t seed);
double cpy_random_exponential(double mean);
void cmb_event_queue_initialize(double start);
void cmb_event_queue_execute(void);
struct cmb_process *cmb_process_create(void);
void cmb_process_initialize(struct cmb_process *process, const char *name, body *function, void *context,
                            int64_t priority);
void cmb_process_start(struct cmb_process *process);
int64_t cmb_process_hold(double duration);
struct cmb_resource *cmb_resource_create(void);
void cmb_resource_initialize(struct cmb_resource *resource, const char *name);
int64_t cmb_resource_acquire(struct cmb_resource *resource);
void cmb_resource_release(struct cmb_resource *resource);

enum { MOST_SPARE = 4096 };

static struct cmb_process *spare[MOST_SPARE];
static size_t spare_count;
static struct cmb_resource *server;
static int64_t jobs;
static int64_t served;

static void spawn(body *function)
{
    struct cmb_process *process = spare_count > 0 ? spare[--spare_count] : NULL;
    if (!process) {
        process = cmb_process_create();
        cmb_process_initialize(process, "job", function, NULL, 0);
    }
    cmb_process_start(process);
}

static void *job(struct cmb_process *self, void *context)
{
    cmb_resource_acquire(server);
    cmb_process_hold(cpy_random_exponential(0.8));
    cmb_resource_release(server);
    served++;
    if (spare_count < MOST_SPARE)
        spare[spare_count++] = self;
    return NULL;
}

static void *arrivals(struct cmb_process *self, void *context)
{
    for (int64_t i = 0; i < jobs; i++) {
        spawn(job);
        cmb_process_hold(cpy_random_exponential(1));
    }
    return NULL;
}

int main(int argc, char **argv)
{
    jobs = argc > 1 ? strtoll(argv[1], NULL, 10) : 1000000;
    cmb_logger_flags_off(UINT32_MAX);
    cmb_random_initialize(1);
    cmb_event_queue_initialize(0);
    server = cmb_resource_create();
    cmb_resource_initialize(server, "server");
    spawn(arrivals);

    clock_t start = clock();
    cmb_event_queue_execute();
    printf("%" PRId64 " %f\n", served, (double)(clock() - start) / CLOCKS_PER_SEC);
    return 0;
}
