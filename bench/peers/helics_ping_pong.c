/* One side of ping_pong.yaml on HELICS, through its C API.
 *
 *   helics_ping_pong ping|pong HOPS "HELICS OPTIONS"
 *
 * Each side passes the job on at once, and steps by a period of one unit, so that a hop costs it one
 * time grant. Waiting for the message with a far request is slower, and loses the job unless the
 * broker keeps global time. Prints the messages that it got, and the seconds that it ran.
 */
#include <helics/helics.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fputs("usage: helics_ping_pong ping|pong HOPS \"HELICS OPTIONS\"\n", stderr);
        return 2;
    }
    bool serves = strcmp(argv[1], "ping") == 0;
    double hops = strtod(argv[2], NULL);
    int64_t job = 1;

    HelicsError error = helicsErrorInitialize();
    HelicsFederateInfo info = helicsCreateFederateInfo();
    helicsFederateInfoLoadFromString(info, argv[3], &error);
    helicsFederateInfoSetTimeProperty(info, HELICS_PROPERTY_TIME_PERIOD, 1, &error);
    helicsFederateInfoSetFlagOption(info, HELICS_FLAG_SINGLE_THREAD_FEDERATE, HELICS_TRUE, &error);
    HelicsFederate federate = helicsCreateMessageFederate(argv[1], info, &error);
    HelicsEndpoint endpoint = helicsFederateRegisterGlobalTargetedEndpoint(federate, argv[1], "", &error);
    helicsEndpointAddDestinationTarget(endpoint, serves ? "pong" : "ping", &error);
    helicsFederateEnterExecutingMode(federate, &error);

    double start = seconds();
    if (serves)
        helicsEndpointSendBytes(endpoint, &job, sizeof job, &error);

    long received = 0;
    double now = 0;
    while (now < hops && error.error_code == 0) {
        now = helicsFederateRequestNextStep(federate, &error);
        for (HelicsMessage message = NULL; (message = helicsEndpointGetMessage(endpoint)); received++) {
            helicsMessageFree(message);
            if (now < hops)
                helicsEndpointSendBytes(endpoint, &job, sizeof job, &error);
        }
    }
    printf("%ld %f\n", received, seconds() - start);

    helicsFederateFinalize(federate, &error);
    if (error.error_code != 0)
        fprintf(stderr, "%s\n", error.message);
    helicsCloseLibrary();
    return error.error_code != 0;
}
