#include "run/launch/controller.h"

#include "proto/transport/address.h"
#include "run/launch/shutdown.h"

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
    devs_children_start(&job->children, federate, loss);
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

/* Reads the keys unless they are given, checks the stock models, binds the address and locks the files. */
static devs_controller *open_controller(devs_job *job, const char *address, const devs_keys *keys,
                                        bool with_children)
{
    const char *folder = job->options->keys;
    if (folder && !keys && !(keys = devs_keys_of_controller(job->arena, folder, &job->scenario.federates)))
        return NULL;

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
    const devs_hosts *hosts = NULL;
    if (devs_uses_hosts(&job->scenario, job->options) &&
        !(hosts = devs_plan_hosts(&job->scenario, job->options)))
        return;

    devs_controller *controller =
        open_controller(job, hosts ? hosts->address : address, hosts ? hosts->keys : NULL, true);
    if (controller && devs_children_init(&job->children, controller, &job->scenario, &job->registry,
                                         job->options, job->reporter)) {
        job->children.hosts = hosts;
        devs_controller_run(controller, &job->results);
    }

    if (controller)
        devs_children_explain_failure(&job->children);
    devs_job_conclude(job, controller);
    devs_controller_close(controller);
    bool had_finished = devs_ok(job->arena->error);
    devs_children_end(&job->children, job->results.end_time);
    if (had_finished && !devs_ok(job->arena->error))
        devs_job_correct_report(job);
}

static bool check_transport(const devs_job *job, const char *address)
{
    devs_error *error = job->arena->error;
    const devs_optional *transport = &job->options->transport;
    bool ipc = transport->value == DEVS_IPC;
    if (transport->text && transport->value != DEVS_SHM && ipc != (devs_address_file(address) != NULL))
        return DEVS_REFUSE(error, DEVS_NOWHERE, "--transport %s does not fit the address %s; give --bind %s",
                           transport->text, address, ipc ? "ipc://FILE" : "tcp://HOST:PORT");
    return true;
}

static bool check_exposure(const devs_job *job, const char *file, const char *address, bool with_children)
{
    devs_arena *arena = job->arena;
    const char *checked = devs_check_address(arena, address, true);
    if (!checked || job->options->keys || job->options->insecure || devs_address_is_local(checked))
        return checked != NULL;

    const char *scenario = devs_quote_word(arena, file);
    const char *joining = with_children
                              ? ""
                              : devs_format(arena, "  devsbus federate %s --bus tcp://HOST%s --keys keys\n",
                                            job->scenario.federates.items[0].key, strrchr(address, ':'));
    return joining &&
           DEVS_REFUSE(
               arena->error, DEVS_NOWHERE,
               "anyone who can reach %s could join the run and read its values. Make keys, and use them:\n"
               "  devsbus keygen %s --keys keys\n"
               "  devsbus %s %s --bind %s --keys keys\n"
               "%s"
               "Or, on a network that you trust, add --insecure.",
               address, scenario, with_children ? "run" : "controller", scenario,
               devs_quote_word(arena, address), joining);
}

static const char *default_address(const devs_scenario *scenario)
{
    for (size_t i = 0; i < scenario->federates.count; i++)
        if (devs_is_started_by_user(scenario, i) && devs_loopback_address_is_free(DEVS_DEFAULT_ADDRESS))
            return DEVS_DEFAULT_ADDRESS;
    return DEVS_ANY_LOCAL_ADDRESS;
}

void devs_job_run_on_bus(devs_job *job, const char *file)
{
    const char *address = job->options->bind;
    if (devs_uses_hosts(&job->scenario, job->options)) {
        devs_job_run_federation(job, NULL);
        return;
    }
    if (address) {
        if (check_transport(job, address) && check_exposure(job, file, address, true))
            devs_job_run_federation(job, address);
        return;
    }
    if (job->options->transport.value != DEVS_IPC) {
        devs_job_run_federation(job, default_address(&job->scenario));
        return;
    }

    const char *folder = devs_make_socket_folder(job->arena);
    address = folder ? devs_format(job->arena, "ipc://%s/bus", folder) : NULL;
    if (address)
        devs_job_run_federation(job, address);
    devs_remove_socket_folder(folder);
}

void devs_job_run_controller(devs_job *job, const char *file)
{
    const char *address = job->options->bind ? job->options->bind : DEVS_DEFAULT_ADDRESS;
    if (check_transport(job, address) && job->scenario.federates.count == 0)
        devs_error_set(job->arena->error, DEVS_INVALID, (devs_origin){.source = file},
                       "there are no \"federates\" to wait for; add them, or use \"devsbus run\"");

    devs_controller *controller = devs_ok(job->arena->error) && check_exposure(job, file, address, false)
                                      ? open_controller(job, address, NULL, false)
                                      : NULL;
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
