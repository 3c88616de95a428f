#include "host.h"

#include "recordings.h"

#include <signal.h>

static volatile sig_atomic_t stop_requested;

static void request_stop(int signal_number) {
    (void)signal_number;
    stop_requested = 1;
}

void host_catch_interrupts(void) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = request_stop,
                               .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        struct sigaction earlier;
        /* Under nohup, a signal stays ignored. */
        if (sigaction(signals[i], NULL, &earlier) == 0 && earlier.sa_handler != SIG_IGN) {
            sigaction(signals[i], &action, NULL);
        }
    }
}

static bool interrupted(void) {
    return stop_requested != 0;
}

static isoline_status open_recording(const isoline_open_request *request, isoline_recording *out,
                                     isoline_error *error) {
    return recordings_open(request, out, NULL, error);
}

static const void *no_table(const char *name) {
    (void)name;
    return NULL;
}

const isoline_host host_services = {open_recording, interrupted, no_table};
