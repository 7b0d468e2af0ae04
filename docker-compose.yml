# A swarm in containers: `docker compose up`, then open the address that the viewer prints.
# docs/compose.md explains the settings, as in
#
#   DISPERSE_GRAPH=torus:10x10 DISPERSE_ALGORITHM=bfs docker compose up --scale robot=8

x-confined: &confined
  image: ${DISPERSE_IMAGE:-disperse}
  pull_policy: never
  init: true
  dns_opt: ["timeout:1", "attempts:1"] # Looking up a stopped service would block for 10 s.
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-logging: &logging
  DISPERSE_LOG: ${DISPERSE_LOG:-}

x-on-demand: &on-demand
  <<: *confined
  profiles: [operator]
  environment: *logging

x-companion-settings: &companion-settings
  <<: *logging
  DISPERSE_PATIENCE: ${DISPERSE_PATIENCE:-}

x-port-settings: &port-settings
  DISPERSE_PORT: ${DISPERSE_PORT:-8080}
  DISPERSE_PUBLISH: ${DISPERSE_PUBLISH:-}
  DISPERSE_PUBLISH_PAGE: ${DISPERSE_PUBLISH_PAGE:-}
  DISPERSE_METRICS: ${DISPERSE_METRICS:-}

x-robot-settings: &robot-settings
  <<: *companion-settings
  DISPERSE_ROBOTS_PER_CONTAINER: ${DISPERSE_ROBOTS_PER_CONTAINER:-8}
  DISPERSE_ALGORITHM: ${DISPERSE_ALGORITHM:-dfs}

x-spare-settings: &spare-settings
  <<: *robot-settings
  DISPERSE_ROBOTS: ${DISPERSE_ROBOTS:-joined}
  DISPERSE_DELAY: ${DISPERSE_DELAY:-150}
  DISPERSE_OPEN: ${DISPERSE_OPEN:-}
  DISPERSE_LINGER: ${DISPERSE_LINGER:-60}
  DISPERSE_SPARES: ${DISPERSE_SPARES:-16}

# Robots and the viewer carry these as labels, which they cannot read, so that `up` replaces them
# together with the coordinator.
x-settings: &settings
  <<: [*spare-settings, *port-settings]
  DISPERSE_GRAPH: ${DISPERSE_GRAPH:-grid:8x8}
  DISPERSE_PLACE: ${DISPERSE_PLACE:-}
  DISPERSE_SEED: ${DISPERSE_SEED:-1}
  DISPERSE_GATHER: ${DISPERSE_GATHER:-}
  DISPERSE_OPTIONS: ${DISPERSE_OPTIONS:-}

# No container ends before the run has, even if it has nothing to do: see deploy/start/as-companion.
services:
  # Builds the image for all, and gives each role its key.
  keys:
    <<: *confined
    build: {context: ., dockerfile: deploy/Dockerfile}
    command: as-companion --early deal-keys
    environment: *companion-settings
    network_mode: none
    volumes:
      - coordinator-keys:/roles/coordinator
      - robot-keys:/roles/robot
      - observer-keys:/roles/observer
      - operator-keys:/roles/operator
      - lifetime:/lifetime:ro

  coordinator:
    <<: *confined
    command: as-main start-coordinator
    depends_on: [keys, relay]
    environment: *settings
    # A large graph takes long to load, and a long record to resume.
    healthcheck: {test: [CMD, check-health], interval: 2s, timeout: 5s, retries: 5, start_period: 1h}
    networks: [robots, observers]
    volumes:
      - coordinator-keys:/keys:ro
      - invited:/invited
      - lifetime:/lifetime
      - records:/records
      - relay:/relay
      - {type: bind, source: "${DISPERSE_DATA:-.}", target: /data, read_only: true}

  robot:
    <<: *confined
    command: as-companion start-robots
    depends_on: [coordinator, spare]
    labels: *settings
    deploy: {replicas: 4}
    restart: on-failure
    environment: *robot-settings
    networks: [robots]
    volumes: ["robot-keys:/keys:ro", "lifetime:/lifetime:ro"]

  # Waits to run the robots that are injected, and those of hosts that leave.
  spare:
    <<: *confined
    command: as-companion start-spares
    depends_on: [coordinator]
    labels: *settings
    restart: on-failure
    environment: *spare-settings
    networks: [robots]
    volumes: ["robot-keys:/keys:ro", "lifetime:/lifetime:ro"]

  viewer:
    <<: *confined
    command: as-companion start-viewer
    depends_on: [coordinator]
    labels: *settings
    environment:
      <<: [*companion-settings, *port-settings]
    networks: [observers]
    # The same port on both sides, so that the address which the viewer prints is the host's too.
    ports: ["127.0.0.1:${DISPERSE_PORT:-8080}:${DISPERSE_PORT:-8080}"]
    volumes:
      - operator-keys:/keys:ro
      - observer-keys:/roles/observer:ro
      - lifetime:/lifetime:ro
      - relay:/relay

  # Opens the ports that DISPERSE_PUBLISH, DISPERSE_PUBLISH_PAGE and DISPERSE_METRICS ask for.
  relay:
    <<: *confined
    command: as-companion --early start-relay
    depends_on: [keys]
    environment:
      <<: [*companion-settings, *port-settings]
    network_mode: host
    volumes: ["relay:/relay", "lifetime:/lifetime:ro"]

  # The services below run on demand. They depend on no other, so that running one in a shell that
  # lacks the swarm's settings recreates nothing.

  # docker compose run --rm -T invite [--name NAME] [--role ROLE] [--limit N], or --list
  invite:
    <<: *on-demand
    entrypoint: start-invite
    logging: {driver: none} # An invitation is a secret.
    network_mode: none
    volumes:
      - invited:/invited
      - relay:/relay:ro
      - robot-keys:/roles/robot:ro
      - observer-keys:/roles/observer:ro
      - operator-keys:/roles/operator:ro

  # docker compose run --rm watch [OPTIONS]
  watch:
    <<: *on-demand
    entrypoint: disperse watch --connect tcp://coordinator:7400 --keys /keys
    networks: [observers]
    volumes: ["observer-keys:/keys:ro"]

  # docker compose run --rm hosts [--json]
  hosts:
    <<: *on-demand
    entrypoint: disperse hosts --connect tcp://coordinator:7400 --keys /keys
    networks: [observers]
    volumes: ["observer-keys:/keys:ro"]

  # docker compose run --rm inject --at NODE [--count N]. It only makes room, and spares take it:
  # a robot started here could read the operator's key.
  inject:
    <<: *on-demand
    entrypoint: disperse inject --connect tcp://coordinator:7400 --keys /keys --reserve
    networks: [observers]
    volumes: ["operator-keys:/keys:ro"]

  # docker compose run --rm steer ACTION
  steer:
    <<: *on-demand
    entrypoint: disperse steer --connect tcp://coordinator:7400 --keys /keys
    networks: [observers]
    volumes: ["operator-keys:/keys:ro"]

# The viewer's page shows the graph to anyone, so robots must not reach it.
networks:
  robots: {internal: true}
  observers: {}

volumes:
  coordinator-keys: {}
  robot-keys: {}
  observer-keys: {}
  operator-keys: {}
  invited: {}
  lifetime: {}
  records: {}
  relay: {}
