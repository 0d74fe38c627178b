# lakshmanan-dfs on campus.toml.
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
  volumes: ["key:/run/shared"]
  # The image is built here, so no registry is asked for it.
  pull_policy: never
  # For Swarm: a name leads straight to its container, and what has ended stays so.
  deploy:
    endpoint_mode: dnsrr
    restart_policy: {condition: none}

x-configs:
  - &node-gate |
    id = "gate"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    root = true
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "admin", address = "node-admin:7000", weight = 4.0 },
      { id = "hall", address = "node-hall:7000", weight = 3.0 },
    ]
  - &node-admin |
    id = "admin"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "gate", address = "node-gate:7000", weight = 4.0 },
      { id = "math", address = "node-math:7000", weight = 6.0 },
      { id = "hall", address = "node-hall:7000", weight = 7.0 },
    ]
  - &node-hall |
    id = "hall"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "gate", address = "node-gate:7000", weight = 3.0 },
      { id = "admin", address = "node-admin:7000", weight = 7.0 },
      { id = "cafe", address = "node-cafe:7000", weight = 2.0 },
      { id = "lib", address = "node-lib:7000", weight = 9.0 },
    ]
  - &node-math |
    id = "math"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "admin", address = "node-admin:7000", weight = 6.0 },
      { id = "cs", address = "node-cs:7000", weight = 1.0 },
      { id = "lib", address = "node-lib:7000", weight = 8.0 },
    ]
  - &node-cafe |
    id = "cafe"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "hall", address = "node-hall:7000", weight = 2.0 },
      { id = "dorm", address = "node-dorm:7000", weight = 11.0 },
      { id = "gym", address = "node-gym:7000", weight = 15.0 },
    ]
  - &node-lib |
    id = "lib"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "hall", address = "node-hall:7000", weight = 9.0 },
      { id = "math", address = "node-math:7000", weight = 8.0 },
      { id = "phys", address = "node-phys:7000", weight = 14.0 },
      { id = "chem", address = "node-chem:7000", weight = 12.0 },
      { id = "gym", address = "node-gym:7000", weight = 16.0 },
      { id = "obs", address = "node-obs:7000", weight = 20.0 },
    ]
  - &node-cs |
    id = "cs"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "math", address = "node-math:7000", weight = 1.0 },
      { id = "phys", address = "node-phys:7000", weight = 5.0 },
    ]
  - &node-phys |
    id = "phys"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "cs", address = "node-cs:7000", weight = 5.0 },
      { id = "chem", address = "node-chem:7000", weight = 10.0 },
      { id = "lib", address = "node-lib:7000", weight = 14.0 },
    ]
  - &node-chem |
    id = "chem"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "phys", address = "node-phys:7000", weight = 10.0 },
      { id = "lib", address = "node-lib:7000", weight = 12.0 },
    ]
  - &node-dorm |
    id = "dorm"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "cafe", address = "node-cafe:7000", weight = 11.0 },
      { id = "gym", address = "node-gym:7000", weight = 13.0 },
    ]
  - &node-gym |
    id = "gym"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "cafe", address = "node-cafe:7000", weight = 15.0 },
      { id = "dorm", address = "node-dorm:7000", weight = 13.0 },
      { id = "lib", address = "node-lib:7000", weight = 16.0 },
    ]
  - &node-obs |
    id = "obs"
    listen = "0.0.0.0:7000"
    algorithm = "lakshmanan-dfs"
    key_file = "/run/shared/cluster.key"
    neighbors = [
      { id = "lib", address = "node-lib:7000", weight = 20.0 },
    ]

services:
  # First, since Compose v1 looks for images in this order, and only this service builds one.
  verifier:
    <<: *container
    command: [verify, --all, --timeout=120]
    environment:
      SPANLAB_TOPOLOGY: "campus.toml"
      SPANLAB_TASK: "{{.Task.ID}}"
      SPANLAB_CONFIG_0: *node-gate
      SPANLAB_CONFIG_1: *node-admin
      SPANLAB_CONFIG_2: *node-hall
      SPANLAB_CONFIG_3: *node-math
      SPANLAB_CONFIG_4: *node-cafe
      SPANLAB_CONFIG_5: *node-lib
      SPANLAB_CONFIG_6: *node-cs
      SPANLAB_CONFIG_7: *node-phys
      SPANLAB_CONFIG_8: *node-chem
      SPANLAB_CONFIG_9: *node-dorm
      SPANLAB_CONFIG_10: *node-gym
      SPANLAB_CONFIG_11: *node-obs
    build:
      context: ".."
      dockerfile: deploy/Dockerfile
  node-gate:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-gate
  node-admin:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-admin
  node-hall:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-hall
  node-math:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-math
  node-cafe:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-cafe
  node-lib:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-lib
  node-cs:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-cs
  node-phys:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-phys
  node-chem:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-chem
  node-dorm:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-dorm
  node-gym:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-gym
  node-obs:
    <<: *container
    command: [node]
    environment:
      SPANLAB_CONFIG: *node-obs

networks:
  cluster:
    internal: true
    attachable: true

# The first container to start makes the cluster key here, in memory.
volumes:
  key:
    driver_opts:
      type: tmpfs
      device: tmpfs
      o: size=1m,mode=0700,uid=65534
