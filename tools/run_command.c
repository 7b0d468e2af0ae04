/* `disperse run` and `disperse-coordinator`, which share most of their options. */
#include "coordinator/graph/load.h"
#include "tools/commands.h"
#include "tools/run/launch.h"

static const cli_option scenario_options[] = {
    {"graph", "SOURCE", "The graph: " GRAPH_SOURCE_HELP "."},
    {"algorithm", "NAME",
     "One that `disperse algorithms` lists, or your own .so or .py file. Default dfs."},
    {"robots", "COUNT",
     "How many robots, or all: one a node, the default. disperse-coordinator also takes joined: as "
     "many as come."},
    {"place", "HOW",
     "Where they start: root (the default), root:NODE, random, clusters:L, list:A,B,... or "
     "file:PATH."},
    {"seed", "N", "For random graphs, ports and placements. Default 1."},
    {0},
};

static const cli_option pace_options[] = {
    {"engine", "ENGINE",
     "processes (the default): one for each robot, over ZeroMQ. inproc: the same code, called "
     "directly.",
     "processes inproc"},
    {"wake", "MODE",
     "needed (the default): honour standing orders. all: step every robot in every round.",
     "needed all"},
    {"round-delay", "MS", "Milliseconds between rounds, for watching."},
    {"timeout", "SECONDS",
     "Give up on a round in which no robot answers for this long. Default 60; 0 is never."},
    {"max-rounds", "N",
     "Give up after this many rounds. The default is far above the algorithm's bound."},
    {"record", "FILE", "Write the run to this file as it goes."},
    {"resume", "FILE", "Carry on the run in this record."},
    {"json", NULL, "Print the result as one JSON object."},
    {0},
};

static const cli_option observe_options[] = {
    {"observe", "ENDPOINT",
     "Let `disperse watch` and `disperse view` connect here: tcp://HOST:PORT or ipc://PATH."},
    {0},
};

static const cli_option listen_options[] = {
    {"listen", "ENDPOINT",
     "The swarm's address: ipc://PATH, or tcp://HOST:PORT, which takes PORT to PORT+3. Port 0 "
     "picks free ones."},
    {"gather", "SECONDS",
     "With --robots joined, start when none has joined for this long. Default 3."},
    {"open", NULL, "Accept `disperse inject`, and keep running once the robots have dispersed."},
    {0},
};

static const cli_option gate_options[] = {
    {"keys", "DIR", "Encrypt, and let in only those who hold these keys, from `disperse keys`."},
    {"insecure", NULL, "Allow listening beyond this machine without --keys."},
    {"await-observer", NULL, "Do not start before an observer has connected."},
    {"backlog", "KB",
     "How much of the run to keep for observers who are late or slow. Default 65536."},
    {0},
};

#define EXIT_STATUS_HELP                                                                           \
    "The exit status is 0 if the robots dispersed, 1 if they did not, and 2 for bad input."

static int run(const cli_args *args) {
    return launch(args, false);
}

static int coordinate(const cli_args *args) {
    return launch(args, true);
}

const cli_command run_command = {
    .name = "disperse run",
    .summary = "disperse a swarm on this machine",
    .description =
        "Starts a coordinator and a process for each robot, runs the algorithm, and "
        "prints the rounds and memory that it took beside their bounds.\n" EXIT_STATUS_HELP,
    .options = {scenario_options, graph_options, pace_options, observe_options, gate_options},
    .examples = {{"64 robot processes spread over a grid from four clusters",
                  "disperse run --graph grid:8x8 --place clusters:4"},
                 {"Your own graph, by BFS, with a record to look at later",
                  "disperse run --graph roads.csv --algorithm bfs --record roads.rec"},
                 {"A million robots in one process",
                  "disperse run --graph grid:1000x1000 --engine inproc --json"}},
    .run = run,
};

const cli_command coordinator_command = {
    .name = "disperse-coordinator",
    .summary = "run a swarm whose robots join from anywhere",
    .description = "Owns the graph, waits for disperse-robot processes to join, and runs the "
                   "algorithm on them. Observers and `disperse inject` use the same "
                   "address.\n" EXIT_STATUS_HELP,
    .options = {listen_options, gate_options, scenario_options, graph_options, pace_options},
    .examples = {{"Wait for 100 robots from other hosts",
                  "disperse-coordinator --listen 'tcp://*:7400' --keys keys --graph torus:10x10"},
                 {"Carry on after a crash",
                  "disperse-coordinator --listen 'tcp://*:7400' --keys keys --resume run.rec"}},
    .run = coordinate,
};
