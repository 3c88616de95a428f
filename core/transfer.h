/* Copies data between Lua and JSON. */
#ifndef TRANSFER_H
#define TRANSFER_H

#include <isoline/plugin.h>
#include <jansson.h>
#include <lua.h>

/* A new value, or NULL with a message if it is not plain data. It raises no Lua error. Keys are
 * sorted, an empty table is a map, and a number that is not finite is null. */
json_t *transfer_from_lua(lua_State *lua, int index, isoline_error *error);

/* Pushes the value; null is nil. It may raise Lua's memory error. */
void transfer_to_lua(lua_State *lua, json_t *json);

#endif
