#include "run/launch/controller.h"

#include "proto/transport/address.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static void started(void *context)
{
    devs_job_begin(context);
}

static void resuming(void *context)
{
    devs_job_stage(context);
}

static void spawn(void *context, uint32_t federate, const char *loss)
{
    devs_job *job = context;
    if (!devs_children_start(&job->children, federate, loss) || !loss)
        return;

    devs_reporter_notice(job->reporter,
                         devs_format(job->arena, "federate %s %s; restarting it (%u of at most %d)",
                                     job->scenario.federates.items[federate].key, loss,
                                     job->children.each[federate].restarts, DEVS_MOST_RESTARTS));
}

/* At its limit of descriptors, libzmq stops accepting connections and spins. Each federate has two, and more
 * are wanted for connections that have been replaced, and for strangers. */
static bool make_room_for_federates(const devs_job *job)
{
    const rlim_t own_use = 32;
    rlim_t needed = 2 * job->scenario.federates.count + own_use;
    rlim_t wanted = 2 * needed + 1024;
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= wanted)
        return true;

    limit.rlim_cur = limit.rlim_max < wanted ? limit.rlim_max : wanted;
    if (limit.rlim_cur >= needed && setrlimit(RLIMIT_NOFILE, &limit) == 0)
        return true;
    return DEVS_REFUSE(job->arena->error, DEVS_NOWHERE,
                       "%zu federates need %ju open files, and the limit is %ju; raise it with ulimit -n",
                       job->scenario.federates.count, (uintmax_t)needed, (uintmax_t)limit.rlim_max);
}

/* Checks the stock models before any federate starts. A library may replace a stock type, and only the
 * federates load those. So with libraries a fault is left to them, with a warning if a person starts them. */
static bool check_stock_models(devs_job *job, bool with_children)
{
    devs_error *error = job->arena->error;
    devs_local stock_only = {.scenario = &job->scenario, .registry = &job->registry};
    if (job->scenario.libraries.count == 0)
        return devs_local_check_known(&stock_only);
    if (with_children || devs_local_check_known(&stock_only))
        return true;

    devs_error fault = *error;
    devs_error_clear(error);
    devs_warn(error, DEVS_NOWHERE, "unless a library replaces a stock type, the run will be refused: %s",
              fault.message);
    return true;
}

/* Checks the stock models, binds the address and locks the files. `keys` may be NULL. */
static devs_controller *open_controller(devs_job *job, const char *address, const devs_keys *keys,
                                        bool with_children)
{
    devs_controller_options options = {
        .address = address,
        .keys = keys,
        .plain = job->options->plain,
        .shared_memory = job->options->transport.value == DEVS_SHM,
        .join_timeout = job->options->scenario.join_timeout,
        .silence_timeout = job->options->silence_timeout,
        .journal = job->options->journal,
        .resume = job->options->scenario.resume,
        .command = job->options->command_line,
        .trace = job->trace,
        .log = job->log,
        .run_control = devs_job_run_control(job),
        .observer = devs_job_observer(job),
        .started = started,
        .resuming = resuming,
        .spawn = with_children ? spawn : NULL,
    };
    devs_controller *controller = check_stock_models(job, with_children) && make_room_for_federates(job)
                                      ? devs_controller_open(&job->scenario, &options)
                                      : NULL;
    if (controller && devs_job_lock(job))
        return controller;
    devs_controller_close(controller);
    return NULL;
}

void devs_job_run_federation(devs_job *job, const char *address)
{
    devs_controller *controller = open_controller(job, address, NULL, true);
    if (controller && devs_children_init(&job->children, controller, &job->scenario, &job->registry,
                                         job->options, job->reporter))
        devs_controller_run(controller, &job->results);

    devs_job_conclude(job, controller);
    devs_controller_close(controller);
    bool had_finished = devs_ok(job->arena->error);
    devs_children_end(&job->children, job->results.end_time);
    if (had_finished && !devs_ok(job->arena->error))
        devs_job_correct_report(job);
}

static bool check_input(const devs_job *job, const char *file, const char *address)
{
    devs_error *error = job->arena->error;
    const devs_optional *transport = &job->options->transport;
    bool ipc = transport->value == DEVS_IPC;
    if (transport->text && transport->value != DEVS_SHM && ipc != (devs_address_file(address) != NULL))
        return DEVS_REFUSE(error, DEVS_NOWHERE, "--transport %s does not fit the address %s; give --bind %s",
                           transport->text, address, ipc ? "ipc://FILE" : "tcp://HOST:PORT");
    if (job->scenario.federates.count == 0)
        return DEVS_REFUSE(error, (devs_origin){.source = file},
                           "there are no \"federates\" to wait for; add them, or use \"devsbus run\"");
    return true;
}

static bool check_exposure(const devs_job *job, const char *file, const char *address)
{
    devs_arena *arena = job->arena;
    const char *checked = devs_check_address(arena, address, true);
    if (!checked || job->options->keys || job->options->insecure || devs_address_is_local(checked))
        return checked != NULL;

    const char *scenario = devs_quote_word(arena, file);
    return DEVS_REFUSE(
        arena->error, DEVS_NOWHERE,
        "anyone who can reach %s could join the run and read its values. Make keys, and use them:\n"
        "  devsbus keygen %s --keys keys\n"
        "  devsbus controller %s --bind %s --keys keys\n"
        "  devsbus federate %s --bus tcp://HOST%s --keys keys\n"
        "Or, on a network that you trust, add --insecure.",
        address, scenario, scenario, devs_quote_word(arena, address), job->scenario.federates.items[0].key,
        strrchr(address, ':'));
}

void devs_job_run_controller(devs_job *job, const char *file)
{
    const char *address = job->options->bind ? job->options->bind : DEVS_DEFAULT_ADDRESS;
    const char *folder = job->options->keys;
    if (!check_input(job, file, address) || !check_exposure(job, file, address))
        return;

    const devs_keys *keys =
        folder ? devs_keys_of_controller(job->arena, folder, &job->scenario.federates) : NULL;
    devs_controller *controller =
        devs_ok(job->arena->error) ? open_controller(job, address, keys, false) : NULL;
    if (!controller)
        return;

    devs_reporter_send(job->reporter,
                       (devs_update){DEVS_UPDATE_LISTENING, devs_controller_address(controller),
                                     .federates = job->scenario.federates.count});
    devs_controller_run(controller, &job->results);
    devs_job_conclude(job, controller);
    devs_controller_close(controller);
}

const char *devs_make_socket_folder(devs_arena *arena)
{
    const size_t longest_base = 80;
    const char *base = devs_temporary_folder();
    char *folder = devs_format(arena, "%s/devsbus-XXXXXX", strlen(base) <= longest_base ? base : "/tmp");
    if (folder && mkdtemp(folder))
        return folder;
    devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE,
                   "cannot make a folder for the socket under TMPDIR: %s", strerror(errno));
    return NULL;
}

void devs_remove_socket_folder(const char *folder)
{
    DIR *listing = folder ? opendir(folder) : NULL;
    if (!listing)
        return;
    for (const struct dirent *entry = NULL; (entry = readdir(listing));)
        unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
    rmdir(folder);
}
