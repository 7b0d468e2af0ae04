#!/bin/sh
# What the scripts in this folder share. They source it.

# socat's options for the relay. Each end of a connection counts a silent peer as gone after 10 s
# (common/link.c), and so must what stands between them. Socket option 6:18 is TCP_USER_TIMEOUT.
# shellcheck disable=SC2034
WATCHFUL=nodelay,keepalive,keepidle=5,keepintvl=1,keepcnt=5,setsockopt-int=6:18:10000

# say TYPE WORD...: one line on standard error, in the form that the programs use (common/log.h).
say() {
    type=$1 && shift
    text=$(printf %s "$*" | tr '[:cntrl:]' '?')
    if [ "${DISPERSE_LOG:-}" = json ]; then
        if [ "$type" = failure ]; then level=error; else level=info; fi
        printf '{"type":"%s","text":"%s","time":"%s","level":"%s","program":"%s"}\n' "$type" \
            "$(printf %s "$text" | sed 's/["\\]/\\&/g')" "$(date -u +%FT%T.000Z)" "$level" "${0##*/}"
    else
        printf '%s: %s\n' "${0##*/}" "$text"
    fi >&2
}

refuse() {
    say failure "$@"
    exit 2
}

# within SECONDS COMMAND...: repeats the command until it succeeds, for that long; 0 is for ever.
within() {
    tries=$(($1 * 10)) && shift
    until "$@"; do
        [ $((tries -= 1)) != 0 ] || return 1
        sleep 0.1
    done
}

# Runs a command that Docker's stop must reach. Sets `status` to the command's, and `stopped` to
# yes if it was told to stop.
stopped=
# shellcheck disable=SC2034 # The callers read them.
supervise() {
    child=
    trap 'stopped=yes woken=yes; kill $child 2>/dev/null || :' INT TERM
    "$@" &
    child=$!
    [ -z "$stopped" ] || kill "$child"
    woken=yes
    while [ -n "$woken" ]; do
        woken=
        wait "$child" 2>/dev/null && status=0 || status=$?
    done
    child=
}

# At a first start, the service `keys` may still be dealing. It writes a role's secret last.
await_keys() {
    within 30 test -e "${2:-/keys}/$1.key_secret" ||
        refuse "the $1's key has not come; see \`docker compose logs keys\`"
}

# Fills /tmp/keys with these files, and with the named invitations, which have a volume of their own
# because they change.
gather_keys() {
    mkdir -p /tmp/keys
    for file in "$@" /invited; do
        ln -sfn "$file" /tmp/keys/"${file##*/}"
    done
}

# The source address of the default route. Asking for it sends nothing.
outer_address() {
    ip -4 route get 1 2>/dev/null | sed -n 's/.* src \([0-9.]*\).*/\1/p' | grep .
}
