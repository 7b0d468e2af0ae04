#include "tests/simulation/swarm/situations.h"

#include "robot/algorithms/builtin.h"

static const situation_t situations[] = {
    {"stalled_observer_at_the_end",
     "stopped_observer slow_observer",
     {&builtin_dfs, .nodes = 6, .robots = 5, .scenario = {" --graph ring:6"}, .observers = 1}},
    {"rosters_crowd_out_a_batch",
     "stopped_coordinator",
     {&builtin_dfs, .nodes = 6, .robots = 5, .scenario = {" --graph ring:6"},
      .service = {" --round-delay 20"}, .observers = 4}},
    {"fetch_is_answered_twice",
     "reset_connection slow_observer",
     {&builtin_dfs, .nodes = 6, .robots = 3, .scenario = {" --graph ring:6"},
      .service = {" --round-delay 100"}, .observers = 4}},
    {"last_batch_is_read_under_the_next_coordinator",
     "slow_observer full_disk",
     {&builtin_dfs, .nodes = 6, .robots = 3, .scenario = {" --graph ring:6"},
      .service = {" --round-delay 50"}, .observers = 2}},
    {"power_cut_before_the_header_is_safe",
     "power_cut",
     {&builtin_dfs, .nodes = 4, .robots = 2, .scenario = {" --graph ring:4"}, .series = true}},
    {"power_cut_empties_the_mark_of_an_unfinished_run",
     "power_cut",
     {&builtin_dfs, .nodes = 8, .robots = 7, .scenario = {" --graph ring:8"}, .series = true}},
    {"zeros_from_the_middle_of_an_entry",
     "power_cut look",
     {&builtin_dfs, .nodes = 8, .robots = 7, .scenario = {" --graph ring:8 --wake all"}}},
    {"planned_robot_enters_with_an_operators",
     "reserve inject",
     {&builtin_dfs, .nodes = 50, .robots = 1, .scenario = {" --graph ring:50"},
      .interventions = {" --intervene inject:6@8"}, .planned_injections = 1, .open = true}},
    {"operator_takes_the_planned_room",
     "reserve inject",
     {&builtin_dfs, .nodes = 4, .robots = 3, .scenario = {" --graph ring:4"},
      .interventions = {" --intervene inject:1@3"}, .planned_injections = 1, .open = true}},
};

const situation_t *situation_at(size_t index) {
    return index < COUNT_OF(situations) ? &situations[index] : NULL;
}
