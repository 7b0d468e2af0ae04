#include "robot/algorithms/builtin.h"

const disperse_algorithm *const builtin_algorithms[] = {&dfs_rooted_algorithm, &dfs_algorithm,
                                                        NULL};
