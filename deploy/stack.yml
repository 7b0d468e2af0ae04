# A swarm on a Docker Swarm cluster. docs/docker-swarm.md has the steps; in short:
#
#   disperse keys keys
#   DISPERSE_IMAGE=IMAGE docker stack deploy --compose-file deploy/stack.yml disperse
version: "3.8"

x-confined: &confined
  image: ${DISPERSE_IMAGE:-disperse}
  init: true
  read_only: true
  cap_drop: [ALL]
  networks: [robots]

x-robot-settings: &robot-settings
  DISPERSE_ROBOTS_PER_CONTAINER: ${DISPERSE_ROBOTS_PER_CONTAINER:-16}
  DISPERSE_PATIENCE: ${DISPERSE_PATIENCE:-600}
  DISPERSE_ALGORITHM: ${DISPERSE_ALGORITHM:-dfs}
  DISPERSE_LOG: ${DISPERSE_LOG:-}

x-owned: &owned {uid: "7400", gid: "7400", mode: 0400}

services:
  coordinator:
    <<: *confined
    command: start-coordinator
    environment:
      <<: *robot-settings
      DISPERSE_GRAPH: ${DISPERSE_GRAPH:-grid:8x8}
      # Hosts fetch the image at their own pace, so `joined` could start without some of them.
      DISPERSE_ROBOTS: ${DISPERSE_ROBOTS:-all}
      DISPERSE_PLACE: ${DISPERSE_PLACE:-}
      DISPERSE_SEED: ${DISPERSE_SEED:-1}
      DISPERSE_DELAY: ${DISPERSE_DELAY:-0}
      DISPERSE_OPEN: ${DISPERSE_OPEN:-no}
      DISPERSE_OPTIONS: ${DISPERSE_OPTIONS:-}
    # Swarm replaces a task that is unhealthy, so this allows two minutes of silence.
    healthcheck: {test: [CMD, check-health], interval: 2s, timeout: 5s, retries: 17, start_period: 1h}
    secrets:
      - {<<: *owned, source: coordinator-secret, target: /keys/coordinator.key_secret}
      - {source: coordinator-public, target: /keys/coordinator.key} # for named invitations
      - {source: robot-public, target: /keys/robot.key}
      - {source: observer-public, target: /keys/observer.key}
      - {source: operator-public, target: /keys/operator.key}
    ports: # for watch, view and inject, which give the address as tcp://NODE:7400
      - {target: 7403, published: 7403, mode: host}
    volumes:
      - records:/records
      - invited:/invited
      - ${DISPERSE_DATA:-data}:/data:ro # a folder on the coordinator's node, or an empty volume
      - {type: tmpfs, target: /tmp}
    deploy:
      endpoint_mode: dnsrr
      placement: # The record is on one node's disk, so a restart must land there again.
        constraints: ["${DISPERSE_NODE:-node.role == manager}"]
      restart_policy: {condition: on-failure, delay: 1s, max_attempts: 5}

  robot:
    <<: *confined
    command: start-robots
    hostname: "{{.Node.Hostname}}-{{.Task.Slot}}" # its name in the roster
    environment: *robot-settings
    secrets:
      - {<<: *owned, source: robot-secret, target: /keys/robot.key_secret}
      - {source: coordinator-public, target: /keys/coordinator.key}
    deploy:
      endpoint_mode: dnsrr
      replicas: ${DISPERSE_CONTAINERS:-4}
      restart_policy: {condition: on-failure, delay: 1s}

networks:
  robots: {}

volumes:
  records: {}
  invited: {}
  data: {}

secrets:
  coordinator-secret: {file: "${DISPERSE_KEYS:-../keys}/coordinator.key_secret"}
  coordinator-public: {file: "${DISPERSE_KEYS:-../keys}/coordinator.key"}
  robot-secret: {file: "${DISPERSE_KEYS:-../keys}/robot.key_secret"}
  robot-public: {file: "${DISPERSE_KEYS:-../keys}/robot.key"}
  observer-public: {file: "${DISPERSE_KEYS:-../keys}/observer.key"}
  operator-public: {file: "${DISPERSE_KEYS:-../keys}/operator.key"}
