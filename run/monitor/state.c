#include "run/monitor/state.h"

#include "core/base/json.h"
#include "core/model/value.h"
#include "core/platform/clock.h"

#include <stdio.h>
#include <string.h>

enum { LARGEST_VALUE = 1024 };

static const double RATE_SECONDS = 1;

bool devs_monitor_state_init(devs_monitor_state *state, const devs_scenario *scenario)
{
    devs_arena *arena = scenario->arena;

    /* The scenario may yet gain federates, for models that need a process of their own. */
    *state = (devs_monitor_state){.scenario = scenario,
                                  .federates = DEVS_NEW(arena, devs_activity, DEVS_MOST_FEDERATES),
                                  .shares = DEVS_NEW(arena, devs_rate, DEVS_MOST_FEDERATES),
                                  .counted_at = devs_wall_seconds(),
                                  .json.arena = arena};
    return state->federates && state->shares;
}

void devs_monitor_state_list_ports(devs_monitor_state *state, devs_external_input *external_input,
                                   devs_arena *scratch)
{
    for (uint32_t i = 0; i < devs_top_inputs(state->scenario)->count; i++)
        (void)DEVS_APPEND(state->json.arena, &state->ports,
                          devs_external_input_port(external_input, scratch, i));
}

static void replace(devs_buffer *buffer, devs_arena *arena, const char *text)
{
    buffer->arena = arena;
    buffer->count = 0;
    devs_write_text(buffer, text);
}

static void note(devs_monitor_state *state, devs_last_output *last_output, devs_time time, const char *path,
                 const char *port, const char *json)
{
    last_output->serial = ++state->serial;
    last_output->time = time;
    replace(&last_output->path, state->json.arena, path);
    replace(&last_output->port, state->json.arena, port);
    replace(&last_output->json, state->json.arena, json);
}

/* The port's own place, or else a free one, or else that of the port that has been silent longest. */
static devs_last_output *find_place(devs_monitor_state *state, const char *path, const char *port)
{
    devs_last_output *oldest = state->outputs;
    for (devs_last_output *next = state->outputs; next < state->outputs + state->output_count; next++) {
        if (strcmp(devs_buffer_text(&next->path), path) == 0 &&
            strcmp(devs_buffer_text(&next->port), port) == 0)
            return next;
        oldest = next->serial < oldest->serial ? next : oldest;
    }
    return state->output_count < DEVS_MONITOR_STATE_OUTPUTS ? &state->outputs[state->output_count++] : oldest;
}

void devs_monitor_state_note_output(devs_monitor_state *state, devs_time time, const char *path,
                                    const char *port, devs_value value)
{
    devs_last_output *last_output = find_place(state, path, port);
    note(state, last_output, time, path, port, "");
    if (devs_is_scalar(value) || devs_value_size(value) <= LARGEST_VALUE)
        devs_write_json(&last_output->json, value);
}

void devs_monitor_state_note_input(devs_monitor_state *state, devs_time time, const char *port,
                                   const char *json)
{
    /* The state is JSON, which has NaN and the infinities only in quotes. */
    devs_number_text quoted;
    if (devs_parse_non_finite(json, &(double){0})) {
        snprintf(quoted.text, sizeof quoted.text, "\"%.29s\"", json);
        json = quoted.text;
    }
    note(state, &state->inputs[state->input_count++ % DEVS_MONITOR_STATE_INPUTS], time, "", port,
         strlen(json) <= LARGEST_VALUE ? json : "");
}

/* Starts a member, or with NULL an element. */
static void write_key(devs_buffer *json, const char *key)
{
    if (json->count > 0 && !strchr("{[", json->items[json->count - 1]))
        devs_write_char(json, ',');
    if (key)
        devs_write_format(json, "\"%s\":", key);
}

static void write_raw(devs_buffer *json, const char *key, const char *text)
{
    write_key(json, key);
    devs_write_text(json, text);
}

static void write_value(devs_buffer *json, const char *key, devs_value value)
{
    write_key(json, key);
    devs_write_json(json, value);
}

static void write_text(devs_buffer *json, const char *key, const char *text)
{
    write_value(json, key, text ? devs_text(text) : devs_nothing());
}

static void write_time(devs_buffer *json, const char *key, devs_time time)
{
    write_raw(json, key, time == DEVS_TIME_NEVER || time < 0 ? "null" : devs_format_time(time).text);
}

static void write_sample(devs_buffer *json, devs_last_output *last_output)
{
    write_raw(json, NULL, "{");
    write_time(json, "time", last_output->time);
    if (last_output->path.count > 0)
        write_text(json, "model", devs_buffer_text(&last_output->path));
    write_text(json, "port", devs_buffer_text(&last_output->port));
    if (last_output->json.count > 0)
        write_raw(json, "value", devs_buffer_text(&last_output->json));
    devs_write_char(json, '}');
}

static void write_ports(devs_monitor_state *state)
{
    devs_buffer *json = &state->json;
    write_raw(json, "ports", "[");
    for (size_t i = 0; i < state->ports.count; i++) {
        const devs_port *port = &state->ports.items[i];
        write_raw(json, NULL, "{");
        write_text(json, "name", port->name);
        write_text(json, "kind", port->typed ? devs_kind_name(port->kind) : NULL);
        devs_write_char(json, '}');
    }

    devs_write_text(json, "],\"inputs\":[");
    for (size_t i = state->input_count; i > 0 && state->input_count - i < DEVS_MONITOR_STATE_INPUTS; i--)
        write_sample(json, &state->inputs[(i - 1) % DEVS_MONITOR_STATE_INPUTS]);
    devs_write_text(json, "],\"outputs\":[");
    for (size_t i = 0; i < state->output_count; i++)
        write_sample(json, &state->outputs[i]);
    devs_write_char(json, ']');
}

static size_t count_rows(const devs_monitor_state *state)
{
    return state->has_bus ? state->scenario->federates.count : 1;
}

static void write_federates(devs_monitor_state *state)
{
    devs_buffer *json = &state->json;
    write_raw(json, "federates", "[");
    for (size_t i = 0; i < count_rows(state); i++) {
        write_raw(json, NULL, "{");
        write_text(json, "name", state->has_bus ? state->scenario->federates.items[i].key : NULL);
        write_time(json, "next", state->federates[i].next);
        write_value(json, "holds", devs_bool(state->federates[i].holds));
        write_raw(json, "share", devs_format_rounded(fmin(state->shares[i].per_second, 1), 3).text);
        write_value(json, "transitions", devs_integer((int64_t)state->federates[i].transitions));
        devs_write_char(json, '}');
    }
    devs_write_char(json, ']');
}

static void update(devs_rate *rate, double count, double seconds)
{
    *rate = (devs_rate){count, fmax(count - rate->count, 0) / seconds};
}

/* A reading of a run that is over has no federates, and they are then idle. */
static void take(devs_monitor_state *state, const devs_monitor_snapshot *snapshot)
{
    const devs_activity *seen = snapshot->progress.federates;
    state->has_bus |= seen != NULL;
    for (size_t i = 0; i < count_rows(state); i++) {
        devs_activity *activity = &state->federates[i];
        if (state->has_bus && !seen)
            *activity =
                (devs_activity){DEVS_TIME_NEVER, activity->transitions, activity->busy_seconds, false};
        else
            *activity = seen ? seen[i] : snapshot->whole;
    }

    double seconds = devs_wall_seconds() - state->counted_at;
    if (seconds < RATE_SECONDS)
        return;
    state->counted_at += seconds;
    update(&state->transitions, (double)snapshot->progress.transitions, seconds);
    for (size_t i = 0; i < count_rows(state); i++)
        update(&state->shares[i], state->federates[i].busy_seconds, seconds);
}

const char *devs_monitor_state_json(devs_monitor_state *state, const devs_monitor_snapshot *snapshot)
{
    devs_buffer *json = &state->json;
    take(state, snapshot);
    replace(json, json->arena, "{");
    write_text(json, "name", state->scenario->name);
    write_text(json, "status", snapshot->status);
    write_text(json, "error", snapshot->error);
    write_text(json, "waiting_for", snapshot->progress.waiting_for);
    write_time(json, "time", snapshot->progress.now);
    write_time(json, "next", snapshot->whole.next);
    write_time(json, "pause_at", snapshot->target);
    write_time(json, "until", state->scenario->until);
    write_value(json, "speed", snapshot->scale > 0 ? devs_real(snapshot->scale) : devs_nothing());
    write_raw(json, "lag", snapshot->scale > 0 ? devs_format_rounded(snapshot->lag, 3).text : "null");
    write_value(json, "transitions", devs_integer((int64_t)snapshot->progress.transitions));
    write_raw(json, "rate", devs_format_rounded(state->transitions.per_second, 3).text);
    write_text(json, "record", snapshot->record);
    write_federates(state);
    write_ports(state);
    devs_write_text(json, "}\n");
    return devs_buffer_text(json);
}
