# layered-bfs on path:3.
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

services:
  # First, since Compose v1 looks for images in this order, and only this service builds one.
  verifier:
    <<: *container
    command: [verify, --all, --timeout=120]
    environment:
      SPANLAB_TOPOLOGY: "path:3"
      SPANLAB_TASK: "{{.Task.ID}}"
    secrets: [nodes-1.1.txt, nodes-2.1.txt]
  nodes-1:
    <<: *container
    command: [nodes]
    secrets: [nodes-1.1.txt]
  nodes-2:
    <<: *container
    command: [nodes]
    secrets: [nodes-2.1.txt]

networks:
  cluster:
    internal: true
    attachable: true

secrets:
  nodes-1.1.txt:
    file: ./configs/nodes-1.1.txt
  nodes-2.1.txt:
    file: ./configs/nodes-2.1.txt
