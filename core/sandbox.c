#include "sandbox.h"

#include "data.h"
#include "suggest.h"
#include "text.h"

#include <lauxlib.h>
#include <lualib.h>
#include <stdlib.h>

enum {
    MOST_MEMORY_BYTES = 64 << 20,
    INSTRUCTIONS_PER_TICK = 10000,
    MOST_TICKS = 20000
};

typedef struct budget {
    size_t memory_bytes;
    unsigned ticks;
} budget;

static budget *budget_of(lua_State *lua) {
    void *spent = NULL;
    lua_getallocf(lua, &spent);
    return spent;
}

static void *allocate(void *self, void *block, size_t old_size, size_t new_size) {
    budget *spent = self;
    size_t others = spent->memory_bytes - (block ? old_size : 0);
    if (new_size == 0) {
        free(block);
        spent->memory_bytes = others;
        return NULL;
    }
    void *resized = new_size <= MOST_MEMORY_BYTES - others ? realloc(block, new_size) : NULL;
    if (resized) {
        spent->memory_bytes = others + new_size;
    }
    return resized;
}

static void tick(lua_State *lua, lua_Debug *place) {
    (void)place;
    if (++budget_of(lua)->ticks > MOST_TICKS) {
        /* From now on every instruction fails, so that pcall cannot swallow the error. */
        lua_sethook(lua, tick, LUA_MASKCOUNT, 1);
        lua_pushfstring(lua, "stopped after %d million instructions; is there an endless loop?",
                        MOST_TICKS * INSTRUCTIONS_PER_TICK / 1000000);
        lua_error(lua);
    }
}

void sandbox_renew(lua_State *lua) {
    budget_of(lua)->ticks = 0;
    lua_sethook(lua, tick, LUA_MASKCOUNT, INSTRUCTIONS_PER_TICK);
}

/* Finalisers run with the instruction count switched off. */
static int set_metatable_without_finaliser(lua_State *lua) {
    lua_settop(lua, 2);
    lua_pushliteral(lua, "__gc");
    if (lua_istable(lua, 2) && lua_rawget(lua, 2) != LUA_TNIL) {
        return luaL_error(lua, "__gc is not available to scripts");
    }
    lua_settop(lua, 2);
    lua_pushvalue(lua, lua_upvalueindex(1));
    lua_insert(lua, 1);
    lua_call(lua, 2, 1);
    return 1;
}

/* Standard output is for results. */
static int print_to_standard_error(lua_State *lua) {
    for (int i = 1; i <= lua_gettop(lua); i++) {
        fprintf(stderr, "%s%s", i > 1 ? "\t" : "", luaL_tolstring(lua, i, NULL));
        lua_pop(lua, 1);
    }
    fputc('\n', stderr);
    return 0;
}

/* Message handlers, like finalisers, escape the instruction count: hence xpcall. */
static const char *const withheld[] = {"io",   "os",     "debug",    "package", "coroutine",
                                       "load", "dofile", "loadfile", "xpcall",  "collectgarbage",
                                       "warn", NULL};

/* A misspelt or unquoted word would otherwise be nil, and its field silently absent. */
static int refuse_unknown_name(lua_State *lua) {
    const char *name = luaL_checkstring(lua, 2);
    for (const char *const *each = withheld; *each; each++) {
        if (text_equal(*each, name)) {
            return luaL_error(lua, "\"%s\" is not available to scripts and profiles", name);
        }
    }
    json_t *known = json_array();
    for (lua_pushnil(lua); lua_next(lua, 1); lua_pop(lua, 1)) {
        if (lua_type(lua, -2) == LUA_TSTRING) {
            data_add_text(known, lua_tostring(lua, -2));
        }
    }
    const char *nearest = suggest_nearest(name, known);
    char hint[128] = "text needs quotation marks";
    if (nearest) {
        snprintf(hint, sizeof hint, "did you mean \"%s\"?", nearest);
    }
    json_decref(known);
    return luaL_error(lua, "unknown name \"%s\"; %s", name, hint);
}

lua_State *sandbox_open(void) {
    static const luaL_Reg libraries[] = {{LUA_GNAME, luaopen_base},
                                         {LUA_STRLIBNAME, luaopen_string},
                                         {LUA_TABLIBNAME, luaopen_table},
                                         {LUA_MATHLIBNAME, luaopen_math},
                                         {LUA_UTF8LIBNAME, luaopen_utf8}};
    lua_State *lua = allocated(lua_newstate(allocate, allocated(calloc(1, sizeof(budget)))));
    for (size_t i = 0; i < sizeof libraries / sizeof *libraries; i++) {
        luaL_requiref(lua, libraries[i].name, libraries[i].func, 1);
    }
    for (const char *const *each = withheld; *each; each++) {
        lua_pushnil(lua);
        lua_setglobal(lua, *each);
    }
    lua_register(lua, "print", print_to_standard_error);
    lua_getglobal(lua, "setmetatable");
    lua_pushcclosure(lua, set_metatable_without_finaliser, 1);
    lua_setglobal(lua, "setmetatable");
    lua_pushglobaltable(lua);
    lua_newtable(lua);
    lua_pushcfunction(lua, refuse_unknown_name);
    lua_setfield(lua, -2, "__index");
    lua_setmetatable(lua, -2);
    lua_settop(lua, 0);
    sandbox_renew(lua);
    return lua;
}

void sandbox_close(lua_State *lua) {
    budget *spent = budget_of(lua);
    lua_close(lua);
    free(spent);
}
