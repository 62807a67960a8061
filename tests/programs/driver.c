/* Drives libdevsbus-bus through its public headers:
 *
 *     driver run|controller|check|keygen|sweep FILE [OPTION[=VALUE]...]
 *     driver federate NAME [OPTION[=VALUE]...]
 *     driver join FILE,FILE... [OPTION[=VALUE]...]
 *
 * It prints each update and then the outcome. Some options are its own: "interrupt" interrupts at the first
 * progress, "terminate" interrupts at SIGTERM, "guard" sets an exit handler, "keep" writes the whole summary
 * to a file, "reap" waits for every child that ends, and "chdir" changes the working folder. */
#include <devsbus/experiment.h>
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct driver {
    devs_federation *federation;
    devs_sweep *sweep;
    bool interrupts;
    const char *summary_file;
} driver;

static devs_federation *_Atomic terminated;

static void show(void *context, const devs_update *update)
{
    static const char *const kinds[] = {"loaded", "listening", "monitoring", "progress", "rows",
                                        "notice", "warning",   "ended",      "summary",  "start_over"};
    const driver *self = context;
    const char *text = update->text ? update->text : "";
    printf("%s %" PRIu64 "/%" PRIu64 " %.*s\n", kinds[update->kind], update->rows_done, update->rows,
           (int)strcspn(text, "\n"), text);
    fflush(stdout);

    FILE *file =
        self->summary_file && update->kind == DEVS_UPDATE_SUMMARY ? fopen(self->summary_file, "w") : NULL;
    if (file) {
        fputs(text, file);
        fclose(file);
    }

    if (self->interrupts && update->kind == DEVS_UPDATE_PROGRESS && update->transitions > 0)
        devs_federation_interrupt(self->federation, 0);
    if (self->interrupts && update->kind == DEVS_UPDATE_ROWS && update->rows_done > 0)
        devs_sweep_interrupt(self->sweep, 0);
}

static void reap(int signal)
{
    int saved = errno;
    while (waitpid(-1, NULL, WNOHANG) > 0)
        continue;
    errno = saved;
}

static void terminate(int signal)
{
    devs_federation_interrupt(terminated, signal);
}

/* It returns, so that the library ends the process. */
static void show_exit(devs_status status, const char *message)
{
    dprintf(STDOUT_FILENO, "exit %d %s\n", status, message);
}

static void set(driver *self, char *option)
{
    char *value = strchr(option, '=');
    if (value)
        *value++ = '\0';
    if (strcmp(option, "interrupt") == 0)
        self->interrupts = true;
    else if (strcmp(option, "terminate") == 0)
        sigaction(SIGTERM, &(struct sigaction){.sa_handler = terminate}, NULL);
    else if (strcmp(option, "guard") == 0)
        devs_set_exit_handler(show_exit);
    else if (strcmp(option, "keep") == 0)
        self->summary_file = value;
    else if (strcmp(option, "reap") == 0)
        sigaction(SIGCHLD, &(struct sigaction){.sa_handler = reap, .sa_flags = SA_RESTART}, NULL);
    else if (strcmp(option, "chdir") == 0 && value)
        (void)!chdir(value);
    else if (self->sweep)
        devs_sweep_set(self->sweep, option, value);
    else
        devs_federation_set(self->federation, option, value);
}

static devs_status join(devs_sweep *sweep, char *files)
{
    const char *shards[8];
    size_t count = 0;
    for (char *file = strtok(files, ","); file && count < sizeof shards / sizeof *shards;
         file = strtok(NULL, ","))
        shards[count++] = file;
    return devs_sweep_join(sweep, shards, count);
}

static devs_status call(const driver *self, const char *kind, char *operand)
{
    if (self->sweep)
        return strcmp(kind, "join") == 0 ? join(self->sweep, operand) : devs_sweep_run(self->sweep);
    if (strcmp(kind, "controller") == 0)
        return devs_federation_run_controller(self->federation);
    if (strcmp(kind, "federate") == 0)
        return devs_federation_run_federate(self->federation, operand);
    if (strcmp(kind, "check") == 0)
        return devs_federation_check(self->federation);
    if (strcmp(kind, "keygen") == 0)
        return devs_federation_make_keys(self->federation);
    return devs_federation_run(self->federation);
}

static void drive(const char *kind, char *operand, char **options, int count)
{
    driver self = {0};
    bool is_join = strcmp(kind, "join") == 0;
    const char *file = is_join || strcmp(kind, "federate") == 0 ? NULL : operand;
    if (is_join || strcmp(kind, "sweep") == 0)
        self.sweep = devs_sweep_new(file, show, &self);
    else
        terminated = self.federation = devs_federation_new(file, show, &self);
    for (int i = 0; i < count; i++)
        set(&self, options[i]);

    devs_status status = call(&self, kind, operand);
    const char *error = self.sweep ? devs_sweep_error(self.sweep) : devs_federation_error(self.federation);
    printf("status %d %s\n", status, error ? error : "");
    devs_sweep_free(self.sweep);
    devs_federation_free(self.federation);
}

/* A word "then" starts another, in the same process. */
int main(int count, char **words)
{
    for (int first = 1, end = 1; first + 1 < count; first = ++end) {
        while (end < count && strcmp(words[end], "then") != 0)
            end++;
        drive(words[first], words[first + 1], words + first + 2, end - first - 2);
    }
    return 0;
}
