#include "tests/simulation/swarm/access.h"

#include "common/file.h"
#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/disk.h"
#include "tests/simulation/kernel/trace.h"
#include "tools/commands/commands.h"

#define CONNECT "--connect tcp://server:7400"

static void invite(lab_t *lab, const machine_t *machine, lab_invitation *invitation) {
    words_t words = {""};
    words_add(&words, "%s --role guest --name %s", access_shared(lab), machine->name);
    invitation->name = machine->name;
    if (chance_one_in(2)) words_add(&words, "--limit %u", invitation->limit = chance_between(1, 3));
    invitation->may_be_over = chance_one_in(8);
    if (invitation->may_be_over) words_add(&words, "--expires %us", chance_spread(1, 30));
    const process_t *process =
        command_succeed(command_start(&lab->server, &invite_command, "%s", words.text));
    REQUIRE(file_replace_text(machine->name, DEFFILEMODE, output_text(&process->output)),
            "cannot write an invitation");
}

void access_prepare(lab_t *lab) {
    if (!lab->plan.keys) return;
    command_succeed(command_start(&lab->server, &keys_command, "keys"));
    for (size_t i = 0; i < ROBOT_MACHINES; i++)
        invite(lab, &lab->machines[i], &lab->invitations[i]);
    disk_sync();
}

const char *access_shared(const lab_t *lab) {
    return lab->plan.keys ? CONNECT " --keys keys" : CONNECT;
}

words_t access_invited(const machine_t *machine) {
    words_t words = {""};
    words_add(&words, "--invite %s", machine->name);
    return words;
}
