/* The vocabulary of guard.h with its shortcuts inlined, for the frequent commands. Elsewhere they would slow the build. */
#pragma once
#include "guard.h"
#include "shortcuts.h"

#define pv_find pv_find_inline
#define pv_tracked pv_tracked_inline
#define pv_own_commands pv_own_commands_inline
#define pv_current_commands pv_current_commands_inline
#define pv_contention pv_contention_inline
#define pv_misuse pv_misuse_inline
#define pv_use_floats pv_use_floats_inline
#define pv_scratch_release pv_scratch_release_inline

/* The copies of trackers here run only while nothing is in doubt. */
#undef NOTED
#define NOTED(field, size, token) (field)
