# A swarm with one container for each robot. scripts/compose-swarm drives it: see docs/containers.md.

x-locked-down: &locked-down
  image: ${SCULPT_IMAGE:-sculpt:local}
  user: ${SCULPT_USER:-65532:65532}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  networks: [radio]

x-in-memory: &in-memory
  driver_opts: { type: tmpfs, device: tmpfs, o: "size=64k,mode=1777" }

services:
  relay:
    <<: *locked-down
    build:
      context: .
      target: ${SCULPT_BUILD:-from-source}
    command: >-
      sculpt-radio --listen 0.0.0.0:7400
      --hand-out /keys/robot/robot.key /keys/orchestrator/orchestrator.key
    volumes:
      - robot-key:/keys/robot
      - orchestrator-key:/keys/orchestrator
    stop_signal: SIGKILL # It holds nothing to save.

  robot:
    <<: *locked-down
    command: sculpt-robot --relay relay:7400 --credentials /keys/robot.key --wait 10m
    volumes:
      - robot-key:/keys:ro
    stop_signal: SIGKILL
    deploy:
      replicas: ${ROBOTS:-90}

  orchestrator:
    <<: *locked-down
    entrypoint: >-
      sculpt run --relay relay:7400 --credentials /keys/orchestrator.key
      --listen 0.0.0.0:${VIEWER_PORT:-7480}
    command: ${SCENARIO:-n-to-u} ${OPTIONS:-}
    working_dir: /work
    volumes:
      - orchestrator-key:/keys:ro
      - ${SCULPT_DIR:-.}:/work
    networks: [radio, viewer]
    ports:
      - 127.0.0.1:${VIEWER_PORT:-7480}:${VIEWER_PORT:-7480}
    # Only so that `run` starts them. Any order works.
    depends_on: [relay, robot]

networks:
  radio:
    internal: true
  # No port can be published from an internal network.
  viewer: {}

volumes:
  robot-key: *in-memory
  orchestrator-key: *in-memory
