#include "run/launch/child.h"

#include "core/platform/descendants.h"
#include "run/launch/hosts/agent.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>

enum { MOST_QUOTED_LINES = 10 };

const char *devs_child_name(const devs_children *children, size_t federate)
{
    return children->scenario->federates.items[federate].key;
}

const char *devs_child_place(const devs_children *children, size_t federate)
{
    const char *host = children->hosts ? children->hosts->each[federate].host : NULL;
    const char *place = host ? devs_format(children->scenario->arena, " on %s", host) : NULL;
    return place ? place : "";
}

bool devs_child_reap(devs_child *child, bool waits)
{
    if (child->supervisor.state) {
        bool has_ended = devs_supervisor_reap(&child->supervisor, waits);
        child->status = has_ended ? child->supervisor.state->status : 0;
        child->status = child->has_agent ? devs_status_behind_agent(child->status) : child->status;
        return has_ended;
    }

    pid_t reaped = 0;
    while (child->process && (reaped = waitpid(child->process, &child->status, waits ? 0 : WNOHANG)) < 0 &&
           errno == EINTR)
        continue;
    if (reaped < 0)
        child->status = DEVS_LOST_STATUS;
    if (reaped != 0)
        child->process = 0;
    return child->process == 0;
}

static bool is_federate(const devs_children *children, pid_t process)
{
    for (size_t i = 0; i < children->scenario->federates.count; i++)
        if (children->each[i].process == process || children->each[i].supervisor.process == process)
            return true;
    return false;
}

bool devs_reap_orphans(void *context)
{
    pid_t ended = 0;
    while ((ended = devs_find_ended_child()) > 0 && !is_federate(context, ended))
        devs_await_child(ended);
    return ended >= 0;
}

void devs_child_stop(devs_child *child)
{
    if (child->process)
        kill(child->process, SIGKILL);
    devs_supervisor_stop(&child->supervisor);
}

void devs_child_quote_errors(const devs_children *children, size_t federate)
{
    const devs_program_state *state = children->each[federate].supervisor.state;
    const char *text = state ? state->errors.text : "";
    const char *end = text + strlen(text);
    while (end > text && strchr(" \t\r\n", end[-1]))
        end--;
    if (end == text)
        return;

    const char *start = end;
    for (int lines = 0; start > text && (start[-1] != '\n' || ++lines < MOST_QUOTED_LINES);)
        start--;
    const char *second_line = memchr(text, '\n', (size_t)(end - text));
    if (start == text && state->errors.is_cut && second_line)
        start = second_line + 1;

    devs_error *error = children->scenario->arena->error;
    devs_error_append(error, "\nThe standard error of %s%s ends:", devs_child_name(children, federate),
                      devs_child_place(children, federate));
    for (; start < end; start += strcspn(start, "\n") + 1)
        devs_error_append(error, "\n  %.*s", (int)strcspn(start, "\n"), start);
}

bool devs_child_has_quit(const devs_children *children, size_t federate)
{
    const devs_child *child = &children->each[federate];
    return devs_has_command(children->scenario, federate) && child->supervisor.state && child->status == 0 &&
           !child->supervisor.state->was_stopped;
}

void devs_child_explain_early_end(const devs_children *children, size_t federate)
{
    if (devs_child_has_quit(children, federate))
        devs_error_append(
            children->scenario->arena->error,
            "; a program must leave the run before it exits (devs_federate_leave, or leave() in "
            "Python), and a wrapper script must wait for it");
    devs_child_quote_errors(children, federate);
}

const char *devs_describe_exit(devs_arena *arena, int status, const char *when)
{
    if (status == DEVS_LOST_STATUS)
        return devs_format(arena, "ended %s, and another waitpid in this program took its status", when);
    if (WIFSIGNALED(status))
        return devs_format(arena, "died %s: signal %d (%s)", when, WTERMSIG(status),
                           strsignal(WTERMSIG(status)));
    return devs_format(arena, "exited %s, with status %d", when, WEXITSTATUS(status));
}

const char *devs_child_describe_exit(const devs_children *children, size_t federate, const char *when)
{
    devs_arena *arena = children->scenario->arena;
    const char *how = devs_describe_exit(arena, children->each[federate].status, when);
    const char *place = devs_child_place(children, federate);
    return how && *place ? devs_format(arena, "%s %s", place + 1, how) : how;
}
