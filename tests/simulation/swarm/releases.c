#include "tests/simulation/swarm/releases.h"

bool release_says(release_t release, Wire__FromRobot *message) {
    if (message->body_case == WIRE__FROM_ROBOT__BODY_HELLO) {
        Wire__Hello *hello = message->hello;
        hello->name = "";
        hello->ticket = 0;
        if (release >= NO_SHORTCUTS) hello->edition = 0;
    }
    if (message->body_case == WIRE__FROM_ROBOT__BODY_ACTION && release >= NO_SHORTCUTS) {
        Wire__Action *action = message->action;
        action->unless_spared = false;
        action->spares = action->heeds = 0;
    }
    return message->body_case != WIRE__FROM_ROBOT__BODY_LEAVE;
}

void release_hears(release_t release, Wire__ToRobot *message) {
    if (message->body_case == WIRE__TO_ROBOT__BODY_BYE && release >= FIRST_RELEASE)
        message->bye->version = 0;
}
