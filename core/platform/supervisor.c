/* The parent may have threads, so the forked code uses neither the heap nor stdio. */
#include "core/platform/supervisor.h"

#include "core/platform/clock.h"
#include "core/platform/descendants.h"
#include "core/platform/shared_memory.h"
#include "core/platform/thread.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

/* For a filter such as tee to finish, once the program has ended. */
static const double FILTER_SECONDS = 0.2;

/* For a program to end by itself, once its input has been closed. */
static const double INPUT_SECONDS = 2;

/* For a reader that takes no more output, once the supervisor has been told to stop. */
static const double READER_SECONDS = 1;

/* A timer interrupts every wait, so that none misses a signal for long. */
enum { TICK_MICROSECONDS = 100000 };

enum { CANNOT_START = 127 };

typedef struct supervision {
    const devs_launch *launch;
    devs_invocation invocation;
    const char *labels[2];           /* for standard output and standard error, or NULL */
    const char *label_after_failure; /* for standard error */
    pid_t parent;
    devs_program_state *state;

    pid_t program;
    int input;          /* the end that writes to the program, or -1 */
    double stopped_at;  /* when that was closed, or 0 */
    double end_seen_at; /* when the relaying first found that the program had ended, or 0 */
    bool has_ended_descendants;
    devs_relay relays[2];
} supervision;

/* Only a supervisor's own process sets it. */
static volatile sig_atomic_t must_stop;

static void note_signal(int number)
{
    if (number == SIGTERM)
        must_stop = true;
}

/* True if a child is left. */
static bool reap_children(void *context)
{
    supervision *self = context;
    int status = 0;
    pid_t child = 0;
    while ((child = waitpid(-1, &status, WNOHANG)) > 0) {
        if (child == self->program && !self->state->has_ended) {
            self->state->status = status;
            self->state->has_ended = true;
        }
    }
    return child == 0;
}

static void end_descendants(supervision *self)
{
    if (self->has_ended_descendants || !reap_children(self))
        return;

    self->has_ended_descendants = true;
    self->state->was_stopped |= !self->state->has_ended;
    devs_end_descendants(reap_children, self, self->program);
}

static bool keep_waiting(void *context, double seconds_waited)
{
    reap_children(context);
    if (must_stop)
        end_descendants(context);
    return !must_stop || seconds_waited < READER_SECONDS;
}

/* Closes the program's input, if that is open. True while the program has time to end because of that. */
static bool ask_to_stop(supervision *self)
{
    if (self->input >= 0) {
        close(self->input);
        self->input = -1;
        self->stopped_at = devs_wall_seconds();
        self->state->was_stopped = !self->state->has_ended;
    }
    return self->stopped_at > 0 && devs_wall_seconds() - self->stopped_at < INPUT_SECONDS;
}

static bool is_over(supervision *self)
{
    bool has_children = reap_children(self);
    if (self->state->has_ended && self->end_seen_at == 0)
        self->end_seen_at = devs_wall_seconds();
    return (must_stop && !ask_to_stop(self)) || !has_children ||
           (self->state->has_ended && devs_wall_seconds() - self->end_seen_at >= FILTER_SECONDS);
}

/* What is in the pipe already keeps the plain label. */
static void note_failure(supervision *self)
{
    devs_relay_step(&self->relays[1]);
    self->relays[1].label = self->label_after_failure;
    self->state->must_note_failure = false;
}

static void relay_output(supervision *self)
{
    while (!is_over(self)) {
        if (self->state->must_note_failure)
            note_failure(self);

        struct pollfd sources[] = {{.fd = self->relays[0].source, .events = POLLIN},
                                   {.fd = self->relays[1].source, .events = POLLIN}};
        poll(sources, 2, -1);
        for (int i = 0; i < 2; i++)
            if (sources[i].revents)
                devs_relay_step(&self->relays[i]);
    }
}

/* The parent's sockets and locked files must close when the parent does. */
static void close_inherited(int kept)
{
    int first = STDERR_FILENO + 1;
    if (kept >= first && (kept == first || dup3(kept, first, O_CLOEXEC) == first))
        first++;
    if (syscall(SYS_close_range, first, ~0U, 0) == 0)
        return;
    for (long descriptor = first, limit = sysconf(_SC_OPEN_MAX); descriptor < limit; descriptor++)
        close((int)descriptor);
}

static bool open_input(supervision *self)
{
    const char *input = self->launch->input;
    size_t size = self->launch->input_size;
    int ends[2] = {-1, -1};
    if (!input)
        ends[0] = open("/dev/null", O_RDONLY);
    else if (pipe(ends) != 0 || fcntl(ends[1], F_SETFD, FD_CLOEXEC) != 0 ||
             fcntl(ends[1], F_SETFL, O_NONBLOCK) != 0)
        return false;

    self->input = ends[1];
    if (input && size > (size_t)fcntl(ends[1], F_GETPIPE_SZ))
        fcntl(ends[1], F_SETPIPE_SZ, (int)size);
    if (input && write(ends[1], input, size) != (ssize_t)size) {
        errno = E2BIG;
        return false;
    }
    return ends[0] == STDIN_FILENO || (dup2(ends[0], STDIN_FILENO) >= 0 && close(ends[0]) == 0);
}

/* Sets `writers` to the ends that the program writes to. */
static bool open_relays(supervision *self, int writers[2])
{
    for (int i = 0; i < 2; i++) {
        int ends[2] = {-1, -1};
        if (self->labels[i] && (pipe2(ends, O_CLOEXEC) != 0 || fcntl(ends[0], F_SETFL, O_NONBLOCK) != 0))
            return false;

        writers[i] = ends[1];
        self->relays[i] = (devs_relay){.source = ends[0],
                                       .target = STDOUT_FILENO + i,
                                       .label = self->labels[i],
                                       .tail = i == 1 ? &self->state->errors : NULL,
                                       .keep_waiting = keep_waiting,
                                       .context = self};
        if (self->labels[i] && !devs_relay_open(&self->relays[i]))
            return false;
    }
    return true;
}

static void remove_temporaries(const devs_launch *launch)
{
    if (launch->temporary_file)
        unlink(launch->temporary_file);
    if (launch->temporary_folder)
        rmdir(launch->temporary_folder);
}

_Noreturn static void fail_to_start(const supervision *self)
{
    self->state->start_failure = errno;
    remove_temporaries(self->launch);
    devs_exit_child(CANNOT_START);
}

_Noreturn static void become_program(const supervision *self, pid_t supervisor, const int writers[2])
{
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    if (!devs_die_with(supervisor))
        devs_exit_child(CANNOT_START);

    if (self->launch->is_detached)
        setsid();

    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    for (int i = 0; i < 2; i++)
        if (writers[i] >= 0)
            dup2(writers[i], STDOUT_FILENO + i);

    if (!self->launch->directory || chdir(self->launch->directory) == 0)
        execve(self->invocation.file, self->invocation.arguments, self->invocation.environment);
    fail_to_start(self);
}

/* All other signals stay blocked. */
static void take_signals(void)
{
    static const int numbers[] = {SIGTERM, SIGCHLD, SIGALRM};
    sigset_t taken;
    sigemptyset(&taken);
    for (size_t i = 0; i < DEVS_COUNT(numbers); i++) {
        sigaction(numbers[i], &(struct sigaction){.sa_handler = note_signal}, NULL);
        sigaddset(&taken, numbers[i]);
    }
    sigprocmask(SIG_UNBLOCK, &taken, NULL);

    struct timeval tick = {.tv_usec = TICK_MICROSECONDS};
    setitimer(ITIMER_REAL, &(struct itimerval){tick, tick}, NULL);
}

_Noreturn static void supervise(supervision *self)
{
    if (prctl(PR_SET_PDEATHSIG, SIGTERM) != 0 || getppid() != self->parent)
        fail_to_start(self);

    /* Under its parent's name, it would be killed together with that by name. */
    prctl(PR_SET_NAME, "supervisor");
    devs_adopt_orphans();
    close_inherited(self->launch->kept);

    int writers[2];
    pid_t supervisor = getpid();
    if (!open_input(self) || !open_relays(self, writers) || (self->program = fork()) < 0)
        fail_to_start(self);
    if (self->program == 0)
        become_program(self, supervisor, writers);

    setpgid(0, 0);
    take_signals();
    for (int i = 0; i < 2; i++)
        if (writers[i] >= 0)
            close(writers[i]);

    relay_output(self);
    remove_temporaries(self->launch);
    end_descendants(self);
    for (int i = 0; i < 2; i++)
        if (self->labels[i])
            devs_relay_close(&self->relays[i]);
    devs_exit_child(0);
}

/* On a terminal, a line takes the place of the line of progress. */
static const char *format_label(devs_arena *arena, const char *label, int stream)
{
    const char *terminal = getenv("TERM");
    bool clears = isatty(stream) && !(terminal && strcmp(terminal, "dumb") == 0);
    return label ? devs_format(arena, "%s[%s] ", clears ? "\r\033[K" : "", label) : NULL;
}

static void unmap_state(void *state)
{
    devs_unmap(state, sizeof(devs_program_state));
}

bool devs_supervisor_start(devs_supervisor *supervisor, devs_arena *arena, const devs_launch *launch,
                           const char *label)
{
    supervision self = {
        .launch = launch,
        .labels = {format_label(arena, label, STDOUT_FILENO), format_label(arena, label, STDERR_FILENO)},
        .parent = getpid(),
        .state = devs_map_for_forks(sizeof(devs_program_state))};
    self.label_after_failure =
        self.labels[1] ? devs_format(arena, "%s(after the run failed) ", self.labels[1]) : NULL;
    if (!self.state)
        return DEVS_FAIL(arena->error, "out of memory");
    if (!devs_arena_defer(arena, unmap_state, self.state) ||
        !devs_prepare_launch(arena, launch, &self.invocation))
        return false;

    devs_allow_awaiting_children();
    sigset_t mask = devs_block_signals();
    pid_t process = fork();
    if (process == 0)
        supervise(&self);
    int cause = errno;
    pthread_sigmask(SIG_SETMASK, &mask, NULL);

    *supervisor = (devs_supervisor){process > 0 ? process : 0, self.state};
    return process > 0 || DEVS_FAIL(arena->error, "cannot start a process: %s", strerror(cause));
}

bool devs_supervisor_reap(devs_supervisor *supervisor, bool waits)
{
    int status = 0;
    pid_t reaped = 0;
    if (!supervisor->process)
        return true;
    while ((reaped = waitpid(supervisor->process, &status, waits ? 0 : WNOHANG)) < 0 && errno == EINTR)
        continue;
    if (reaped == 0)
        return false;

    supervisor->process = 0;
    if (!supervisor->state->has_ended)
        supervisor->state->status = status ? status : W_EXITCODE(0, SIGKILL);
    supervisor->state->has_ended = true;
    return true;
}

void devs_supervisor_note_failure(devs_supervisor *supervisor, double deadline)
{
    if (!supervisor->process)
        return;

    supervisor->state->must_note_failure = true;
    while (!devs_supervisor_reap(supervisor, false) && supervisor->state->must_note_failure &&
           kill(supervisor->process, SIGALRM) == 0 && devs_wall_seconds() < deadline)
        poll(NULL, 0, 1);
}

void devs_supervisor_stop(devs_supervisor *supervisor)
{
    if (!devs_supervisor_reap(supervisor, false)) {
        kill(supervisor->process, SIGTERM);
        kill(supervisor->process, SIGCONT);
    }
}
