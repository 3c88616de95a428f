/* A Lua state for scripts from third parties: no files, programs, native code or binary chunks,
 * and bounded memory and instructions. */
#ifndef SANDBOX_H
#define SANDBOX_H

#include <lua.h>

lua_State *sandbox_open(void);
void sandbox_close(lua_State *lua);
/* Starts the count of instructions anew. */
void sandbox_renew(lua_State *lua);

#endif
