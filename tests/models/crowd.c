/* Models that try the process kernel's stacks, and one that draws variates. */
#include "stunts.h"

#include <devsbus/atomic.h>
#include <devsbus/process.h>
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

static void linger(devs_model *model, void *state, devs_value argument)
{
    devs_hold(model, 1e6);
    ++*(int64_t *)state;
}

static void gather(devs_model *model, void *state, devs_value count)
{
    for (int64_t i = 0; i < count.integer; i++) {
        devs_spawn(model, "guest", linger, devs_nothing());
        devs_hold(model, 1);
    }
}

/* From now on madvise fails in this thread, as its guards do before Linux 6.13. */
static bool forbid_madvise(void)
{
    struct sock_filter program[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_madvise, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EINVAL),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){4, program}) == 0;
}

static void crowd_start(devs_model *model, void *state)
{
    if (devs_parameter_bool_or(model, "old_kernel", false) && !forbid_madvise())
        devs_fail(model, "seccomp: %s", strerror(errno));
    devs_spawn(model, "host", gather, devs_integer(devs_parameter_integer(model, "guests")));
}

static void crowd_report(devs_model *model, const void *state)
{
    devs_report(model, "left", devs_integer(*(const int64_t *)state));
}

static void hoard(devs_model *model, void *state, devs_value argument)
{
    volatile char array[3 << 20];
    array[0] = 1;
    devs_hold(model, array[0]);
}

static void hoarder_start(devs_model *model, void *state)
{
    devs_spawn(model, "hoarder", hoard, devs_nothing());
}

static double draw_by_call(devs_stream *stream, const char *name, const double *given)
{
    static const struct {
        const char *name;
        double (*draw)(devs_stream *, double, double);
    } pairs[] = {{"uniform", devs_uniform},     {"gamma", devs_gamma},
                 {"beta", devs_beta},           {"normal", devs_normal},
                 {"lognormal", devs_lognormal}, {"weibull", devs_weibull},
                 {"pareto", devs_pareto},       {"hyperexponential", devs_hyperexponential}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        if (strcmp(name, pairs[i].name) == 0)
            return pairs[i].draw(stream, given[0], given[1]);
    if (strcmp(name, "integer") == 0)
        return (double)devs_uniform_integer(stream, (int64_t)given[0], (int64_t)given[1]);
    if (strcmp(name, "bernoulli") == 0)
        return devs_bernoulli(stream, given[0]);
    if (strcmp(name, "erlang") == 0)
        return devs_erlang(stream, (int64_t)given[0], given[1]);
    if (strcmp(name, "triangular") == 0)
        return devs_triangular(stream, given[0], given[1], given[2]);
    if (strcmp(name, "poisson") == 0)
        return (double)devs_poisson(stream, given[0]);
    return strcmp(name, "geometric") == 0 ? (double)devs_geometric(stream, given[0])
                                          : devs_exponential(stream, given[0]);
}

enum { MOST_DRAWS = 50000 };

typedef struct dice {
    double draws[MOST_DRAWS];
    size_t count;
    int64_t differing; /* from those of the call of that name, on a stream of the same name */
} dice;

static void dice_start(devs_model *model, void *state)
{
    dice *self = state;
    bool is_duration = devs_parameter_bool_or(model, "duration", false);
    devs_distribution *chance =
        (is_duration ? devs_parameter_duration : devs_parameter_distribution)(model, "of");
    devs_stream *twin = devs_stream_new(model, "of");
    const char *call = devs_parameter_text_or(model, "call", NULL);
    const double given[] = {devs_parameter_real_or(model, "a", 0), devs_parameter_real_or(model, "b", 0),
                            devs_parameter_real_or(model, "c", 0)};
    self->count = (size_t)devs_parameter_integer_or(model, "count", MOST_DRAWS) % (MOST_DRAWS + 1);
    for (size_t i = 0; i < self->count; i++) {
        self->draws[i] = devs_draw(chance);
        self->differing += call && draw_by_call(twin, call, given) != self->draws[i];
    }
}

static void dice_report(devs_model *model, const void *state)
{
    const dice *self = state;
    devs_report(model, "draws", devs_array(self->draws, self->count));
    devs_report(model, "differing", devs_integer(self->differing));
}

void register_crowd(devs_registry *registry)
{
    devs_register_process(registry, &(devs_process_type){.name = "crowd",
                                                         .state_size = sizeof(int64_t),
                                                         .start = crowd_start,
                                                         .report = crowd_report});
    devs_register_process(registry, &(devs_process_type){.name = "hoarder", .start = hoarder_start});
    devs_register_atomic(registry, &(devs_atomic_type){.name = "dice",
                                                       .state_size = sizeof(dice),
                                                       .start = dice_start,
                                                       .report = dice_report});
}
