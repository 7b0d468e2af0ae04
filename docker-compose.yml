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

x-robot-settings: &robot-settings
  DISPERSE_ROBOTS_PER_CONTAINER: ${DISPERSE_ROBOTS_PER_CONTAINER:-8}
  DISPERSE_PATIENCE: ${DISPERSE_PATIENCE:-}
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
  <<: *spare-settings
  DISPERSE_GRAPH: ${DISPERSE_GRAPH:-grid:8x8}
  DISPERSE_PLACE: ${DISPERSE_PLACE:-}
  DISPERSE_SEED: ${DISPERSE_SEED:-1}
  DISPERSE_GATHER: ${DISPERSE_GATHER:-}
  DISPERSE_OPTIONS: ${DISPERSE_OPTIONS:-}
  DISPERSE_PUBLISH: ${DISPERSE_PUBLISH:-}

services:
  # Builds the image for all, gives each role its key, and exits.
  keys:
    <<: *confined
    build: {context: ., dockerfile: deploy/Dockerfile}
    command: deal-keys
    network_mode: none
    volumes:
      - coordinator-keys:/roles/coordinator
      - robot-keys:/roles/robot
      - observer-keys:/roles/observer
      - operator-keys:/roles/operator

  coordinator:
    <<: *confined
    command: start-coordinator
    depends_on:
      keys: {condition: service_completed_successfully}
    environment: *settings
    networks: [robots, observers]
    volumes:
      - coordinator-keys:/keys:ro
      - records:/records
      - relay:/relay
      - {type: bind, source: "${DISPERSE_DATA:-.}", target: /data, read_only: true}

  robot:
    <<: *confined
    command: start-robots
    depends_on: [coordinator, spare]
    labels: *settings
    deploy: {replicas: 4}
    restart: on-failure
    environment: *robot-settings
    networks: [robots]
    volumes: ["robot-keys:/keys:ro"]

  # Waits to run the robots that are injected, or exits at once if the swarm takes none.
  spare:
    <<: *confined
    command: start-spares
    depends_on: [coordinator]
    labels: *settings
    restart: on-failure
    environment: *spare-settings
    networks: [robots]
    volumes: ["robot-keys:/keys:ro"]

  viewer:
    <<: *confined
    command: >-
      disperse view --connect tcp://coordinator:7400 --keys /keys
      --listen 0.0.0.0:${DISPERSE_PORT:-8080} --insecure
    depends_on: [coordinator]
    labels: *settings
    networks: [observers]
    # The same port on both sides, so that the address which the viewer prints is the host's too.
    ports: ["127.0.0.1:${DISPERSE_PORT:-8080}:${DISPERSE_PORT:-8080}"]
    volumes: ["operator-keys:/keys:ro"]

  # Lets other hosts reach the coordinator, or exits at once if DISPERSE_PUBLISH is not set.
  relay:
    <<: *confined
    command: start-relay
    depends_on:
      keys: {condition: service_completed_successfully}
    environment:
      DISPERSE_PUBLISH: ${DISPERSE_PUBLISH:-}
    network_mode: host
    volumes: ["relay:/relay"]

  # The services below run on demand. They depend on no other, so that running one in a shell that
  # lacks the swarm's settings recreates nothing.

  # docker compose run --rm -T invite [--role ROLE]
  invite:
    <<: *confined
    profiles: [operator]
    entrypoint: start-invite
    logging: {driver: none} # An invitation is a secret.
    network_mode: none
    volumes:
      - relay:/relay:ro
      - robot-keys:/roles/robot:ro
      - observer-keys:/roles/observer:ro
      - operator-keys:/roles/operator:ro

  # docker compose run --rm watch [OPTIONS]
  watch:
    <<: *confined
    profiles: [operator]
    entrypoint: disperse watch --connect tcp://coordinator:7400 --keys /keys
    networks: [observers]
    volumes: ["observer-keys:/keys:ro"]

  # docker compose run --rm inject --at NODE [--count N]. It only makes room, and spares take it:
  # a robot started here could read the operator's key.
  inject:
    <<: *confined
    profiles: [operator]
    entrypoint: disperse inject --connect tcp://coordinator:7400 --keys /keys --reserve
    networks: [observers]
    volumes: ["operator-keys:/keys:ro"]

  # docker compose run --rm steer ACTION
  steer:
    <<: *confined
    profiles: [operator]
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
  records: {}
  relay: {}
