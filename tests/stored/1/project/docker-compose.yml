# layered-bfs on path:2.
# Written by `launcher compose`: write it anew rather than edit it.

x-container: &container
  image: "${SPANLAB_IMAGE:-spanlab:0.1.0}"
  entrypoint: [/launcher, container]
  user: "65534:65534"
  read_only: true
  cap_drop: [ALL]
  networks: [cluster]
  # The name of a node that is down is not to be asked of the outside world.
  dns: [127.0.0.1]
  # For Swarm: a name leads straight to its container, and what has ended stays so.
  deploy:
    endpoint_mode: dnsrr
    restart_policy: {condition: none}

x-configs:
  - &node-0 |
    id = "0"
    listen = "0.0.0.0:7000"
    algorithm = "layered-bfs"
    root = true
    allow_no_key = true
    neighbors = [
      { id = "1", address = "node-1:7000" },
    ]
  - &node-1 |
    id = "1"
    listen = "0.0.0.0:7000"
    algorithm = "layered-bfs"
    allow_no_key = true
    neighbors = [
      { id = "0", address = "node-0:7000" },
    ]

services:
  # First, since Compose v1 looks for images in this order, and only this service builds one.
  verifier:
    <<: *container
    command: [verify, --all, --timeout=120]
    environment:
      SPANLAB_TOPOLOGY: "path:2"
      SPANLAB_TASK: "{{.Task.ID}}"
      SPANLAB_CONFIG_0: *node-0
      SPANLAB_CONFIG_1: *node-1
  node-0:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-0
  node-1:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-1

networks:
  cluster:
    internal: true
    attachable: true
