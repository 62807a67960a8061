#include "proto/small.h"

/* A status that this version does not know is a failure. */
static devs_status decode_status(Devsbus__Status status)
{
    return (unsigned)status <= DEVS_INTERRUPTED ? (devs_status)status : DEVS_FAILED;
}

static Devsbus__Memory *encode_memory(Devsbus__Memory *message, const devs_memory_offer *offer)
{
    devsbus__memory__init(message);
    message->process = offer->process;
    message->segment = offer->segment;
    message->pipe = offer->pipe;
    message->token = offer->token;
    message->channels = offer->channels;
    message->channel = offer->channel;
    return message;
}

static devs_memory_offer decode_memory(const Devsbus__Memory *message)
{
    if (!message)
        return (devs_memory_offer){0};
    return (devs_memory_offer){message->process, message->segment,  message->pipe,
                               message->token,   message->channels, message->channel};
}

Devsbus__Join *devs_encode_join(Devsbus__Join *message, const devs_join_message *join)
{
    devsbus__join__init(message);
    message->version = join->version;
    message->memory = join->memory;
    message->attached = join->attached;
    message->session = join->session;
    message->connection = join->connection;
    message->run = join->run;
    message->received = join->received;
    message->confirmed = join->confirmed;
    message->name = devs_unconst(join->name);
    message->routes = join->abilities.routes;
    message->horizons = join->abilities.horizons;
    message->surveys = join->abilities.surveys;
    message->edits = join->abilities.edits;
    message->senders = join->abilities.senders;
    return message;
}

devs_join_message devs_decode_join(const Devsbus__Join *message)
{
    return (devs_join_message){
        .version = message->version,
        .memory = message->memory,
        .attached = message->attached,
        .session = message->session,
        .connection = message->connection,
        .run = message->run,
        .received = message->received,
        .confirmed = message->confirmed,
        .name = message->name,
        .abilities = {message->routes, message->horizons, message->surveys, message->edits, message->senders},
    };
}

Devsbus__Welcome *devs_encode_welcome(Devsbus__Welcome *message, Devsbus__Memory *memory,
                                      const devs_welcome_message *welcome)
{
    devsbus__welcome__init(message);
    message->run = welcome->run;
    message->received = welcome->received;
    message->silence_seconds = welcome->silence_seconds;
    message->journalled = welcome->journalled;
    message->results_parts = welcome->results_parts;
    message->memory = welcome->memory.channels > 0 ? encode_memory(memory, &welcome->memory) : NULL;
    return message;
}

devs_welcome_message devs_decode_welcome(const Devsbus__Welcome *message)
{
    return (devs_welcome_message){
        .run = message->run,
        .received = message->received,
        .silence_seconds = message->silence_seconds,
        .journalled = message->journalled,
        .results_parts = message->results_parts,
        .memory = decode_memory(message->memory),
    };
}

Devsbus__Heartbeat *devs_encode_heartbeat(Devsbus__Heartbeat *message,
                                          const devs_heartbeat_message *heartbeat)
{
    devsbus__heartbeat__init(message);
    message->session = heartbeat->session;
    message->leaving = heartbeat->leaving;
    message->idle = heartbeat->idle;
    message->time = heartbeat->time;
    message->kept_bytes = heartbeat->kept_bytes;
    message->end_time = heartbeat->end_time;
    return message;
}

devs_heartbeat_message devs_decode_heartbeat(const Devsbus__Heartbeat *message)
{
    return (devs_heartbeat_message){
        .session = message->session,
        .leaving = message->leaving,
        .idle = message->idle,
        .time = message->time,
        .kept_bytes = message->kept_bytes,
        .end_time = message->end_time,
    };
}

Devsbus__Dismissal *devs_encode_dismissal(Devsbus__Dismissal *message,
                                          const devs_dismissal_message *dismissal)
{
    devsbus__dismissal__init(message);
    message->start_over = dismissal->start_over;
    message->status = (Devsbus__Status)dismissal->status;
    message->message = devs_unconst(dismissal->message);
    return message;
}

devs_dismissal_message devs_decode_dismissal(const Devsbus__Dismissal *message)
{
    return (devs_dismissal_message){
        .start_over = message->start_over,
        .status = decode_status(message->status),
        .message = message->message,
    };
}

Devsbus__Failure *devs_encode_failure(Devsbus__Failure *message, const devs_failure_message *failure)
{
    devsbus__failure__init(message);
    message->endless = failure->endless;
    message->status = (Devsbus__Status)failure->status;
    message->message = devs_unconst(failure->message);
    message->time = failure->event_key.time;
    message->rank = (int32_t)failure->event_key.rank;
    return message;
}

devs_failure_message devs_decode_failure(const Devsbus__Failure *message)
{
    return (devs_failure_message){
        .endless = message->endless,
        .status = decode_status(message->status),
        .message = message->message,
        .event_key = {message->time, message->rank},
    };
}
