/* One Lua file, in a sandbox of its own, so that it can spoil no other. Only data passes between
 * it and the core. Every message names the file, and the line where there is one. */
#ifndef SCRIPT_H
#define SCRIPT_H

#include <isoline/plugin.h>
#include <jansson.h>

typedef struct script script;

/* Answers the script's calls of `host.ask`: a new value, or NULL with a message. */
typedef struct script_service {
    void *self;
    json_t *(*answer)(void *self, json_t *question, isoline_error *error);
} script_service;

/* Runs the file and keeps what it returns. The members of the library's module `vocabulary`,
 * unless that is NULL, are its globals. On failure `*out` is NULL. */
isoline_status script_open(const char *path, const char *vocabulary, script **out,
                           isoline_error *error);
void script_close(script *self); /* Takes NULL. */

/* Calls `require(module)[function](kept, argument)`. Returns a new value, or NULL with a message.
 * `argument` and `service` may be NULL. */
json_t *script_call(script *self, const char *module, const char *function, json_t *argument,
                    const script_service *service, isoline_error *error);

/* Puts the file before the message, with the line that sets `field` if that can be found. */
void script_blame(const script *self, const char *field, isoline_error *error);

#endif
